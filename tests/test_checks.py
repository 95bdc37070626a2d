"""The project's own checks fail when they should, and skip only what they cannot have."""

from importlib.metadata import version

import pytest

from tests.helpers import needs
from tools.lower_bounds import untested_bounds


def outcome(need, *arguments):
    with pytest.raises((pytest.skip.Exception, pytest.fail.Exception)) as stopped:
        need(*arguments)
    return "skipped" if stopped.type is pytest.skip.Exception else "failed"


@pytest.mark.parametrize("ci", ["", "true"])
def test_field_data_may_be_absent_but_not_incomplete(monkeypatch, tmp_path, ci):
    monkeypatch.setenv("CI", ci)
    monkeypatch.setattr(needs, "SHARED", tmp_path / "shared")
    assert outcome(needs.field_folder, "brant") == "skipped"
    (tmp_path / "shared").mkdir()
    assert outcome(needs.field_folder, "brant") == "failed"


@pytest.mark.parametrize(("ci", "expected"), [("", "skipped"), ("true", "failed")])
def test_a_missing_program_fails_in_ci(monkeypatch, ci, expected):
    monkeypatch.setenv("CI", ci)
    assert outcome(needs.program, "no-such-program") == expected


def test_a_lower_bound_that_is_absent_or_not_installed_is_reported():
    here = version("django")
    assert list(untested_bounds([f"django>={here},<99", "django>=1.0", "django<99"])) == [
        f"django is allowed from 1.0, but {here} is installed.",
        "django has no lower bound.",
    ]
