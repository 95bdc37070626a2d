"""A small site of simulated geese, with rows in every table, made as its users would make them."""

from datetime import timedelta
from functools import partial
from io import StringIO
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from unittest.mock import patch

import numpy as np
from django.core.management import call_command
from django.test import override_settings
from django.utils import timezone

import modelling
from goosemgmt.accounts import tokens
from goosemgmt.accounts.models import User
from goosemgmt.accounts.services import get_or_create_agency
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.diagnostics import services as diagnostics
from goosemgmt.assessments.strategies import services as strategies
from goosemgmt.core.spreadsheets.writing import as_csv
from goosemgmt.decisions.calendars import services as calendars
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.models import FolderUpload
from tools.keep import PASSWORD, SLUG, TOKEN, USERNAME, answers
from tools.keep.answers import LAST_YEAR

_YEARS = range(LAST_YEAR - 11, LAST_YEAR)
_POPULATION_PATH = f"populations/{SLUG}/"
_SETUP = f"""
slug = "{SLUG}"
name = "Simulated geese, « oies simulées »"
life_history = "generic-goose"
description = "Every figure here is simulated."
objective = {{ survey = "spring", low = 3e5, high = 4e5, floor = 1.5e5, illustrative = true }}
surveys = [
    {{ slug = "spring", agency = "North", timing = "spring" }},
    {{ slug = "flocks", agency = "North", timing = "autumn" }},
]
hunts = [
    {{ slug = "autumn", agency = "North", timing = "autumn", share = 0.6 }},
    {{ slug = "winter", agency = "South", timing = "winter", share = 0.4 }},
]
covariates = [{{ slug = "snow", agency = "North", drives = "productivity", unit = "cm" }}]
regulations = [
    {{ slug = "closed", autumn_effort = 0, spring_effort = 0 }},
    {{ slug = "current" }},
    {{ slug = "liberal", autumn_effort = 1.5, efforts = {{ winter = 2.0 }} }},
]
priors = [{{ parameter = "retrieval", low = 0.7, high = 0.9, source = "Simulated" }}]
calendar = {{ time_zone = "America/Toronto", reminders = ["06-15"], final = "11-01" }}
banding = {{ independent_sites = ["island"] }}
"""


def _tables() -> dict[str, list[list[Any]]]:
    rng, geese = np.random.default_rng(1), 300_000.0
    rows: dict[str, list[list[Any]]] = {
        "counts": [["survey", "year", "count", "se"]],
        "age_ratios": [["source", "year", "percent_young", "sample_size"]],
        "harvest": [["hunt", "year", "harvest"]],
        "covariates": [["covariate", "year", "value"]],
        "regulations": [["year", "regulation"]],
        "rates": [["quantity", "year", "estimate", "se"], ["reporting_rate", _YEARS[0], 0.7, 0.05]],
        "bandings": [["site", "year", "age", "banded"]],
        "recoveries": [["site", "banded_year", "age", "year", "recovered"]],
    }
    for year in _YEARS:
        count, snow = round(geese * rng.lognormal(0, 0.06)), rng.normal()
        young = 0.3 * rng.lognormal(-0.2 * snow, 0.15)
        rows["counts"].append(["spring", year, count, round(0.06 * count)])
        rows["covariates"].append(["snow", year, round(30 + 8 * snow)])
        rows["age_ratios"].append(["flocks", year, round(100 * young / (1 + young)), 2000])
        rows["regulations"].append([year, "current"])
        geese *= 1 + young
        for hunt, rate in (("autumn", 0.06), ("winter", 0.04)):
            rows["harvest"].append(
                [hunt, year, birds := round(geese * rate * rng.lognormal(0, 0.1))]
            )
            geese -= birds / 0.8
        geese *= 0.89
    for year in _YEARS[-4:]:
        for age in ("adult", "young"):
            rows["bandings"].append(["island", year, age, 800])
            for later in range(year, LAST_YEAR):
                found = rng.binomial(800, 0.06 * 0.79 ** (later - year))
                rows["recoveries"].append(["island", year, age, later, int(found)])
    return rows


def _send(path: str, method: str = "POST", /, **body: Any) -> Any:
    response = getattr(answers.client(), method.lower())(
        f"/api/v1/{path}", body, "application/json"
    )
    assert response.status_code < 300, f"{method} {path}: {response.text}"
    return response.json() if response.content else None


