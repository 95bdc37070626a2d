"""An archive repeats its assessment anywhere, and owns up when it does not."""

import io
import json
import os
import subprocess
import sys
import zipfile
from dataclasses import replace

import pytest
from django.core.management import CommandError, call_command

from goosemgmt.site.reports import archive, reruns
from tests.helpers.archives import manifest_of, sealed, zipped  # noqa: F401
from tests.helpers.needs import ROOT

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

MANAGE = ROOT / "manage.py"


def zip_of(manifest, name="manifest.json"):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as made:
        made.writestr(name, json.dumps(manifest))
    return file.getvalue()


def test_a_fresh_process_with_no_database_finds_the_same_answer(record, zipped, tmp_path):  # noqa: F811
    (tmp_path / "a.zip").write_bytes(zipped)
    done = subprocess.run(
        [sys.executable, MANAGE, "rerun", tmp_path / "a.zip", "--json"],
        env=os.environ
        | {
            "DJANGO_SETTINGS_MODULE": "goosemgmt.config.settings",
            "GOOSEMGMT_HOME": str(tmp_path / "home"),
            "DATABASE_URL": "",
        },
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    result = json.loads(done.stdout)
    assert (result["same"], result["differences"], result["versions_that_differ"]) == (True, [], [])
    assert result["compared"] > 500
    assert result["largest_difference"] == 0
    assert result["inputs_hash"] == record.row.inputs_hash
    assert result["fingerprint"] == archive.fingerprint(record.row)
    assert list((tmp_path / "home").glob("*.sqlite*")) == []


def test_another_answer_fails_and_names_the_figure_and_the_versions(zipped, tmp_path):  # noqa: F811
    manifest = manifest_of(zipped)
    stored = manifest["assessment"]
    stored["advice"]["recommendation"]["quota"] *= 1.01
    stored["code_version"] = stored["code_version"].replace("NumPy ", "NumPy 0.")
    (tmp_path / "a.zip").write_bytes(zip_of(sealed(manifest)))
    out, err = io.StringIO(), io.StringIO()
    with pytest.raises(CommandError, match="does not give the same answer") as error:
        call_command("rerun", tmp_path / "a.zip", stdout=out, stderr=err)
    assert error.value.returncode == 3
    assert "1 of " in out.getvalue()
    assert "recommendation.quota " in out.getvalue()
    assert "made with NumPy 0." in err.getvalue()
    assert "SciPy" not in err.getvalue()


def test_the_tolerance_lets_rounding_through_and_nothing_else(record):
    advised = record.advice.recommendation

    def differing(**changes):
        other = replace(record.advice, recommendation=replace(advised, **changes))
        return [d.figure for d in reruns.compare(record.advice, other).differences]

    assert differing(quota=advised.quota * 1.0009, p_delivered=advised.p_delivered + 0.0009) == []
    for name, value in {
        "quota": advised.quota * 1.0011,
        "p_delivered": advised.p_delivered + 0.0011,
        "aim": float("nan"),
        "regulation": "closed",
    }.items():
        assert differing(**{name: value}) == [f"recommendation.{name}"]


def test_a_bad_file_is_told_from_an_altered_or_a_later_one(zipped, tmp_path):  # noqa: F811
    def changed(**fields):
        manifest = manifest_of(zipped)
        return manifest | {"assessment": manifest["assessment"] | fields}

    good = manifest_of(zipped)
    inputs = good["assessment"]["inputs"]
    fewer = inputs | {"counts": inputs["counts"][1:]}
    cases = [
        (b"", "not the archive"),
        (b"%PDF-1.7 \xff", "not the archive"),
        (zip_of(good, "population.toml"), "not the archive"),
        (zip_of([1]), "not the archive"),
        (zipped[:-100], "damaged"),
        (zipped[:3000] + bytes(50) + zipped[3050:], "damaged"),
        (zip_of(sealed(changed(advice={}))), "damaged"),
        (zip_of(changed(inputs=fewer)), "altered"),
        (zip_of(changed(labels={})), "altered"),
        (zip_of(sealed(changed(inputs=fewer))), "altered"),
        (zip_of(good | {"version": 2}), "format 2.*Upgrade"),
        (zip_of(sealed(changed(format_version=99))), "format 99.*Upgrade"),
    ]
    for content, message in cases:
        (tmp_path / "a.zip").write_bytes(content)
        with pytest.raises(CommandError, match=message) as error:
            call_command("rerun", tmp_path / "a.zip")
        assert error.value.returncode == 1
    with pytest.raises(CommandError, match=r"b\.zip cannot be read"):
        call_command("rerun", tmp_path / "b.zip")

    # Unpacked, saved again by another editor, or packed again inside a folder.
    (tmp_path / "manifest.json").write_text(json.dumps(good, indent=4, sort_keys=True), "utf-16")
    (tmp_path / "a.zip").write_bytes(zip_of(good, "folder/manifest.json"))
    for path in (tmp_path, tmp_path / "manifest.json", tmp_path / "a.zip"):
        assert archive.read_archive(path).fingerprint == good["fingerprint"]
