"""Pages make no more queries on a large site than on a small one."""

import multiprocessing

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from goosemgmt.accounts.models import Agency
from goosemgmt.assessments.services import assess
from goosemgmt.core import chart_engine
from tests.helpers import crowd
from tests.helpers.service import client_of, person, send

pytestmark = pytest.mark.sqlite_only


def queries(client, population):
    counts = {}
    api = f"/api/v1/populations/{population.slug}/"
    routes = [
        "/api/v1/home/",
        "/api/v1/populations/",
        f"/api/v1/assessments/?population={population.slug}",
    ]
    routes += [api + rest for rest in ("counts/", "changes/", "versions/", "decisions/", "record/")]
    for name, path in (
        crowd.pages(population) | {r.split("/")[-2] + " API": r for r in routes}
    ).items():
        for _time in range(2 if "home" in name else 1):
            with CaptureQueriesContext(connection) as made:
                assert client.get(path).status_code == 200, path
        counts[name] = len(made)
    return counts


def test_queries_do_not_grow_with_the_rows(db, quick):
    user = person("analyst", crowd.AGENCY)
    client = client_of(user)

    def grown(seasons, numbers, decisions):
        world, record = next(crowd.worlds(seasons)), None
        for number in numbers:
            population = crowd.stored(world, number)
            population.memberships.create(user=user, role="analyst")
            record = record or assess(population)
        for _each in range(decisions):
            crowd.decide(crowd.copied(record, population))
        return population

    small = grown(8, [0], decisions=2)
    queries(client, small)  # the first request of a session does more
    few = queries(client, small)
    many = queries(client, grown(30, range(1, 5), decisions=5))
    assert {page: (few[page], n) for page, n in many.items() if n > few[page]} == {}


def test_the_home_page_is_paged_and_follows_every_change(population, record, monkeypatch):
    client = client_of(person("admin", is_superuser=True))
    assert "Data have changed since" not in client.get("/").text
    row = {"survey": "spring-photo", "year": 1985, "count": 250000}
    send(client, f"/api/v1/populations/{population.slug}/counts/", {"rows": [row]})
    assert "Data have changed since" in client.get("/").text
    Agency.objects.filter(name="CWS").update(name="Renamed agency")
    assert "Renamed agency" in client.get("/").text

    monkeypatch.setattr("goosemgmt.site.views._PAGE_SIZE", 1)
    other = crowd.stored(next(crowd.worlds(3)), 0)
    assert other.name not in (first := client.get("/").text)
    assert "?page=2" in first
    assert other.name in client.get("/?page=2").text


@pytest.mark.slow
def test_a_server_draws_the_same_charts_in_a_process_that_comes_back():
    spec = {"data": {"values": [{"a": 1}]}, "mark": "point", "encoding": {"x": {"field": "a"}}}
    here, others = chart_engine.draw(spec), set(multiprocessing.active_children())
    with chart_engine.separate_process():
        with pytest.raises(ValueError, match="conversion failed"):
            chart_engine.draw({"mark": "no such mark"})
        [process] = set(multiprocessing.active_children()) - others
        process.kill()
        assert chart_engine.draw(spec) == here
        [process] = set(multiprocessing.active_children()) - others - {process}
    process.join(60)
    assert process.exitcode == 0
