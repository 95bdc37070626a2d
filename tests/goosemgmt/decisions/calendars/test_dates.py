"""When the calendar acts. Reminders stand for any date here, since they need no fit."""

from concurrent.futures import ThreadPoolExecutor
from threading import Barrier

import pytest
from django.db import connection

from goosemgmt.decisions.calendars import services
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.clock import Clock, runs, set_calendar
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, send


@pytest.fixture
def clock(monkeypatch):
    return Clock(monkeypatch, "2031-01-10")


def days(population):
    return [day for _occasion, day, _outcome in runs(population)]


def others(number, **date):
    """Populations with a date and nothing else."""
    for index in range(number):
        Population.objects.create(slug=f"p{index}").dates.create(occasion="reminder", **date)


@pytest.mark.parametrize(
    ("zone", "day", "before", "at"),
    [
        ("America/Toronto", "03-08", "2031-03-08T10:59", "2031-03-08T11:00"),
        ("America/Toronto", "03-09", "2031-03-09T09:59", "2031-03-09T10:00"),  # clocks go forward
        ("America/Toronto", "11-02", "2031-11-02T10:59", "2031-11-02T11:00"),  # and back
        ("Pacific/Auckland", "01-01", "2031-12-31T16:59", "2031-12-31T17:00"),
    ],
)
def test_a_date_runs_once_at_six_by_its_own_clocks(clock, population, zone, day, before, at):
    set_calendar(population, time_zone=zone, reminders=[day])
    clock.serve(before)
    assert days(population) == []
    clock.serve(at)
    clock.serve(at)
    assert [ran[5:] for ran in days(population)] == [day]


def test_29_february_is_the_28th_in_other_years_and_never_doubles_it(clock, population):
    set_calendar(population, reminders=["02-29"])
    for day in ("2031-02-28", "2031-03-01", "2032-02-28", "2032-02-29"):
        clock.serve(day)
    set_calendar(population, reminders=["02-28", "02-29"])
    clock.serve("2033-03-01")
    assert days(population) == ["2031-02-28", "2032-02-29", "2033-02-28"]


def test_dates_missed_over_years_are_caught_up_once_and_are_overdue_until_then(clock, population):
    set_calendar(population, reminders=["03-01", "06-15"])
    clock.set("2031-03-01T11:59")
    assert services.overdue_populations(clock.now) == []
    clock.set("2034-04-01")
    assert services.overdue_populations(clock.now) == [population.slug]
    clock.serve()
    assert (days(population), services.overdue_populations(clock.now)) == (["2034-03-01"], [])
    assert [str(row.next_on) for row in population.dates.all()] == ["2034-06-15", "2035-03-01"]


def test_a_date_that_no_worker_takes_is_overdue_but_one_that_was_cancelled_is_not(
    clock, population
):
    set_calendar(population, reminders=["03-01"])
    clock.tick("2031-03-01")
    assert services.overdue_populations(clock.now) == []
    clock.set("2031-03-02")
    assert services.overdue_populations(clock.now) == [population.slug]
    jobs.cancel(Job.objects.all())
    assert services.overdue_populations(clock.now) == []


def test_an_edit_starts_no_past_date_and_drops_no_missed_one(clock, population):
    set_calendar(population, reminders=["03-01"])
    clock.set("2031-04-01")
    set_calendar(population, time_zone="America/Regina", reminders=["03-01", "03-20"])
    clock.serve()
    assert days(population) == ["2031-03-01"]


def test_moving_west_does_not_bring_a_day_round_again(clock, population):
    set_calendar(population, reminders=["03-01"])
    clock.serve("2031-03-01T07:00")
    set_calendar(population)
    set_calendar(population, time_zone="America/Vancouver", reminders=["03-01"])
    clock.serve("2031-03-01T15:00")
    assert days(population) == ["2031-03-01"]


def test_an_idle_tick_reads_three_times_however_many_populations(
    db, clock, django_assert_num_queries
):
    others(200, day="07-01", next_on="2031-07-01")
    with django_assert_num_queries(3):
        clock.tick()


def test_a_population_that_cannot_be_queued_stops_no_other(db, clock, monkeypatch, caplog):
    others(3, day="01-01", next_on="2031-01-01")

    def enqueue(population, *arguments, **options):
        return 1 / 0 if population.slug == "p1" else jobs.enqueue(population, *arguments, **options)

    monkeypatch.setattr(services, "enqueue", enqueue)
    clock.tick()
    assert list(Run.objects.values_list("population__slug", flat=True)) == ["p0", "p2"]
    assert (services.overdue_populations(clock.now), "calendar of p1" in caplog.text) == (
        ["p1"],
        True,
    )


@pytest.mark.skipif(connection.vendor != "postgresql", reason="`make test-postgres` runs it")
@pytest.mark.django_db(transaction=True)
def test_schedulers_that_all_find_the_same_dates_due_queue_each_once(clock, monkeypatch, caplog):
    others(5, day="01-01", next_on="2031-01-01")
    together, locked = Barrier(4, timeout=60), services.locked

    def racing(population):
        together.wait()
        return locked(population)

    def scheduler(_number):
        try:
            clock.tick()
        finally:
            connection.close()

    monkeypatch.setattr(services, "locked", racing)
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(scheduler, range(4)))
    assert sorted(Job.objects.values_list("run__population__slug", flat=True)) == [
        f"p{index}" for index in range(5)
    ]
    assert caplog.text == ""


def calendar_form(client):
    return Form(client, PAGE + "calendar/change/", 'method="post" class="narrow"')


def test_days_are_typed_in_words_and_the_page_and_the_api_show_what_is_next(clock, signed_in):
    page = calendar_form(signed_in).submit(
        time_zone="America/Toronto",
        reminders="Oct 15; 1er juin",
        final="1 November",
        spring_update="29 fév.",
        reason="Agreed",
    )
    assert page.text.index("28 February 2031") < page.text.index("1 June 2031")
    found = signed_in.get(API + "calendar/").json()
    assert [tuple(row.values()) for row in found["coming"]] == [
        ("spring_update", "2031-02-28T06:00:00-05:00"),
        ("reminder", "2031-06-01T06:00:00-04:00"),
        ("preliminary", "2031-07-01T06:00:00-04:00"),
        ("reminder", "2031-10-15T06:00:00-04:00"),
        ("final", "2031-11-01T06:00:00-04:00"),
    ]
    assert calendar_form(signed_in).fields["reminders"] == ["1 June, 15 October"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ({"final": "07-01"}, "Name its month"),
        ({"final": "31 November"}, "“31 November” is not a day"),
        ({"reminders": "1 May, 2 jui"}, "“2 jui” is not a day"),
        ({"spring_update": "10 May"}, "come by 30 April"),
    ],
)
def test_a_day_that_cannot_be_meant_is_refused(signed_in, population, typed, cause):
    assert cause in calendar_form(signed_in).submit(reason="A trial", **typed).text
    assert population.dates.count() == 1


def test_a_change_is_in_the_history_outlives_a_load_and_can_be_undone(
    signed_in, population, folder
):
    before = document_of(population)["calendar"]
    send(signed_in, API, {"calendar": {"final": "11-01"}, "reason": "Agreed"}, "patch")
    change = population.edits.first().pk
    assert "1 November" in signed_in.get(f"{PAGE}history/{change}/").text
    load_folder(folder)
    assert document_of(population)["calendar"] == before | {"preliminary": "", "final": "11-01"}
    send(signed_in, f"{API}changes/{change}/undo/")
    assert document_of(population)["calendar"] == before
