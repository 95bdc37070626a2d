"""What the calendar does, with the example living through 1984-85. Later values are made up."""

import pytest

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.core.figures import about
from goosemgmt.decisions.calendars import handlers
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.populations.models import Population
from tests.helpers.clock import Clock, runs, set_calendar
from tests.helpers.service import API, PAGE, adopted, client_of, edit, person, send

pytestmark = pytest.mark.usefixtures("quick")


@pytest.fixture(autouse=True)
def clock(monkeypatch, settings):
    settings.SENDS_MAIL = True
    monkeypatch.setattr(assessment_stored, "receivers", [])
    return Clock(monkeypatch, "1984-06-01")


@pytest.fixture
def folder(folder, clock):
    edit(folder / "population.toml", "historical = true", "")
    return folder


@pytest.fixture
def analyst(population):
    return person("ana", "University", population, "analyst", email="ana@example.org")


@pytest.fixture
def enter(analyst):
    def enter(table, **row):
        body = {"rows": [row], "reason": "A trial"}
        assert send(client_of(analyst), f"{API}{table}/", body).json()["change"]

    return enter


def shown(analyst):
    return client_of(analyst).get(API + "calendar/").json()["done"]


def test_each_agency_is_reminded_of_its_own_data_in_each_readers_language(
    clock, population, analyst, mailoutbox
):
    population.data.filter(table="counts", season=1984).delete()
    population.data.filter(table="age_ratios", season=1984).delete()
    population.data.filter(table="harvest", source="usa", season=1983).delete()
    person("eve", "CWS", population, "contributor", email="eve@example.org")
    person("luc", "CWS", population, "manager", email="luc@example.org", language="fr")
    person("viewer", "USFWS", population, "viewer", email="viewer@example.org")
    person("outsider", "CWS", email="outsider@example.org")
    set_calendar(population, reminders=["06-15", "10-15"], final="11-01")
    clock.serve("1984-06-15")
    owed = {m.to[0][:3]: m.body for m in mailoutbox if "\n- " in m.body}
    assert owed.keys() == {"eve", "luc"}
    assert "- Count: St. Lawrence spring photo count, 1984" in owed["eve"]
    assert "- Dénombrement" in owed["luc"]
    assert "USA" not in owed["eve"]
    assert "Percent young" not in owed["eve"]
    [body] = [m.body for m in mailoutbox if m.to == [analyst.email]]
    assert "USFWS owed 1 value. Nobody there could be reached" in body
    mailoutbox.clear()
    clock.serve("1984-10-15")  # when the final assessment is near
    assert "- Percent young: Quebec autumn flocks, 1984" in next(
        m.body for m in mailoutbox if m.to == ["eve@example.org"]
    )


def test_a_reminder_that_is_delivered_again_writes_to_nobody_twice(clock, population, mailoutbox):
    population.data.filter(table="counts", season=1984).delete()
    person("eve", "CWS", population, "contributor", email="eve@example.org")
    set_calendar(population, reminders=["06-15"])
    clock.tick("1984-06-15")
    for stale in [Run.objects.get(), Run.objects.get()]:
        handlers.send_reminders(stale, lambda stage, percent: None)
    clock.serve()
    assert [m.to for m in mailoutbox] == [["eve@example.org"]]


def test_two_missed_dates_make_one_assessment_even_if_its_job_is_interrupted(clock, population):
    set_calendar(population, preliminary="07-01", final="11-01")
    clock.tick("1984-12-01")
    clock.tick()
    [job] = jobs.queued_ids()
    assessments.assess(population, job=Job.objects.get(pk=job))  # and then its process died
    clock.serve()
    assert runs(population) == [
        ("preliminary", "1984-07-01", "assessed"),
        ("final", "1984-11-01", "unchanged"),
    ]
    assert population.assessments.count() == 1


def test_the_final_assessment_waits_for_the_age_ratio_and_says_so_once(
    clock, population, analyst, enter, mailoutbox
):
    population.data.filter(table="age_ratios", season=1984).delete()
    set_calendar(population, final="11-01")
    clock.serve("1984-11-01")
    assert assessments.latest(population).provisional
    assert "Percent young: Quebec autumn flocks, 1984 (CWS)" in mailoutbox[0].body
    assert (
        "run again if they come by 30 April 1985" in client_of(analyst).get(PAGE + "calendar/").text
    )
    enter("harvest", hunt="canada", year=1983, harvest=50000)
    clock.serve("1984-11-02")
    enter("age_ratios", source="autumn-flocks", year=1984, percent_young=30)
    clock.serve("1984-11-03")
    enter("age_ratios", source="autumn-flocks", year=1984, percent_young=31)
    clock.serve("1984-11-04")
    assert [outcome for *_, outcome in runs(population)] == ["assessed", "lacking", "assessed"]
    assert not assessments.latest(population).advice.provisional
    assert [(row["state"], row["waits"]) for row in shown(analyst)] == [("assessed", False)]
    assert len(mailoutbox) == 1


