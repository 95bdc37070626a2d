"""Every route, with who may use it, and a site that has data behind each.

A new route needs a line in `PAGES` or `ROUTES`.
"""

import copy
import io

from django.db import transaction
from django.utils import timezone

from goosemgmt.assessments.diagnostics import services as diagnostics
from goosemgmt.assessments.models import StoredDraws
from goosemgmt.assessments.strategies import services as strategies
from goosemgmt.banding.records import services as bands
from goosemgmt.core import stored_json
from goosemgmt.decisions.services import publish
from goosemgmt.jobs.services import enqueue
from goosemgmt.monitoring.imports import services as imports
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations.access import Access
from modelling.checks.strategy import evaluation
from tests.helpers.band_files import analysed, imported
from tests.helpers.diagnostics import MADE_UP
from tests.helpers.service import API, PAGE, adopted, client_of, person, send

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
    "/audit/": ("admin", None),
    PAGE + "confirm-count/": (None, "analyst"),
    PAGE + "leave-out-count/": (None, "analyst"),
    PAGE + "calendar/": ("viewer", None),
    PAGE + "calendar/change/": ("analyst", "analyst"),
    "/assessments/{advice}/diagnostics/": ("viewer", "viewer"),
    "/assessments/{advice}/diagnostics/sources-narrow.svg": ("viewer", None),
    "/assessments/{advice}/diagnostics/residuals/0-narrow.svg": ("viewer", None),
    PAGE + "jobs/": ("viewer", None),
    "/jobs/": ("admin", None),
    "/jobs/{job}/retry/": (None, "analyst"),
    "/jobs/{job}/cancel/": (None, "analyst"),
    "/jobs/mail/": ("admin", None),
    "/jobs/mail/resend/": (None, "admin"),
    "/jobs/mail/{letter}/resend/": (None, "admin"),
    "/jobs/mail/{letter}/discard/": (None, "admin"),
    "/health/": ("visitor", None),
    "/health/database/": ("visitor", None),
    "/assessments/{advice}/strategies/": ("viewer", "analyst"),
    "/assessments/{advice}/strategies/cancel/": (None, "analyst"),
    "/assessments/{advice}/strategies/progress/": ("viewer", None),
    "/assessments/{advice}/strategies/{evaluation}/harvest-narrow.svg": ("viewer", None),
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
    "/api/v1/audit/": ("admin", None),
    API + "confirm-count/": (None, "analyst"),
    API + "leave-out-count/": (None, "analyst"),
    API + "calendar/": ("viewer", None),
    "/api/v1/assessments/{advice}/diagnostics/": ("viewer", None),
    "/api/v1/jobs/": ("outsider", None),
    "/api/v1/jobs/{job}/retry/": (None, "analyst"),
    "/api/v1/jobs/{job}/cancel/": (None, "analyst"),
    "/api/v1/mail/": ("admin", None),
    "/api/v1/mail/{letter}/": (None, "admin"),
    "/api/v1/mail/{letter}/resend/": (None, "admin"),
    "/api/v1/health/": ("admin", None),
    "/api/v1/assessments/{advice}/strategies/": ("viewer", "analyst"),
}
TESTED_ELSEWHERE = {  # their rule is a secret key, ownership, or the identity provider's
    "welcome",
    "revoke-token",
    "folder-upload",
    "single-sign-on",
    "single-sign-on-callback",
}


def make_people(population):
    """Return a user for each of `PEOPLE` but the visitor, by name."""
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


def fill_site(people, population, record):
    """Make a row of each kind, and return what fills each placeholder of the paths."""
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
    for name, result in MADE_UP.items():
        diagnostics.store(later, name, result)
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
    refused = {"address": "owner@example.org", "error": "550 5.1.1 No such user"}
    email = population.queued_emails.create(
        user=owner, subject=population.name, failed_at=timezone.now(), **refused
    )
    return known | {"letter": email.pk, "evaluation": _evaluation(later)}


_STORED = {}


def _evaluation(row):
    """Store the smallest evaluation. It is computed once: every test has the same assessment."""
    if not _STORED:
        stock, present = strategies.load_stock(row)
        plan = evaluation.plan_evaluation(stock, present, replicates=4, years=2)
        pieces = {piece: evaluation.run_piece(stock, plan, *piece) for piece in plan.pieces}
        result = evaluation.summarise(stock, plan, pieces)
        _STORED.update(plan=stored_json.to_json(plan), result=stored_json.to_json(result))
    return row.evaluations.create(replicates=4, years=2, **_STORED).pk


def outcome(client, method, path):
    with transaction.atomic():
        response = client.generic(method, path)
        transaction.set_rollback(True)
    if response.status_code == 302 and response.url.startswith("/sign-in/?"):
        return "refused"
    return {401: "refused", 403: "refused", 404: "refused", 405: "no such method"}.get(
        response.status_code, "allowed"
    )
