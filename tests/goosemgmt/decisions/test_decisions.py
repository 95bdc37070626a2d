import re
from contextlib import nullcontext
from datetime import UTC, datetime

import pytest
from django.db import DatabaseError, transaction
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from goosemgmt.assessments import services as assessments
from goosemgmt.decisions import services
from goosemgmt.jobs.models import QueuedEmail
from goosemgmt.monitoring.errors import InputError
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.band_files import run_jobs
from tests.helpers.forms import Form
from tests.helpers.servers import environment, goosemgmt, postgres
from tests.helpers.service import API, EXAMPLES, PAGE, adopted, client_of, person, send, stored

REVISION = {"rows": [{"hunt": "usa", "year": 1983, "harvest": 41000}], "reason": "Revised"}
OTHER = {"regulation": "current", "quota_by_hunt": {"canada": 30000, "usa": 20000}}


@pytest.fixture
def api(record):
    return f"/api/v1/assessments/{record.row.pk}/"


@pytest.fixture
def forward(signed_in, api):
    assert send(signed_in, api + "notes/", {"kind": "forward"}).status_code == 201


def adoption(client, record):
    return Form(client, f"/assessments/{record.row.pk}/decide/", 'id="adopt"')


def test_each_step_of_a_review_needs_its_role_and_its_turn(signed_in, population, api):
    viewer, analyst = (client_of(person(r, "CWS", population, r)) for r in ("viewer", "analyst"))
    steps = [
        (signed_in, "sent_back", "Why", 409),
        (viewer, "forward", "", 403),
        (analyst, "forward", "", 201),
        (analyst, "forward", "", 409),
        (viewer, "comment", " ", 400),
        (viewer, "comment", "<b>Too high</b>", 201),
        (analyst, "sent_back", "Why", 403),
        (signed_in, "sent_back", "", 400),
        (signed_in, "sent_back", "Check the count", 201),
    ]
    for client, kind, text, status in steps:
        assert send(client, api + "notes/", {"kind": kind, "text": text}).status_code == status
    assert send(signed_in, api + "adopt/", OTHER | {"reason": "A"}).status_code == 409
    page = viewer.get(api.removeprefix("/api/v1") + "decide/").text
    assert "&lt;b&gt;Too high" in page
    assert (
        analyst.post(api.removeprefix("/api/v1") + "decide/", {"action": "adopt"}).status_code
        == 403
    )


def test_the_advice_as_shown_needs_no_reason_and_a_departure_does(signed_in, record, forward):
    form = adoption(signed_in, record)
    for departure in ({"regulation": "closed"}, {"hunt-usa": "30,000"}):
        assert (
            "departs from the advice, so say why" in form.submit(action="adopt", **departure).text
        )
    for shut in ({"regulation": "closed"}, {"hunt-spring": "5,000"}):
        assert "does not open" in form.submit(action="adopt", reason="Caution", **shut).text
    assert "This follows the advice" in form.submit(action="adopt").text
    decision = record.row.decisions.get()
    assert decision.quota == pytest.approx(record.advice.recommendation.quota, rel=0.02)
    assert not assessments.is_outdated(record)
    assert "regulation was adopted" in signed_in.get(PAGE).text


def test_changed_data_must_be_acknowledged_and_are_kept_with_the_decision(
    signed_in, record, forward
):
    form = adoption(signed_in, record)
    send(signed_in, API + "harvest/", REVISION)
    refused = form.submit(action="adopt")
    assert "revised from 40,400 to 41,000" in refused.text
    assert not record.row.decisions.exists()
    refused.submit(action="adopt", acknowledge="on")
    assert record.row.decisions.get().acknowledged[0]["after"] == 41000


def test_a_decision_is_only_ever_superseded_knowingly(signed_in, population, record, api, forward):
    late = adoption(client_of(person("other", "USFWS", population, "manager")), record)
    first = send(signed_in, api + "adopt/", OTHER | {"reason": "Caution"}).json()
    refused = late.submit(action="adopt")
    assert "nother decision is in force" in refused.text
    fresh = adoption(signed_in, record).fields
    assert (fresh["regulation"], fresh["hunt-canada"]) == (["current"], ["30,000"])
    assert "supersedes a decision, so say why" in refused.submit(action="adopt").text
    refused.submit(action="adopt", reason="On reflection")
    second, old = signed_in.get(API + "decisions/").json()["results"]
    assert old == first | {"in_force": False}
    assert (second["supersedes"], second["in_force"]) == (first["id"], True)
    assert stored(population, "regulations")[1984].value == second["regulation"]
    for rows in (population.decisions.filter(pk=second["id"]), record.row.notes.all()):
        for change in (lambda rows: rows.update(author="Nobody"), lambda rows: rows.delete()):
            with pytest.raises(DatabaseError, match="cannot be changed"), transaction.atomic():
                change(rows)


