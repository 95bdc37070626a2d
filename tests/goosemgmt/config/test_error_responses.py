"""Errors that no view handles. `faults/` stops a real PostgreSQL; these choose the moment."""

from itertools import count

import pytest
from django.db import OperationalError, connection, transaction
from django.test import Client

from goosemgmt.accounts.models import User
from goosemgmt.accounts.tokens import issue_token
from goosemgmt.jobs.services import enqueue
from goosemgmt.populations.models import Population
from tests.helpers.service import API, PAGE


@pytest.fixture
def browser(signed_in):
    signed_in.raise_request_exception = False
    return signed_in


@pytest.fixture
def script(signed_in):
    token = issue_token(User.objects.get(), "R")
    return Client(raise_request_exception=False, headers={"Authorization": f"Bearer {token}"})


def refusal(answer):
    assert answer["Content-Type"] == "application/json"
    assert answer.json().keys() == {"detail", "errors"}
    assert int(answer["Content-Length"]) == len(answer.content)
    return answer.status_code


def outages(send, *request):
    """The answers when the database is lost at the first query, at the second, and so on."""
    for lost_at in count():
        queries, lost = count(), []

        def failing(execute, sql, *rest, queries=queries, lost=lost, lost_at=lost_at):
            if "SAVEPOINT" not in sql and next(queries) >= lost_at:
                lost.append(sql)
                raise OperationalError("the connection is lost")
            return execute(sql, *rest)

        with transaction.atomic(), connection.execute_wrapper(failing):
            answer = send(*request)
            transaction.set_rollback(True)
        if not lost:
            assert (answer.status_code < 400, lost_at > 1) == (True, True)
            return
        yield answer


def test_losing_the_database_at_any_query_gives_503(script, browser):
    for client, path in ((script, API + "counts/"), (browser, API + "export/counts.csv")):
        for answer in outages(client.get, path):
            assert (refusal(answer), answer["Retry-After"]) == (503, "30")
    job = enqueue(Population.objects.get(), "mail")  # refusing to cancel it writes to the session
    pages = [
        *outages(browser.get, PAGE + "history/"),
        *outages(browser.post, f"/jobs/{job.pk}/cancel/"),
    ]
    for page in pages:
        assert (page.status_code, page["Retry-After"]) == (503, "30")
        assert "Its database is not answering" in page.text


def too_many_columns(*arguments):
    with connection.cursor() as cursor:
        cursor.execute("SELECT " + ", ".join("1" * 3000))


@pytest.mark.parametrize("fault", [lambda *_: 1 / 0, too_many_columns])
def test_a_fault_of_our_own_is_a_500_in_json_that_shows_nothing(script, monkeypatch, fault):
    monkeypatch.setattr("goosemgmt.jobs.api.Jobs.get", fault)
    answer = script.get("/api/v1/jobs/")
    assert (refusal(answer), answer.has_header("Retry-After")) == (500, False)
    assert answer.json()["detail"] == "Something went wrong. The server’s log has the details."


def test_refusals_from_outside_the_apis_views_are_json_too(script, client):
    for path in ("/api/v1/nowhere/", "/api/v2/", "/api/v1/jobs/first/"):
        assert refusal(script.get(path)) == refusal(client.post(path)) == 404
    assert refusal(script.get(API, headers={"Host": "example.org"})) == 400
    assert refusal(client.get("/api/v1/schema/")) == 401
    assert "There is no such page" in script.get("/nowhere/").text


def test_the_schema_gives_every_operation_the_503(script):
    schema = script.get("/api/v1/schema/?format=json").json()
    [reference] = {
        operation["responses"]["503"]["$ref"]
        for operations in schema["paths"].values()
        for operation in operations.values()
    }
    assert "Retry-After" in schema["components"]["responses"][reference.split("/")[-1]]["headers"]
    assert schema["components"]["schemas"]["Error"]["required"] == ["field", "message", "row"]
