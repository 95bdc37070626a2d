"""Install goosemgmt and its pinned dependencies into .venv, on any system: `python install.py`.

It needs only Python. Run it again after getting a new release.
"""

import shutil
import subprocess
import sys
from pathlib import Path

MIN_PYTHON = (3, 11)
ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
SCRIPTS = VENV / ("Scripts" if sys.platform == "win32" else "bin")


def _run(*command: object) -> None:
    if subprocess.run([str(part) for part in command], cwd=ROOT).returncode:
        sys.exit("goosemgmt was not installed. The message above says why.")


def main() -> None:
    if sys.version_info < MIN_PYTHON:
        sys.exit(f"goosemgmt needs Python 3.11 or later, and this is {sys.version.split()[0]}.")
    print(f"Installing goosemgmt into {VENV}; this takes a minute or two.", flush=True)
    if not any(SCRIPTS.glob("pip*")):
        _run(sys.executable, "-m", "venv", VENV)
    (VENV / "installed").unlink(missing_ok=True)  # so that make links the source in again
    # A copy, not a link: Python 3.11 on Windows misreads a link to a folder with an accent.
    _run(SCRIPTS / "python", "-m", "pip", "install", "--quiet", "-r", "requirements.txt", ".")
    if sys.platform == "win32":  # so that the command has one path on every system
        (VENV / "bin").mkdir(exist_ok=True)
        shutil.copy(SCRIPTS / "goosemgmt.exe", VENV / "bin")
    print("Installed. Now run: .venv/bin/goosemgmt demo")


if __name__ == "__main__":
    main()
