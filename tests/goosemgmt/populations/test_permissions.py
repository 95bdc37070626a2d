"""Every route, as each kind of person. A new route fails here until it is given its rule."""

import copy
import io
import re

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver, resolve

from goosemgmt.accounts.tokens import issue_token
from goosemgmt.assessments.models import StoredDraws
from goosemgmt.bands import services as bands
from goosemgmt.decisions.services import publish
from goosemgmt.folders.loading import load_folder
from goosemgmt.imports import services as imports
from goosemgmt.jobs.services import enqueue
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from tests.forms import Form
from tests.goosemgmt.band_files import analysed, imported
from tests.goosemgmt.conftest import API, EXAMPLES, PAGE, adopted, client_of, person, send
from tests.goosemgmt.rules import SUBJECTS

# In rising order of what they may do. The owner and the colleague are contributors: the first of
# the agency whose data these are, and the second of another.
PEOPLE = ["visitor", "outsider", "viewer", "colleague", "owner", "analyst", "manager", "admin"]
SERIES = "?table=counts&source=spring-photo"
COUNTED = "?years=2001+5%0A2002+6%0A2003+8"
ROW = {"rows": [{"survey": "spring-photo", "year": 1985, "count": 250000}]}

# Each path, with the first of PEOPLE who may read it, and the first who may write to it.
PAGES = {
    "/sign-in/": ("visitor", "visitor"),
    "/password/": ("visitor", "visitor"),
    "/password/MQ/spent/": ("visitor", "visitor"),
    "/language/": (None, "visitor"),
    "/sign-out/": (None, "outsider"),
    "/": ("outsider", None),
    "/account/": ("outsider", "outsider"),
    "/account/password/": ("outsider", "outsider"),
    "/new/": ("analyst", "analyst"),
    "/new/from-export/": ("analyst", "analyst"),
    "/people/": ("admin", None),
    "/people/new/": ("admin", "admin"),
    "/people/{user}/": ("admin", "admin"),
    "/people/{user}/link/": (None, "admin"),
    "/agencies/new/": ("admin", "admin"),
    "/agencies/{agency}/": ("admin", "admin"),
    "/jobs/{job}/progress/": ("viewer", None),
    "/assessments/{advice}/": ("viewer", None),
    "/assessments/{advice}/scale-wide.svg": ("viewer", None),
    "/assessments/{advice}/why/": ("viewer", "viewer"),
    "/assessments/{advice}/why/quota-narrow.svg": ("viewer", None),
    "/assessments/{advice}/what-if/": ("viewer", None),
    "/assessments/{advice}/what-if/narrow.svg": ("viewer", None),
    "/assessments/{advice}/working/": ("viewer", None),
    "/assessments/{advice}/table/": ("viewer", None),
    "/assessments/{advice}/allocation/": ("viewer", None),
    "/assessments/{advice}/allocation/narrow.svg": ("viewer", None),
    "/assessments/{advice}/decide/": ("viewer", "viewer"),
    "/public/{key}/": ("visitor", None),
    "/public/{key}/report.pdf": ("visitor", None),
    "/public/{key}/scale-wide.svg": ("visitor", None),
    PAGE + "decisions/": ("viewer", None),
    PAGE + "decisions/{decision}/publish/": (None, "manager"),
    PAGE: ("viewer", None),
    PAGE + "assess/": (None, "analyst"),
    PAGE + "seasons/": ("viewer", None),
    PAGE + "seasons/1984/": ("viewer", "colleague"),
    PAGE + "data/": ("viewer", None),
    PAGE + "data/series/" + SERIES: ("viewer", "colleague"),
    PAGE + "data/series/wide.svg" + SERIES: ("viewer", None),
    PAGE + "data/value/" + SERIES + "&year=1984": ("viewer", "colleague"),
    PAGE + "files/": ("viewer", "colleague"),
    PAGE + "files/{draft}/": ("owner", "owner"),
    PAGE + "history/": ("viewer", None),
    PAGE + "history/{change}/": ("viewer", "colleague"),
    PAGE + "setup/": ("viewer", None),
    PAGE + "setup/assumptions/": ("viewer", None),
    PAGE + "setup/shares/": ("analyst", "analyst"),
    PAGE + "setup/objective/": ("analyst", "analyst"),
    PAGE + "setup/hunts/usa/": ("analyst", "analyst"),
    "/validation/": ("outsider", None),
    PAGE + "questions/": ("viewer", None),
    PAGE + "questions/trend/": ("viewer", "analyst"),
    PAGE + "questions/trend/0-narrow.svg" + COUNTED: ("viewer", None),
    PAGE + "questions/trend/export.csv" + COUNTED: ("viewer", None),
    PAGE + "scenarios/compare/": ("viewer", None),
    PAGE + "scenarios/{scenario}/": ("viewer", None),
    PAGE + "scenarios/{scenario}/delete/": (None, "analyst"),
    PAGE + "people/": ("viewer", "manager"),
    PAGE + "banding/": ("viewer", "analyst"),
    PAGE + "banding/{analysis}/kill-narrow.svg": ("viewer", None),
    PAGE + "banding/table/": ("viewer", None),
    PAGE + "banding/records/": ("viewer", "analyst"),
    PAGE + "banding/records/{bands}/": ("analyst", "analyst"),
    PAGE + "banding/settings/": ("analyst", "analyst"),
}
ROUTES = {
    "/api/v1/": ("outsider", None),
    "/api/v1/schema/": ("outsider", None),
    "/api/v1/agencies/": ("admin", "admin"),
    "/api/v1/agencies/{agency}/": ("admin", "admin"),
    "/api/v1/users/": ("admin", "admin"),
    "/api/v1/users/{user}/": ("admin", "admin"),
    "/api/v1/load/": (None, "analyst"),
    "/api/v1/populations/": ("outsider", "analyst"),
    "/api/v1/assessments/": ("outsider", None),
    "/api/v1/assessments/{advice}/": ("viewer", None),
    "/api/v1/assessments/{advice}/inputs/": ("viewer", None),
    "/api/v1/assessments/{advice}/report.pdf": ("viewer", None),
    "/api/v1/assessments/{advice}/tables.xlsx": ("viewer", None),
    "/api/v1/assessments/{advice}/charts/scale.svg": ("viewer", None),
    "/api/v1/assessments/{advice}/archive.zip": ("viewer", None),
    "/api/v1/assessments/{advice}/bridge/": ("viewer", "viewer"),
    "/api/v1/assessments/{advice}/what-if/": (None, "viewer"),
    "/api/v1/assessments/{advice}/decision-table/": ("viewer", None),
    "/api/v1/assessments/{advice}/allocation/": (None, "viewer"),
    "/api/v1/assessments/{advice}/notes/": ("viewer", "viewer"),
    "/api/v1/assessments/{advice}/adopt/": (None, "manager"),
    "/api/v1/home/": ("outsider", None),
    API + "decisions/": ("viewer", None),
    API + "decisions/{decision}/publication/": (None, "manager"),
    API + "record/": ("viewer", None),
    "/api/v1/jobs/{job}/": ("viewer", None),
    API: ("viewer", "analyst"),
    API + "priors/": ("viewer", None),
    API + "members/": ("viewer", None),
    API + "members/viewer/": (None, "manager"),
    API + "seasons/1984/": ("viewer", None),
    **{f"{API}{table}/": ("viewer", "colleague") for table in TABLES},
    API + "export.zip": ("viewer", None),
    API + "export/counts.csv": ("viewer", None),
    API + "templates/counts.xlsx": ("viewer", None),
    API + "imports/": ("colleague", "colleague"),
    API + "imports/{draft}/": ("owner", "owner"),
    API + "imports/{draft}/confirm/": (None, "owner"),
    API + "imports/{draft}/file/": ("owner", None),
    API + "changes/": ("viewer", None),
    API + "changes/{change}/": ("viewer", None),
    API + "changes/{change}/undo/": (None, "colleague"),
    API + "versions/": ("viewer", None),
    API + "versions/{version}/restore/": (None, "colleague"),
    "/api/v1/questions/": ("outsider", None),
    "/api/v1/reproduction/": ("outsider", None),
    API + "questions/trend/": (None, "viewer"),
    API + "scenarios/": ("viewer", "analyst"),
    API + "scenarios/{scenario}/": ("viewer", "analyst"),
    API + "scenarios/{scenario}/export.csv": ("viewer", None),
    API + "assess/": (None, "analyst"),
    API + "band-files/": ("viewer", "analyst"),
    API + "band-files/{bands}/": ("analyst", None),
    API + "band-files/{bands}/confirm/": (None, "analyst"),
    API + "bands/": ("viewer", None),
    API + "bands/recoveries.inp": ("viewer", None),
    API + "banding/": ("viewer", "analyst"),
    API + "banding/models/brownie-year-year-1/": ("viewer", None),
}
TESTED_ELSEWHERE = {"welcome", "revoke-token"}  # their rule is a secret key, or ownership
for subject in SUBJECTS:
    PAGES |= subject.PAGES
    ROUTES |= subject.ROUTES
    TESTED_ELSEWHERE |= getattr(subject, "TESTED_ELSEWHERE", set())


