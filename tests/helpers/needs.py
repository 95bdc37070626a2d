"""Programs and data outside the project that some tests need."""

import os
import shutil
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SHARED = ROOT.parent / "shared"


def program(*names):
    """Return the path of the first of these programs that is installed; or skip, or in CI fail."""
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")))
    path = os.pathsep.join([*debian[-1:], os.environ["PATH"]])
    for name in names:
        if found := shutil.which(name, path=path):
            return found
    stop = pytest.fail if os.environ.get("CI") else pytest.skip
    stop(f"{names[0]} is not on this machine")


def compose():
    """The command for Docker Compose, as Docker's plug-in or as a program of its own."""
    plugin = [shutil.which("docker"), "compose"]
    if plugin[0] and subprocess.run([*plugin, "version"], capture_output=True).returncode == 0:
        return plugin
    return [program("docker-compose")]


def field_folder(name="greater-snow-goose-2023"):
    """Return a folder of field data. They are other people's, so the project may not hold them.

    The test skips where there is no ../shared, even in CI, and fails if that lacks the folder.
    """
    if not SHARED.exists():
        pytest.skip("it needs the field data, which may not be published, in ../shared")
    if not (folder := SHARED / "data/field" / name).is_dir():
        pytest.fail(f"../shared exists, but lacks data/field/{name}")
    return folder