def _upload(path: str, name: str, text: str) -> Any:
    file = StringIO(text)
    file.name = name
    response = answers.client().post(f"/api/v1/{_POPULATION_PATH}{path}", {"file": file})
    assert response.status_code < 300, f"{path}: {response.text}"
    return response.json()


def _run_jobs(max_jobs: int = 1000) -> None:
    """Run the queued jobs other than mail, so that e-mails are left waiting."""
    waiting = Job.objects.filter(status=Job.Status.QUEUED).exclude(kind="mail").order_by("pk")
    for _each in range(max_jobs):
        if job := waiting.first():
            jobs.run(job.pk)
    assert not (failed := Job.objects.exclude(error="")), list(failed.values("kind", "error"))


def _add_people() -> None:
    user = User.objects.create_superuser(USERNAME, password=PASSWORD)
    tokens.issue_token(user, "Kept")
    user.tokens.update(digest=tokens._digest(TOKEN))
    analyst = User.objects.create_user(
        "analyst", "analyst@example.org", agency=get_or_create_agency("North"), language="fr"
    )
    analyst.identities.create(issuer="https://login.example.org", subject="1")
    _send(f"{_POPULATION_PATH}members/analyst/", "PUT", role="analyst")


def _add_data() -> None:
    """Upload a table and a band file, then make a revision and undo it."""
    text = f"survey,year,count\nspring,{LAST_YEAR},380000\n"
    draft = _upload("imports/", "count.csv", text)
    _send(f"{_POPULATION_PATH}imports/{draft['id']}/confirm/", fingerprint=draft["fingerprint"])
    matrix = "recovery matrix group=1; 30 22 19; 33 25; 28; 500 500 500;"
    route = f"{_POPULATION_PATH}band-files/{_upload('band-files/', 'simulated.inp', matrix)['id']}/"
    _run_jobs()
    dating = {"site": "delta", "first_year": _YEARS[0], "ages": ["adult"]}
    _send(f"{route}confirm/", fingerprint=_send(route, "GET")["fingerprint"], **dating)
    _send(f"{_POPULATION_PATH}banding/")
    _send(f"{_POPULATION_PATH}changes/{_revise(370_000)['change']}/undo/")


def _revise(count: int) -> Any:
    row = {"survey": "spring", "year": LAST_YEAR, "count": count, "status": "provisional"}
    return _send(f"{_POPULATION_PATH}counts/", rows=[row], reason="Recounted")


def _add_advice(population: Population) -> None:
    """Make two assessments, the first by the calendar, and all that can follow the second."""
    _run_jobs()
    for _date in ("reminder", "final"):
        calendars.tick(timezone.now() + timedelta(days=367))
        _run_jobs()
    _revise(410_000)
    record = assessments.assess(population)
    at = f"assessments/{record.row.pk}/"
    _send(f"{at}bridge/", earlier=1)
    _send(f"{_POPULATION_PATH}scenarios/", name="Kept", question="trend")
    _send(f"{at}notes/", kind="forward", text="Simulated")
    advised = {"regulation": record.advice.recommendation.regulation, "acknowledge": True}
    decision = _send(f"{at}adopt/", **advised, quota_by_hunt=record.quota_by_hunt, reason="Kept")
    _send(f"{_POPULATION_PATH}decisions/{decision['id']}/publication/", "PUT")
    diagnostics.queue_checks(record.row)
    strategies.start(Access(population), record.row, replicates=4, years=5)
    _run_jobs()
    strategies.start(Access(population), population.assessments.get(pk=1), replicates=4, years=5)
    _run_jobs(max_jobs=2)  # left half done, as an upgrade may find one


def build() -> None:
    """Fill an empty database with the site."""
    with TemporaryDirectory() as folder:
        Path(folder, "population.toml").write_text(_SETUP, "utf-8")
        for name, rows in _tables().items():
            Path(folder, f"{name}.csv").write_bytes(as_csv(rows))
        call_command("load", folder, stdout=StringIO())
    few_draws = partial(modelling.Settings, starts=1, parameter_sets=60, draws=200)
    with override_settings(SENDS_MAIL=True), patch.object(modelling, "Settings", few_draws):
        _add_people()
        _add_data()
        _add_advice(population := Population.objects.get())
        sender = User.objects.get(username=USERNAME)
        FolderUpload.objects.create(population=population, user=sender, name="kept.zip", added=1)