@pytest.fixture
def people(population):
    roles = {"colleague": "contributor", "owner": "contributor", "outsider": None, "admin": None}
    return {
        name: person(
            name,
            "USFWS" if name == "colleague" else "CWS",
            population,
            roles.get(name, name),
            is_superuser=name == "admin",
        )
        for name in PEOPLE[1:]
    }


@pytest.fixture
def ids(people, population, record):
    owner, decision = people["owner"], adopted(record)
    later = copy.copy(record.row)  # with a bridge from the first, and no fit of its own
    later.pk, later._state.adding = None, True
    later.save()
    StoredDraws.objects.create(assessment=later, format_version=1, content=record.row.draws.content)
    step = {"causes": [{"kind": "revised"}], "abundance": 0, "quota": 0}
    later.bridges.create(earlier=record.row, steps=[step])
    file = io.BytesIO(b"survey,year,count\nspring-photo,1986,260000\n")
    draft, _sheets = imports.read_upload(Access(population, owner), "counts.csv", file)
    imports.save_draft(draft)
    change = send(client_of(owner), API + "counts/", ROW).json()["change"]
    matrix = "recovery matrix group=1; 20 12; 18; 300 300;"
    imported(population, matrix, name="a.inp", first_year=1980, ages=["adult"])
    known = {
        "bands": bands.create_draft(Access(population), "b.inp", io.BytesIO(matrix.encode())).pk,
        "analysis": analysed(population).row.pk,
        "user": owner.pk,
        "agency": owner.agency_id,
        "job": enqueue(population, "assessment").pk,
        "advice": later.pk,
        "decision": decision.pk,
        "key": publish(Access(population), decision).key,
        "draft": draft.pk,
        "change": change,
        "scenario": send(
            client_of(people["analyst"]), API + "scenarios/", {"name": "A", "question": "trend"}
        ).json()["id"],
        "version": population.data.get(edit=change).pk,
    }
    for subject in SUBJECTS:
        if hasattr(subject, "ids"):
            known |= subject.ids(population, people, known)
    return known


