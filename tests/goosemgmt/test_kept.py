"""What each release left in tests/kept/ still opens, and nothing that it offered has gone.

When one fails, mend the product. They hold the promises of docs/reference/compatibility.md.
"""

import json
import lzma
import re
import subprocess
import zipfile
from dataclasses import replace
from html import unescape

import pytest
from django.apps import apps
from django.urls import resolve

from goosemgmt.accounts.models import User
from goosemgmt.assessments import services
from goosemgmt.assessments.models import Assessment
from goosemgmt.core import stored_json
from goosemgmt.core.commands import prepare_database
from goosemgmt.decisions.models import Publication
from goosemgmt.site.backups import tables
from goosemgmt.site.backups.services import scratch_database
from goosemgmt.site.reports import archive
from tests.helpers.service import client_of, output
from tools.keep import KEPT, PASSWORD, SLUG, USERNAME, answers, surface
from tools.keep.__main__ import refusal

RELEASES = sorted(folder for folder in KEPT.iterdir() if folder.is_dir())
releases = pytest.mark.parametrize("kept", RELEASES, ids=lambda folder: folder.name)

# Releases whose quota came from another rule than today's. Any other must rerun to the same answer.
EARLIER_DECISION_RULE = {"0.1.0"}

# These are worked out anew, by today's model or for today's date, so only their keys must stay.
ANEW = re.compile(
    r"^POST |/(decision-table|reproduction|questions|home|health|calendar|priors|seasons|models)/"
)


def said(kept):
    return json.loads(lzma.decompress((kept / "answers.json.xz").read_bytes()))


def changed_answers(kept, wanted):
    client = answers.client()
    asked = {r: a for r, a in said(kept).items() if r not in answers.COMMANDS and wanted(r)}
    assert len(asked) > 30
    return [
        f"{request}: {fault}"
        for request, answer in asked.items()
        for fault in answers.differences(
            answer, answers.request_json(client, request), values=not ANEW.search(request)
        )
    ]


def stored(request):
    return not ANEW.search(request)


def pages_reached(client):
    """By following links from the home page, to one page of each kind."""
    seen, waiting = {}, ["/"]
    while waiting:
        name = resolve((path := waiting.pop(0)).partition("?")[0]).view_name
        if name not in seen and name not in ("validation", "question"):  # these read nothing stored
            seen[name] = (response := client.get(path, follow=True)).status_code
            links = re.findall(r'href="(/(?!api/)[^"?#]*/(?:\?[^"#]*)?)"', response.text)
            waiting += map(unescape, links)
    return seen


def test_the_first_release_is_among_those_kept():
    assert KEPT / "0.1.0" in RELEASES


@releases
@pytest.mark.slow
def test_its_database_is_upgraded_and_says_the_same(kept, db, tmp_path):
    path = tmp_path / "goosemgmt.sqlite3"
    path.write_bytes(lzma.decompress((kept / "goosemgmt.sqlite3.xz").read_bytes()))
    with scratch_database(path):
        prepare_database()
        assert changed_answers(kept, lambda request: True) == []
        again = answers.command_json("hindcast", kept)
        assert list(answers.differences(said(kept)["hindcast"], again, values=False)) == []

        client = client_of(User.objects.get(username=USERNAME))
        reached = pages_reached(client)
        assert set(reached.values()) == {200}
        assert reached.keys() >= {"population", "assessment", "decide", "banding"}
        stable = ["/assessments/1/what-if/", f"/public/{Publication.objects.get().key}/"]
        assert [client.get(link).status_code for link in stable] == [200, 200]


@releases
def test_its_backup_is_restored_and_says_the_same(kept, db, settings):
    output("restore", kept / "backup.zip")
    with zipfile.ZipFile(kept / "backup.zip") as zipped:
        had = json.loads(zipped.read("manifest.json"))["tables"]
    models = tables.backed_up_models(apps)
    rows = {name: models[name]._base_manager.count() for name in had if name in models}
    assert rows == {name: table["rows"] for name, table in had.items()}
    assert all(rows.values())
    assert changed_answers(kept, stored) == []
    settings.PASSWORD_HASHERS = ["django.contrib.auth.hashers.PBKDF2PasswordHasher"]
    assert User.objects.get(username=USERNAME).check_password(PASSWORD)


@releases
def test_fields_added_since_do_not_make_its_assessments_differ(kept, db):
    output("restore", kept / "backup.zip")
    client = answers.client()
    then = said(kept)["GET /api/v1/assessments/"]["results"]
    now = client.get("/api/v1/assessments/").json()["results"]
    assert [row["outdated"] for row in now] == [row["outdated"] for row in then]
    assert Assessment.objects.count() == len(then) > 0
    for row in Assessment.objects.all():
        assert stored_json.inputs_hash(row.inputs) == row.inputs_hash