RACE = f"""
from concurrent.futures import ThreadPoolExecutor
from threading import Barrier
from goosemgmt.assessments.services import assess
from goosemgmt.decisions import services
from goosemgmt.populations.access import Access
record, together = assess(Population.objects.get()), Barrier(4)
services.add_note(Access(Population.objects.get()), record.row, Note.Kind.FORWARD)
def adopt():
    access = Access(Population.objects.get())
    together.wait()
    services.adopt(access, record, supersedes=None, reason="Mine", **{OTHER})
with ThreadPoolExecutor(4) as pool:
    tries = [pool.submit(adopt) for _ in range(4)]
print(*sorted(type(one.exception()).__name__ for one in tries), Decision.objects.count())
"""


@pytest.mark.slow
@pytest.mark.parametrize("database", [nullcontext, postgres], ids=["sqlite", "postgresql"])
def test_managers_acting_at_once_leave_one_decision(folder, tmp_path, database):
    with database() as url:
        env = environment(tmp_path / "home", DATABASE_URL=url or "")
        goosemgmt(env, "load", folder)
        printed = goosemgmt(env, "shell", "-v0", "-c", RACE).stdout
    assert printed.split() == ["ConflictError"] * 3 + ["NoneType", "1"]


def test_the_next_fit_uses_the_adopted_regulation_and_quota(
    signed_in, population, record, api, forward
):
    plan = OTHER | {"regulation": "restrictive", "reason": "Caution"}
    send(signed_in, api + "adopt/", plan)
    objective = signed_in.get(API).json()["objective"] | {"max_quota_change": 0.1}
    send(signed_in, API, {"objective": objective, "reason": "Steadier"}, "patch")
    send(
        signed_in,
        API + "counts/",
        {"rows": [{"survey": "spring-photo", "year": 1985, "count": 300000}]},
    )
    send(signed_in, API + "harvest/", {"rows": [{"hunt": "usa", "year": 1984, "harvest": 21000}]})
    later = assessments.assess(population)
    assert (later.advice.in_force, later.inputs.previous_quota) == ("restrictive", 50000)
    assert later.advice.recommendation.quota == pytest.approx(55000)
    now, then = signed_in.get(API + "record/").json()["seasons"]
    assert (now["decision"], then["decision"]["quota"], then["count"]) == (None, 50000, 300000)
    assert (then["harvest"], then["unreported"]) == ({"usa": 21000}, ["canada"])
    assert then["forecast"] == vars(record.advice.options[1].next_count)
    assert "under “Restrictive”" in signed_in.get(reverse("by-season", args=[population.slug])).text
    assert not assessments.is_outdated(later)
    lower = {"quota_by_hunt": {"usa": 9000}, "supersedes": then["decision"]["id"]}
    send(signed_in, api + "adopt/", plan | lower | {"acknowledge": True})
    assert "from which the limit on change starts" in signed_in.get(PAGE).text


def test_only_a_decision_changes_a_decided_regulation(signed_in, population, record, folder):
    decision, cause = adopted(record), "only another decision can change it"
    undo = f"{API}changes/{population.edits.first().pk}/undo/"
    assert cause in send(signed_in, undo).text
    row = {"year": 1984, "regulation": decision.regulation}
    for change in ({"regulation": "closed"}, {"left_out": "Doubt"}):
        body = {"rows": [row | change], "reason": "A slip"}
        assert cause in send(signed_in, API + "regulations/", body).text
    with pytest.raises(InputError, match=cause):
        load_folder(folder, replace=True)
    assert assessments.current_inputs(population.pk)[0].past_regulations == {
        1984: decision.regulation
    }


def test_the_public_is_not_told_why_a_value_was_left_out(signed_in, population, quick):
    row = {"hunt": "usa", "year": 1983, "harvest": 40400, "left_out": "A colleague's slip"}
    send(signed_in, API + "harvest/", {"rows": [row], "reason": "Doubt"})
    key = services.publish(Access(population), adopted(assessments.assess(population))).key
    assert "colleague" in signed_in.get(PAGE).text
    page = Client().get(f"/public/{key}/").text
    assert "Left out of the fit" in page
    assert "colleague" not in page