def names_under(resolver, prefix=""):
    for pattern in resolver.url_patterns:
        if isinstance(pattern, URLResolver):
            yield from names_under(
                pattern, f"{pattern.namespace}:" if pattern.namespace else prefix
            )
        else:
            yield f"{prefix}{pattern.name}"


def test_every_route_has_a_rule():
    paths = [re.sub(r"\{\w+\}", "1", path).partition("?")[0] for path in PAGES | ROUTES]
    ruled = {resolve(path).view_name for path in paths}
    assert set(names_under(get_resolver())) == ruled | TESTED_ELSEWHERE


def outcome(client, method, path):
    with transaction.atomic():
        response = client.generic(method, path)
        transaction.set_rollback(True)
    if response.status_code == 302 and response.url.startswith("/sign-in/?"):
        return "refused"
    return {401: "refused", 403: "refused", 404: "refused", 405: "no such method"}.get(
        response.status_code, "allowed"
    )


@pytest.mark.parametrize(
    "name", [*(pytest.param(name, marks=pytest.mark.slow) for name in PEOPLE[:-1]), PEOPLE[-1]]
)
def test_each_person_reaches_what_their_role_allows_and_no_more(people, ids, name):
    user, wrong = people.get(name), []
    script = Client(
        headers={"Authorization": f"Bearer {issue_token(user, 'walk')}"} if user else {}
    )
    for rules in (PAGES, ROUTES):
        for path, firsts in rules.items():
            for methods, first in zip(
                (["GET"], ["POST", "PATCH", "PUT", "DELETE"]), firsts, strict=True
            ):
                client = client_of(user) if user and rules is PAGES else script
                found = {
                    outcome(client, m, path.format(**ids))
                    for m in methods[: 1 if rules is PAGES else 4]
                }
                if ("allowed" in found) != (
                    first is not None and PEOPLE.index(name) >= PEOPLE.index(first)
                ):
                    wrong.append((path, methods[0], found))
    assert wrong == []