@releases
def test_its_population_folder_loads_to_the_same_data(kept, db):
    output("load", kept / "population")
    client = client_of(User.objects.create_superuser("reader"))
    names = [file.stem for file in (kept / "population").glob("*.csv")]
    assert {"counts", "harvest"} <= set(names)
    for table in names:
        route = f"/api/v1/populations/{SLUG}/{table}/"
        then, now = said(kept)[f"GET {route}"]["results"], client.get(route).json()["results"]
        columns = [column for column in then[0] if column != "version"]
        assert [[row[c] for c in columns] for row in now] == [
            [row[c] for c in columns] for row in then
        ]
    for route in (f"/api/v1/populations/{SLUG}/{rest}" for rest in ("", "bands/")):
        then, now = said(kept)[f"GET {route}"], client.get(route).json()
        assert list(answers.differences(then, now, values=True)) == []


def estimates(advice):
    """What the fit finds, which no change to the decision rule can move."""
    found = {f"abundance in {year.season}": year.abundance for year in advice.history}
    for option in advice.options:
        found[f"harvest if {option.regulation}"] = option.harvest
        found[f"next count if {option.regulation}"] = option.next_count
    return found | advice.demography


def moved_estimates(then, now):
    """Those that differ by more than Monte Carlo error.

    With the few draws of a kept archive, other seeds move a median by up to 0.4 of its standard
    deviation, and change the width of a range by a factor of up to 1.45.
    """
    moved, now = [], estimates(now)
    for name, old in estimates(then).items():
        new, width = now[name], old.high - old.low
        near = abs(new.median - old.median) <= 0.5 * width / 3.92
        if not (near and width / 1.6 <= new.high - new.low <= width * 1.6):
            moved.append(name)
    return moved


@releases
def test_its_archive_is_read_whole(kept):
    record = archive.read_archive(kept / "assessment.zip").record
    for part in ("inputs", "settings", "labels", "advice"):
        then, now = getattr(record.row, part), stored_json.to_json(getattr(record, part))
        assert list(answers.differences(then, now, values=True)) == []


@releases
def test_its_archive_reruns_to_the_same_estimates(kept):
    record = archive.read_archive(kept / "assessment.zip").record
    assert len(estimates(record.advice)) > 30
    assert moved_estimates(record.advice, services.rerun(record)) == []

    counts = tuple(replace(one, count=1.03 * one.count) for one in record.inputs.counts)
    misread = replace(record, inputs=replace(record.inputs, counts=counts))
    assert moved_estimates(record.advice, services.rerun(misread))


@releases
def test_rerun_gives_the_same_answer_unless_the_rule_has_changed_on_purpose(kept):
    again = answers.command_json("rerun", kept)
    assert list(answers.differences(said(kept)["rerun"], again, values=False)) == []
    differing = {difference["figure"] for difference in again["differences"]}
    changed = kept.name in EARLIER_DECISION_RULE
    assert ("recommendation.quota" in differing, again["same"]) == (changed, not changed)
    assert "recommendation.regulation" not in differing
    if changed:
        assert again["versions_that_differ"][0]["name"] == "goosemgmt"


@releases
def test_no_route_name_flag_or_setting_has_gone(kept):
    routes = surface.routes(json.loads((kept / "openapi.json").read_text("utf-8")))
    assert surface.broken_promises(routes, surface.routes(surface.schema())) == []
    names = set((kept / "surface.txt").read_text("utf-8").splitlines())
    assert surface.broken_promises(names, surface.names()) == []


def test_a_removal_or_a_new_demand_is_noticed_and_an_addition_is_not():
    text = (RELEASES[0] / "openapi.json").read_text("utf-8")
    kept, later = surface.routes(json.loads(text)), json.loads(text)
    later["paths"]["/api/v1/new/"] = later["paths"]["/api/v1/agencies/"]
    assert surface.broken_promises(kept, surface.routes(later)) == []
    del later["paths"]["/api/v1/home/"]
    del later["components"]["schemas"]["Agency"]["properties"]["name"]
    later["components"]["schemas"]["AgencyRequest"]["required"].append("country")
    assert set(surface.broken_promises(kept, surface.routes(later))) >= {
        "gone: GET /api/v1/home/",
        "gone: GET /api/v1/agencies/{}/ 200 application/json .name",
        "new: POST /api/v1/agencies/ body application/json  requires country",
    }

    then = {"quota": 5, "rows": [{"a": 1}, {"a": 2}], "old": 0, "told": "So", "slug": "a"}
    now = {"quota": 6, "rows": [{"a": "1"}], "new": 0, "told": "Reworded", "slug": "b"}
    assert list(answers.differences(then, now, values=True)) == [
        ".quota was 5, and is 6",
        ".rows had 2 rows, and has 1",
        ".rows[0].a was a number, and is str",
        ".old is gone",
        ".slug was a, and is b",
    ]
    assert list(answers.differences(then, None, values=False)) == [" was dict, and is NoneType"]


def test_a_kept_release_is_not_replaced_by_accident(tmp_path):
    folder = tmp_path / "1.1"
    assert refusal(folder, None) is None
    folder.mkdir()
    assert "kept already" in refusal(folder, None)
    assert "Only 1.1" in refusal(folder, "1.0")
    assert refusal(folder, "1.1") is None
    git = ["git", "-c", "user.name=test", "-c", "user.email=test@example.org", "-C", tmp_path]
    for command in (["init"], ["commit", "--allow-empty", "-m", "Release"], ["tag", "v1.1"]):
        subprocess.run(git + command, check=True, capture_output=True)
    assert "tagged as released" in refusal(folder, "1.1")
