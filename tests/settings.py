"""The product's settings, in a scratch data folder. Only `on_postgres` changes the database."""

import atexit
import os
import shutil
import tempfile

from goosemgmt.cli import tune_process

tune_process()

os.environ["GOOSEMGMT_HOME"] = tempfile.mkdtemp(prefix="goosemgmt-tests-")
atexit.register(shutil.rmtree, os.environ["GOOSEMGMT_HOME"], ignore_errors=True)
os.environ["DATABASE_URL"] = os.environ.get("TEST_DATABASE_URL", "")
os.environ["CELERY_BROKER_URL"] = ""
os.environ["GOOSEMGMT_FOLLOW_UPS"] = "false"  # minutes of work, which their own tests ask for

from goosemgmt.config.settings import *  # noqa: E402, F403

WHITENOISE_AUTOREFRESH = True  # or each new test client lists every static file
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
