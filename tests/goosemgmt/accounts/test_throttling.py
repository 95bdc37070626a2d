"""Guessing passwords, asking for links and calling the API are slowed, and never shut for good."""

from types import SimpleNamespace

import pytest
from django.contrib.sessions.models import Session
from django.test import Client

from goosemgmt.accounts import throttling
from goosemgmt.accounts.models import Event, RateLimitBucket
from goosemgmt.accounts.tokens import issue_token
from tests.helpers.service import client_of, person

pytestmark = pytest.mark.django_db

PASSWORD, OFFICE, ELSEWHERE = "skein over the marsh", "192.0.2.1", "198.51.100.7"
WRONG, RIGHT, THROTTLED = 200, 302, 429


@pytest.fixture(autouse=True)
def clock(monkeypatch):
    clock = SimpleNamespace(now=1.8e9)
    monkeypatch.setattr(throttling, "time", SimpleNamespace(time=lambda: clock.now))
    return clock


@pytest.fixture
def field():
    return person("field", email="field@example.org", password=PASSWORD)


def attempt(name, password="a guess", address=OFFICE, **headers):
    typed = {"username": name, "password": password}
    return Client(REMOTE_ADDR=address).post("/sign-in/", typed, headers=headers)


def status(*arguments, **options):
    return attempt(*arguments, **options).status_code


def test_five_guesses_stop_even_the_right_password_for_three_minutes(field, clock):
    spellings = ["field", "FIELD", "field@example.org", "Field@Example.org", " ｆield"]
    assert [status(name) for name in spellings] == [WRONG] * 5
    assert "Wait 3 minutes" in attempt("field", PASSWORD).text
    clock.now += 170
    assert status("field", PASSWORD) == THROTTLED
    clock.now += 10  # the refused tries have not put it off
    assert status("field", PASSWORD) == RIGHT
    assert Event.objects.filter(facts__why="throttled").count() == 1


def test_a_name_with_no_account_is_answered_alike():
    assert [status("nobody") for _ in range(6)] == [WRONG] * 5 + [THROTTLED]


def test_signing_in_rightly_costs_nothing(field):
    assert {status("field", PASSWORD) for _ in range(8)} == {RIGHT}


def test_a_forged_header_or_a_neighbouring_ipv6_address_buys_no_more(field):
    found = [
        status("field", address=f"2001:db8::{n}", X_Forwarded_For=f"192.0.2.{n}") for n in range(6)
    ]
    assert found == [WRONG] * 5 + [THROTTLED]
    assert status("field", PASSWORD, "2001:db8:0:1::1") == RIGHT


def test_trying_many_names_stops_an_address_but_not_those_who_work_there(field, clock):
    person("new", password=PASSWORD)
    status("field", PASSWORD)
    assert [status(f"name{n}") for n in range(51)] == [WRONG] * 50 + [THROTTLED]
    assert (status("field", PASSWORD), status("new", PASSWORD)) == (RIGHT, THROTTLED)
    clock.now += 18
    assert status("new", PASSWORD) == RIGHT


def test_guesses_from_many_addresses_are_stopped_and_do_not_keep_the_owner_out(field):
    status("field", PASSWORD)
    found = [status("field", address=f"198.51.100.{n}") for n in range(31)]
    assert found == [WRONG] * 30 + [THROTTLED]
    assert status("field", PASSWORD) == RIGHT


def test_an_open_session_cannot_be_used_to_guess_the_password(field):
    client, typed = client_of(field), {"old_password": "a guess"}
    found = ["too many tries" in client.post("/account/password/", typed).text for _ in range(6)]
    assert found == [False] * 5 + [True]


def test_a_mailbox_cannot_be_flooded_with_links(field, settings, mailoutbox):
    settings.SENDS_MAIL = True

    def ask(email, address):
        return Client(REMOTE_ADDR=address).post("/password/", {"email": email}).status_code

    for email in ("field@example.org", "nobody@example.org"):
        assert [ask(email, f"198.51.100.{n}") for n in range(4)] == [200, 200, 200, THROTTLED]
    assert len(mailoutbox) == 3
    assert [ask(f"{n}@example.org", OFFICE) for n in range(21)] == [200] * 20 + [THROTTLED]


def test_the_api_says_when_to_come_back_and_counts_each_person_apart(field, settings, clock):
    settings.API_PER_MINUTE = 3

    def call(user):
        headers = {"Authorization": f"Bearer {issue_token(user, 'new each time')}"}
        return Client().get("/api/v1/populations/", headers=headers)

    assert [call(field).status_code for _ in range(4)] == [200, 200, 200, THROTTLED]
    refused = call(field)
    assert (refused["Retry-After"], refused.json().keys()) == ("20", {"detail", "errors"})
    assert call(person("colleague")).status_code == 200
    clock.now += 20
    assert call(field).status_code == 200


def test_stale_rows_are_cleared_at_a_later_sign_in(field, clock):
    status("field", PASSWORD)
    status("nobody", address=ELSEWHERE)
    Session.objects.update(expire_date="2001-01-01T00:00Z")
    Event.objects.update(at="2001-01-01T00:00Z")
    clock.now += 2 * 24 * 3600
    status("field", PASSWORD)
    assert (RateLimitBucket.objects.count(), Session.objects.count()) == (1, 1)
    assert [event.kind for event in Event.objects.all()] == ["signed_in", "signed_in"]
