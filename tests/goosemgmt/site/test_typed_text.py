"""What a user typed is never translated, even when it is one of our own phrases word for word."""

import importlib
import io
import tomllib
from html import unescape
from types import SimpleNamespace

import pytest
import tomli_w
from django.apps import apps
from django.db import connection

from goosemgmt.core import stored_text
from goosemgmt.decisions import services as decisions
from goosemgmt.decisions.models import Note
from goosemgmt.jobs.models import QueuedEmail
from goosemgmt.monitoring.imports import services as imports
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.access import Access
from goosemgmt.site.folders.loading import load_folder
from modelling.inputs.life_history import LIFE_HISTORIES
from tests.helpers.output_text import squeezed, texts_in
from tests.helpers.pages import Parsed, reader
from tests.helpers.service import API, PAGE, client_of, person, send

PRESET_SOURCE = LIFE_HISTORIES["lesser-snow-goose"].priors["adult_natural_mortality"].source
AUTHOR = "Anne, at the server's command line"
# Each is in the French catalogue or has the form of a default, and is nowhere else on these pages.
TYPED = {
    "population": "Simulated for the demo",
    "description": "Nothing was saved.",
    "survey": "Liberal",
    "hunt": "Restrictive",
    "region": "Put back in the fit",
    "agency": "Cancelled",
    "regulation": "Closed",
    "allows": "Correct what is marked below.",
    "prior": PRESET_SOURCE,
    "note": "Count checked and confirmed",
    "left out": "From memory",
    "load": "Population set up",
    "comment": "Undoing change 7",
    "decision": "Decision 99",
    "author": AUTHOR,
}


@pytest.fixture
def population(db, folder):
    setup = tomllib.loads((folder / "population.toml").read_text("utf-8"))
    setup |= {"name": TYPED["population"], "description": TYPED["description"]}
    setup["surveys"][0]["name"] = TYPED["survey"]
    setup["surveys"][1] |= {"regions": [TYPED["region"]], "agency": TYPED["agency"]}
    setup["hunts"][0]["name"] = TYPED["hunt"]
    setup["regulations"] = [{"slug": "usual", "name": "Closed", "description": TYPED["allows"]}]
    prior = {"parameter": "harvest_error", "low": 0.05, "high": 0.3, "source": PRESET_SOURCE}
    setup["priors"] = [prior]
    (folder / "population.toml").write_text(tomli_w.dumps(setup), "utf-8")
    rates = (
        f"quantity,year,estimate,note,left_out\nadult_survival,1980,0.8,{TYPED['note']},From memory"
    )
    (folder / "rates.csv").write_text(rates)
    load_folder(folder, reason=TYPED["load"])
    return Edit.objects.get().population


def texts_of(response):
    kind = response["Content-Type"].partition(";")[0].rpartition("/")[2]
    name = "a.xlsx" if kind.endswith("sheet") else f"a.{kind}"
    return squeezed(" ".join(texts_in(name, response.content)))


