"""Runs pytest, with the arguments given, against a throwaway PostgreSQL server."""

import os
import subprocess
import sys

from tests.helpers.servers import postgres

if __name__ == "__main__":
    with postgres() as url:
        env = os.environ | {"TEST_DATABASE_URL": url}
        status = subprocess.run([sys.executable, "-m", "pytest", *sys.argv[1:]], env=env).returncode
    sys.exit(status)
