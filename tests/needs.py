"""Things outside the project that some tests need. Without one they skip; in CI they fail."""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent


def _lacking(what):
    (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{what} is not on this machine")


def program(*names):
    debian = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")))
    path = os.pathsep.join([*debian[-1:], os.environ["PATH"]])
    return next(filter(None, (shutil.which(name, path=path) for name in names)), None) or _lacking(
        names[0]
    )


def field_folder(name="greater-snow-goose-2023"):
    """Other people's data, which the project may not hold."""
    folder = ROOT.parent / "shared/data/field" / name
    return folder if folder.is_dir() else _lacking("The field data set")