def test_a_year_without_its_count_is_not_passed_over_in_silence(clock, record, analyst, mailoutbox):
    clock.serve("1985-07-01")
    assert "the advice for 1984–85 stands" in mailoutbox[0].body
    assert "had not come in: Count: St. Lawrence spring photo count, 1985" in mailoutbox[0].body


def test_a_burst_of_edits_makes_one_assessment_and_one_that_is_undone_none(
    clock, population, enter
):
    set_calendar(population, assess_on_new_data=True)
    for minute, birds in (("12:10", 50000), ("12:20", 51000), ("12:30", 52000)):
        clock.serve(f"1984-06-01T{minute}")
        enter("harvest", hunt="canada", year=1983, harvest=birds)
    clock.serve("1984-06-01T12:44")
    assert runs(population) == []
    clock.serve("1984-06-01T12:45")
    assert 52000 in [h.harvest for h in assessments.latest(population).inputs.harvests]
    for birds in (53000, 52000):
        enter("harvest", hunt="canada", year=1983, harvest=birds)
    clock.serve("1984-06-02")
    clock.serve("1984-06-03")
    assert [outcome for *_, outcome in runs(population)] == ["assessed", "unchanged"]
    assert population.assessments.count() == 1


def test_the_spring_update_waits_for_every_harvest_and_agrees_with_the_allocation_page(
    clock, population, record, analyst, enter, mailoutbox
):
    adopted(record)
    set_calendar(population, spring_update="03-01")
    enter("harvest", hunt="canada", year=1984, harvest=20000, se=3000)
    clock.serve("1985-03-01")
    assert "Harvest: USA, winter, 1984–85 (USFWS)" in mailoutbox[-1].body
    enter("harvest", hunt="usa", year=1984, harvest=15000, se=4000, status="provisional")
    clock.serve("1985-03-02")
    [spring] = [row["spring"] for row in shown(analyst)]
    page = client_of(analyst).get(f"/assessments/{record.row.pk}/allocation/").context["allocation"]
    assert spring["median"] == pytest.approx(page.spring.median)
    assert (spring["low"], spring["high"]) == pytest.approx((page.spring.low, page.spring.high))
    assert 0 < spring["low"] < spring["high"]
    assert (spring["adopted"], spring["provisional"]) == (True, True)
    email = mailoutbox[-1].body
    assert f"35,000, the spring quota that remains is about {about(spring['median'])}" in email
    enter("harvest", hunt="usa", year=1984, harvest=19000)  # the link keeps the email's figures
    assert client_of(analyst).get(email.split()[-1]).context["allocation"] == page


def test_a_spring_update_stops_waiting_when_its_season_ends(clock, population, enter, mailoutbox):
    set_calendar(population, spring_update="03-01")
    clock.serve("1985-03-01")
    assert "no quota to update" in mailoutbox[0].body
    enter("harvest", hunt="canada", year=1984, harvest=20000)
    clock.serve("1985-05-01")
    assert runs(population) == [("spring_update", "1985-03-01", "lacking")]


def test_a_failure_is_told_once_and_stops_no_other_population(
    clock, population, analyst, enter, mailoutbox
):
    broken = Population.objects.create(slug="a-broken-one", name="Broken")  # with no objective
    broken.dates.create(occasion="preliminary", day="07-01", next_on="1984-07-01")
    person("admin", email="admin@example.org", is_superuser=True)
    population.data.filter(table="counts", season__lt=1983).delete()
    set_calendar(population, preliminary="07-01", assess_on_new_data=True)
    clock.serve("1984-07-01")
    enter("harvest", hunt="canada", year=1983, harvest=50000)
    clock.serve("1984-07-02")
    assert jobs.retry(broken, Job.objects.filter(kind="calendar"))
    clock.serve()
    emails = sorted((m.to[0], m.body) for m in mailoutbox)
    assert [to for to, _body in emails] == ["admin@example.org", "ana@example.org"]
    assert "Something went wrong" in emails[0][1]
    assert "At least 3 whole counts" in emails[1][1]
    assert [row["state"] for row in shown(analyst)] == ["failed", "failed"]