def test_nothing_is_public_until_published_and_then_no_name_is(
    signed_in, population, record, api, forward
):
    send(signed_in, api + "notes/", {"kind": "comment", "text": "A private doubt"})
    decision = send(signed_in, api + "adopt/", OTHER | {"reason": "<i>Caution</i>"}).json()
    assert decision["public_path"] is None
    route = f"{API}decisions/{decision['id']}/publication/"
    path = send(signed_in, route, method="put").json()["public_path"]
    page = Client().get(path).text
    assert "a quota of 50,000 geese" in page
    assert "&lt;i&gt;Caution" in page
    assert "manager (CWS)" not in page
    assert "private doubt" not in page
    send(signed_in, api + "adopt/", OTHER | {"reason": "Secret", "supersedes": decision["id"]})
    page = Client().get(path).text
    assert "has been superseded" in page
    assert "Secret" not in page
    signed_in.delete(route)
    assert (
        Client().get(path).status_code == Client().get(path + "scale-wide.svg").status_code == 404
    )


@pytest.fixture
def mailing(settings, population):
    settings.SENDS_MAIL, settings.SITE_URL = True, "https://geese.example.org"
    for role, language in (("viewer", "fr"), ("analyst", "en")):
        person(role, "CWS", population, role, email=f"{role}@example.org", language=language)
    person("gone", "CWS", population, "manager", email="gone@example.org", is_active=False)


def test_members_are_told_by_mail(population, quick, mailing, mailoutbox):
    adopted(record := assessments.assess(population))
    run_jobs()
    assert [(m.to[0].partition("@")[0], m.subject.partition(": ")[2]) for m in mailoutbox] == [
        ("analyst", "the advice for 1984–85 is ready"),
        ("analyst", "please review the advice for 1984–85"),
        ("viewer", "veuillez examiner l’avis pour 1984–85"),
        ("analyst", "the decision for 1984–85"),
        ("viewer", "la décision pour 1984–85"),
    ]
    assert f"https://geese.example.org/assessments/{record.row.pk}/decide/" in mailoutbox[-1].body
    assert not QueuedEmail.objects.exists()
    english, french = (email.body for email in mailoutbox[-2:])
    assert "regulation was adopted" in english
    assert re.search(
        r"« Libéral » a été adopté.*\d \d{3} oies.*ligne de commande", " ".join(french.split())
    )


def test_an_email_that_fails_goes_with_the_next(record, mailing, mailoutbox, monkeypatch):
    def down(*_):
        raise ConnectionRefusedError

    with monkeypatch.context() as patch:
        patch.setattr("goosemgmt.jobs.mail.send_mail", down)
        decision = adopted(record)
        run_jobs()
    assert "did not take: 4" in record.row.population.jobs.get(kind="mail").error
    services.adopt(Access(decision.population), record, supersedes=decision.pk, reason="A", **OTHER)
    run_jobs()
    assert len(mailoutbox) == 6


def test_home_tells_each_person_what_awaits_them(
    signed_in, contributor, population, record, api, monkeypatch
):
    def home(client):
        (found,) = client.get("/api/v1/home/").json()["populations"]
        return [task["code"] for task in found["tasks"]], found["owed"]

    assert (home(signed_in), home(contributor)) == ((["forward"], []), ([], []))
    send(signed_in, api + "notes/", {"kind": "forward"})
    assert (home(signed_in)[0], home(contributor)[0]) == (["decide"], ["review"])
    send(signed_in, api + "adopt/", OTHER | {"reason": "Caution"})
    assert home(signed_in)[0] == []
    send(signed_in, API, {"historical": False, "reason": "Live"}, "patch")
    monkeypatch.setattr(timezone, "now", lambda: datetime(1985, 1, 15, tzinfo=UTC))
    owed = [{"agency": "CWS", "season": 1984, "data": ["Harvest: Canada, autumn, 1984"]}]
    assert home(contributor) == (["enter"], owed)


def test_home_asks_for_new_advice_after_a_winter_count_and_after_a_refusal(db, quick):
    population = Population.objects.get(slug=load_folder(EXAMPLES / "mid-continent").slug)
    client = client_of(person("manager", "CWS", population, "manager"))

    def tasks():
        return [
            task["code"] for task in client.get("/api/v1/home/").json()["populations"][0]["tasks"]
        ]

    adopted(assessments.assess(population))
    newer = assessments.assess(population)
    assert tasks() == []
    for kind in ("forward", "sent_back"):
        send(client, f"/api/v1/assessments/{newer.row.pk}/notes/", {"kind": kind, "text": "A"})
    assert tasks() == ["sent_back"]
    count = {"survey": "midwinter", "year": "1998-99", "count": 3e6}
    send(client, "/api/v1/populations/mid-continent/counts/", {"rows": [count]})
    assert tasks()[-1] == "assess"