def test_every_output_shows_typed_text_as_often_in_french_as_in_english(record, settings):
    settings.SENDS_MAIL, population = True, record.row.population
    anne = person("anne", None, population, "manager")
    anne.name = AUTHOR
    anne.save()
    person("luc", None, population, "viewer", email="luc@example.org", language="fr")
    access = Access(population, anne)
    decisions.add_note(access, record.row, Note.Kind.FORWARD, TYPED["comment"])
    plan = {"regulation": "usual", "quota_by_hunt": record.quota_by_hunt}
    decisions.adopt(access, record, supersedes=None, reason=TYPED["decision"], **plan)
    advice = f"/assessments/{record.row.pk}/"
    paths = [advice + rest for rest in ("", "decide/", "table/", "what-if/", "allocation/")]
    paths += [f"/api/v1{advice}{rest}" for rest in ("", "notes/", "report.pdf", "tables.xlsx")]
    paths += [PAGE + rest for rest in ("setup/", "setup/assumptions/", "history/", "decisions/")]
    paths += [PAGE + "setup/priors/harvest_error:usa/", PAGE + "setup/surveys/spring-photo/"]
    paths += [f"{PAGE}history/{edit.pk}/" for edit in population.edits.all()]
    paths += [PAGE + "seasons/1980/", PAGE + "seasons/1984/", "/", API + "changes/"]
    paths += [PAGE + "data/value/?table=rates&source=adult_survival&year=1980"]
    counted = {}
    for language in ("en", "fr"):
        client = reader(anne, language)
        texts = {path: texts_of(client.get(path)) for path in paths}
        counted[language] = {
            (field, path): text.count(squeezed(typed))
            for field, typed in TYPED.items()
            for path, text in texts.items()
        }
    heading = ("population", f"/api/v1{advice}report.pdf")  # of each page, and French has more
    assert counted["fr"].pop(heading) >= counted["en"].pop(heading)
    assert counted["fr"] == counted["en"]
    assert {field for (field, _path), times in counted["fr"].items() if times} == set(TYPED)
    mail = " ".join(f"{email.subject} {email.body}" for email in QueuedEmail.objects.all())
    fields = ("population", "regulation", "comment", "decision", "author")
    assert [field for field in fields if TYPED[field] not in mail] == []


def change(client, count, reason):
    row = {"survey": "spring-photo", "year": 1984, "count": count}
    return send(client, API + "counts/", {"rows": [row], "reason": reason}).json()["change"]


def reasons(client):
    return Parsed(client.get(PAGE + "history/").text).words


def test_the_same_words_are_translated_as_a_default_reason_and_not_as_a_typed_one(population):
    client = reader(person("anne", None, population, "analyst"), "fr")
    first = change(client, 230_000, "Harvest")
    typed = ["final", f"Undoing change {first}", "From counts.csv", stored_text.COUNT_DOUBTED]
    send(client, f"{API}changes/{first}/undo/")
    for number, reason in enumerate(typed):
        change(client, 231_000 + number, reason)
    assert {"Harvest", *typed, f"Annulation de la modification {first}"} <= set(reasons(client))


def test_reasons_stored_by_the_first_release_are_told_apart_by_what_their_changes_did(population):
    client = reader(person("anne", None, population, "analyst"), "fr")
    first = change(client, 230_000, "From memory")
    send(client, f"{API}changes/{first}/undo/")
    send(
        client,
        f"{API}changes/{change(client, 231_000, 'Decision 3')}/undo/",
        {"reason": "Undoing change 0"},
    )
    for year, reason in ((1990, ""), (1991, "From Tom")):
        file = io.BytesIO(f"survey,year,count\nspring-photo,{year},260000\n".encode())
        upload, sheets = imports.read_upload(Access(population), "my counts", file)
        imports.confirm(Access(population), upload, sheets, fingerprint=None, reason=reason)
    known = list(Edit.objects.values_list("reason", "reason_is_default"))
    Edit.objects.update(reason_is_default=False)
    migration = importlib.import_module("goosemgmt.monitoring.migrations.0005_reason_is_default")
    migration.mark_defaults(apps, SimpleNamespace(connection=connection))
    assert list(Edit.objects.values_list("reason", "reason_is_default")) == known
    assert {"Tiré de my counts", "From Tom", "From memory"} <= set(reasons(client))


def test_the_history_shows_a_typed_no_as_it_does_any_other_text(population):
    client = client_of(person("anne", None, population, "analyst"))
    setup = client.get(API).json()
    added = {"slug": "other", "name": "Other", "description": "no"}
    send(client, API, {"regulations": [*setup["regulations"], added]}, "patch")
    page = unescape(client.get(f"{PAGE}history/{population.edits.first().pk}/").text)
    assert "What it allows" in page
    assert "It opens the proposed hunts" not in page