def test_an_outsider_cannot_tell_that_the_population_exists(people, record):
    outsider = client_of(people["outsider"])
    assert "Snow Goose" not in outsider.get("/").text
    for route in ("populations", "assessments"):
        assert outsider.get(f"/api/v1/{route}/").json()["count"] == 0
    assert outsider.get(PAGE).status_code == outsider.get(API).status_code == 404


def test_a_colleague_cannot_change_another_agencys_data_by_any_route(people, ids, population):
    colleague, owner = client_of(people["colleague"]), client_of(people["owner"])
    send(
        owner, API + "counts/", {"rows": [ROW["rows"][0] | {"count": 251000}], "reason": "Recount"}
    )
    edits = population.edits.count()
    grid = Form(owner, PAGE + "seasons/1985/", 'id="grid"')
    grid.client = colleague
    file = SimpleUploadedFile("a.csv", b"survey,year,count\nspring-photo,1986,260000\n")
    draft = colleague.post(API + "imports/", {"file": file}).json()
    answers = [
        grid.submit({"^Count: St.*birds": "252000"}, reason="Mine"),
        send(colleague, API + "counts/", ROW | {"reason": "Mine"}),
        send(
            colleague, f"{API}imports/{draft['id']}/confirm/", {"fingerprint": draft["fingerprint"]}
        ),
        send(colleague, f"{API}changes/{population.edits.first().pk}/undo/"),
        send(colleague, f"{API}versions/{ids['version']}/restore/"),
    ]
    assert all("analyst or a contributor of CWS" in answer.text for answer in answers)
    assert population.edits.count() == edits
    own = {"rows": [{"hunt": "usa", "year": 1984, "harvest": 30000}]}
    assert send(colleague, API + "harvest/", own).json()["added"] == 1


@pytest.mark.parametrize(
    ("table", "row"),
    [
        ("rates", {"quantity": "adult_survival", "year": 1980, "estimate": 0.8}),
        ("regulations", {"year": 1980, "regulation": "liberal"}),
        ("counts", ROW["rows"][0] | {"left_out": "Fog"}),
    ],
)
def test_what_belongs_to_no_agency_is_the_analysts(people, table, row):
    assert (
        "only an analyst"
        in send(client_of(people["owner"]), f"{API}{table}/", {"rows": [row]}).text
    )
    assert (
        send(client_of(people["analyst"]), f"{API}{table}/", {"rows": [row]}).json()["added"] == 1
    )


def test_a_role_in_one_population_opens_nothing_of_another(people, ids):
    other = Population.objects.get(slug=load_folder(EXAMPLES / "mid-continent").slug)
    stranger = client_of(person("stranger", "CWS", other, "manager"))
    paths = [path for path in PAGES | ROUTES if "{" in path and path.startswith((PAGE, API))]
    assert len(paths) > 10
    for path in paths:
        moved = path.format(**ids).replace("greater-snow-goose", other.slug)
        assert "allowed" not in {outcome(stranger, method, moved) for method in ("GET", "POST")}
