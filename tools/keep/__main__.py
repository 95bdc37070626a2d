"""Keep this release's formats and public surface, in tests/kept/VERSION/."""

import argparse
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path
from tempfile import TemporaryDirectory

import django

from tools.keep import KEPT, ROOT


def refusal(folder: Path, replace: str | None) -> str | None:
    """Return why the version's folder must not be written, or None if it may be."""
    version = folder.name
    if replace not in (None, version):
        return f"Only {version}, the version in pyproject.toml, can be replaced."
    if not folder.exists():
        return None
    tags = ["git", "tag", "--list", version, f"v{version}"]
    if subprocess.run(tags, cwd=folder, capture_output=True).stdout:
        return f"{version} is tagged as released, so its files stay. Raise the version."
    if not replace:
        return (
            f"{version} is kept already. For a new release, raise the version in pyproject.toml."
            f" If nobody has been given {version} yet, add --replace {version}."
        )
    return None


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m tools.keep", description=__doc__)
    parser.add_argument("--replace", metavar="VERSION", help="make an unreleased version's again")
    replace = parser.parse_args().replace
    folder = (
        KEPT / tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
    )
    if why := refusal(folder, replace):
        sys.exit(why)

    with TemporaryDirectory() as scratch:
        for name in list(os.environ):
            if name.startswith(("GOOSEMGMT_", "CELERY_", "DATABASE_URL")):
                del os.environ[name]
        os.environ.update(
            DJANGO_SETTINGS_MODULE="goosemgmt.config.settings",
            GOOSEMGMT_HOME=scratch,
            GOOSEMGMT_FOLLOW_UPS="false",
            GOOSEMGMT_LOG_LEVEL="warning",
        )
        django.setup()
        from tools.keep.writing import write

        write(draft := Path(scratch, "kept"))
        shutil.rmtree(folder, ignore_errors=True)
        shutil.copytree(draft, folder)
    size = sum(file.stat().st_size for file in folder.rglob("*") if file.is_file())
    print(f"Wrote {folder.relative_to(ROOT)} ({size // 1000} kB).")


if __name__ == "__main__":
    main()
