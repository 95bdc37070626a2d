"""What becomes of mail that a real SMTP server refuses."""

from datetime import timedelta

import pytest
from django.test import Client
from django.utils import timezone
from django.utils.html import escape

from goosemgmt.accounts.models import User
from goosemgmt.config import environment
from goosemgmt.decisions.emails import queue_emails
from goosemgmt.jobs import mail
from goosemgmt.jobs.models import QueuedEmail
from tests.helpers.band_files import run_jobs
from tests.helpers.mail_server import mail_server
from tests.helpers.servers import free_port
from tests.helpers.service import PAGE, client_of, person, send

A, B = "a@example.org", "b@example.org"
UNKNOWN = "550 5.1.1 <a@example.org>: no such user"
DAY = 24 * 60


@pytest.fixture
def inbox(settings, monkeypatch):
    with mail_server() as inbox:
        monkeypatch.setenv("GOOSEMGMT_EMAIL_URL", f"smtp://geese:secret@127.0.0.1:{inbox.port}")
        monkeypatch.setenv("GOOSEMGMT_EMAIL_FROM", "geese@example.org")
        for name, value in (environment.mail() | {"SENDS_MAIL": True}).items():
            setattr(settings, name, value)
        yield inbox


@pytest.fixture
def admin(db):
    return client_of(person("admin", is_superuser=True))


@pytest.fixture
def after(population, inbox, monkeypatch):
    """Queues a letter to A and one to B. Each call is a tick, so many minutes later."""
    readers = [person(a[0], "CWS", population, "viewer", email=a) for a in (A, B)]
    assert queue_emails(population, readers * 2, lambda: ("Counts\nBcc: x@example.org", "Due")) == 2
    start = timezone.now()

    def tick(*times):
        for minutes in times:
            monkeypatch.setattr(timezone, "now", lambda m=minutes: start + timedelta(minutes=m))
            mail.tick(timezone.now())
            run_jobs()

    return tick


def is_healthy():
    return Client().get("/health/mail/").status_code == 200


def listed(admin):
    rows = admin.get("/api/v1/mail/").json()["results"]
    return [(row["address"], row["error"], row["failed_at"] is not None) for row in rows]


def test_a_refused_recipient_is_final_and_holds_up_no_other(after, inbox, admin, population):
    inbox.replies[A] = UNKNOWN
    after(0, 1, 60, DAY)
    queue_emails(population, User.objects.filter(email=B), lambda: ("Later", "News"))
    run_jobs()
    assert inbox.tried == [A, B, B]
    assert [letter["Subject"] for letter in inbox] == ["Counts Bcc: x@example.org", "Later"]
    assert (listed(admin), is_healthy()) == ([(A, UNKNOWN, True)], False)
    assert 'href="/jobs/mail/"' in admin.get("/jobs/").text
    assert escape(UNKNOWN) in admin.get("/jobs/mail/").text
    for_members = client_of(User.objects.get(email=B)).get(PAGE + "jobs/").text
    assert "failed for good: 1" in for_members
    assert A not in for_members


def test_an_administrator_corrects_the_address_and_sends_it_again(after, inbox, admin):
    inbox.replies[A] = UNKNOWN
    after(0)
    letter = QueuedEmail.objects.get()
    send(admin, f"/api/v1/users/{letter.user_id}/", {"email": "new@example.org"}, "patch")
    assert send(admin, f"/api/v1/mail/{letter.pk}/resend/").status_code == 202
    run_jobs()
    assert [letter["To"] for letter in inbox] == [B, "new@example.org"]
    assert (QueuedEmail.objects.count(), is_healthy()) == (0, True)


def test_a_refused_message_is_final_and_can_be_discarded(after, inbox, admin):
    inbox.replies["DATA"] = b"554-5.7.1 Refus\xe9\0\r\n554 5.7.1 as spam"
    after(0, 60)
    assert inbox.tried == [A, B]
    assert listed(admin) == [(to, "554 5.7.1 Refus\ufffd 5.7.1 as spam", True) for to in (B, A)]
    first, second = QueuedEmail.objects.all()
    admin.post(f"/jobs/mail/{first.pk}/discard/")
    admin.delete(f"/api/v1/mail/{second.pk}/")
    assert (QueuedEmail.objects.count(), is_healthy()) == (0, True)


@pytest.mark.parametrize("step", [A, "DATA", "MAIL", "AUTH", "connection"])
def test_a_temporary_failure_is_retried_and_fails_health_only_after_an_hour(
    after, inbox, settings, step
):
    inbox.replies[step] = "451 4.3.0 Try later"
    settings.EMAIL_PORT = free_port() if step == "connection" else inbox.port
    after(0, 50)
    assert is_healthy()
    after(70)
    assert not is_healthy()
    inbox.replies, settings.EMAIL_PORT = {}, inbox.port
    after(100)
    assert (sorted(letter["To"] for letter in inbox), is_healthy()) == ([A, B], True)


def test_a_letter_is_tried_ever_less_often_and_after_30_days_is_kept_as_failed(
    after, inbox, population
):
    inbox.replies[A] = "452 4.2.2 Mailbox full"
    after(0, 40, 45, 51, 31 * DAY, 32 * DAY)
    assert inbox.tried == [A, B, A, A, A]  # not at 45 minutes, nor once it has been given up on
    assert (QueuedEmail.objects.get().failed_at is not None, population.jobs.count()) == (True, 1)


@pytest.mark.parametrize(
    ("step", "reply"),
    [
        ("AUTH", "535 5.7.8 Wrong password"),
        ("MAIL", "553 5.7.1 Sender not allowed"),
        (A, "530 5.7.0 Authentication required"),
    ],
)
def test_a_wrong_setting_loses_no_mail_and_is_shown_at_once(after, inbox, admin, step, reply):
    inbox.replies[step] = reply
    after(0)
    assert (listed(admin), is_healthy()) == ([(B, reply, False), (A, reply, False)], False)
    assert reply in admin.get("/jobs/").text
    inbox.replies = {}
    after(1)
    assert ([letter["To"] for letter in inbox], is_healthy()) == ([A, B], True)


def test_a_wrong_setting_that_is_blamed_on_each_recipient_loses_none_either(after, inbox, admin):
    inbox.replies = dict.fromkeys([A, B], "554 5.7.1 Relay access denied")
    after(0)
    inbox.replies = {}
    assert "Emails queued again: 2" in admin.post("/jobs/mail/resend/", follow=True).text
    run_jobs()
    assert [letter["To"] for letter in inbox] == [A, B]


def test_the_answer_to_a_password_link_reaches_an_administrator(inbox, admin, client):
    inbox.replies = {A: UNKNOWN, B: "550 Moved away"}
    invited = send(admin, "/api/v1/users/", {"email": A}).json()
    assert (invited["mail_error"], "/password/" in invited["link"]) == (UNKNOWN, True)
    assert escape(UNKNOWN) in admin.post(f"/people/{invited['id']}/link/").text
    person("b", email=B)
    assert "Moved away" not in client.post("/password/", {"email": B}).text
    assert "550 Moved away" in admin.get("/audit/").text
