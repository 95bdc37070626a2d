import re
from email import message_from_bytes, policy

import pytest
from aiosmtpd.controller import Controller
from django.core.exceptions import ImproperlyConfigured
from django.test import Client

from goosemgmt.accounts.models import Agency, Token, User
from goosemgmt.accounts.services import welcome_key
from goosemgmt.config import environment
from tests.helpers.passwords import PASSWORD, choose_password, signs_in
from tests.helpers.servers import free_port
from tests.helpers.service import API, client_of, person, send

pytestmark = [pytest.mark.django_db, pytest.mark.lower_bounds]

INVITED = {"name": "<b>Test</b> Person", "email": "Field@example.org"}


@pytest.fixture
def admin():
    return client_of(person("admin", "CWS", is_superuser=True))


@pytest.fixture
def mail_server(settings, monkeypatch):
    """Named to the product as an operator would name it, but not yet started."""

    class Inbox(list):
        async def handle_DATA(self, server, session, envelope):
            self.append(message_from_bytes(envelope.content, policy=policy.default))
            return "250 OK"

    server = Controller(Inbox(), hostname="127.0.0.1", port=free_port())
    monkeypatch.setenv("GOOSEMGMT_EMAIL_URL", f"smtp://127.0.0.1:{server.port}")
    monkeypatch.setenv("GOOSEMGMT_EMAIL_FROM", "geese@example.org")
    for name, value in (environment.mail() | {"SENDS_MAIL": True}).items():
        setattr(settings, name, value)
    return server


@pytest.fixture
def inbox(mail_server):
    mail_server.start()
    yield mail_server.handler
    mail_server.stop()


def test_an_invitation_comes_by_mail_as_plain_text_and_works_once(admin, inbox):
    assert "/password/" not in admin.post("/people/new/", INVITED).text
    [mail] = inbox
    assert (mail["To"], mail.get_content_type()) == (INVITED["email"], "text/plain")
    assert "too common" in choose_password(mail.get_content(), "password123")
    assert "Sign out" in choose_password(mail.get_content())
    assert "no longer works" in choose_password(mail.get_content(), "another long one")
    assert signs_in(PASSWORD)


def test_people_reset_their_own_passwords_and_strangers_learn_nothing(client, inbox):
    person("field", email="field@example.org", password="the old password")
    for address in ("nobody@example.org", "FIELD@example.org"):
        assert (
            "If that address has an account" in client.post("/password/", {"email": address}).text
        )
    [mail] = inbox
    choose_password(mail.get_content())
    assert (signs_in(PASSWORD), signs_in("the old password")) == (True, False)


def test_when_the_mail_server_is_down_the_administrator_is_given_the_link(admin, mail_server):
    choose_password(send(admin, "/api/v1/users/", INVITED).json()["link"])
    assert signs_in(PASSWORD)


def test_with_no_mail_server_the_site_says_whom_to_ask(client):
    assert "Ask an administrator" in client.get("/password/").text


@pytest.mark.parametrize("url", ["mail.example.org", "smtp://", "smtp://host:port", "smtp://host"])
def test_a_bad_mail_setting_stops_start_up(monkeypatch, url):
    monkeypatch.setenv("GOOSEMGMT_EMAIL_URL", url)
    with pytest.raises(ImproperlyConfigured, match="GOOSEMGMT_EMAIL"):
        environment.mail()


def test_one_address_or_agency_cannot_be_entered_twice(admin):
    admin.post("/people/new/", INVITED)
    again = INVITED | {"email": "FIELD@example.org"}
    assert "address already" in admin.post("/people/new/", again).text
    assert send(admin, "/api/v1/users/", again).json()["errors"][0]["field"] == "email"
    assert "of this name already" in admin.post("/agencies/new/", {"name": "cws"}).text
    assert (User.objects.count(), Agency.objects.count()) == (2, 1)


def script_of(client):
    secret = re.search(r"goose_[\w-]+", client.post("/account/", {"name": "R"}).text)[0]
    assert secret not in str(Token.objects.values()) + client.get("/account/").text
    return Client(headers={"Authorization": f"Bearer {secret}"})


def test_deactivation_ends_sessions_and_tokens_at_once(admin, contributor):
    script = script_of(contributor)
    assert script.get(API).status_code == 200
    user = User.objects.get(username="contributor")
    assert (
        send(admin, f"/api/v1/users/{user.pk}/", {"is_active": False}, "patch").status_code == 200
    )
    assert (script.get(API).status_code, contributor.get("/").status_code) == (401, 302)


def test_reactivation_revives_neither(admin, contributor):
    script, user = script_of(contributor), User.objects.get(username="contributor")
    for active in (False, True):
        send(admin, f"/api/v1/users/{user.pk}/", {"is_active": active}, "patch")
    assert (script.get(API).status_code, contributor.get("/").status_code) == (401, 302)


def test_an_old_address_no_longer_signs_in(admin):
    invited = send(admin, "/api/v1/users/", INVITED).json()
    choose_password(invited["link"])
    send(admin, f"/api/v1/users/{invited['id']}/", {"email": "new@example.org"}, "patch")
    assert (signs_in(PASSWORD), signs_in(PASSWORD, "new@example.org")) == (False, True)


def test_only_its_owner_or_an_administrator_revokes_a_token(admin, signed_in, contributor):
    script, revoke = script_of(contributor), f"/account/tokens/{Token.objects.get().pk}/revoke/"
    assert signed_in.post(revoke).status_code == 404
    assert Client().post(revoke).url.startswith("/sign-in/")
    assert script.get(API).status_code == 200
    contributor.post(revoke)
    assert script.get(API).status_code == 401

    script, token = script_of(contributor), Token.objects.get()
    revoke = f"/account/tokens/{token.pk}/revoke/"
    assert revoke in admin.get(f"/people/{token.user_id}/").text
    admin.post(revoke)
    assert script.get(API).status_code == 401


def test_nobody_can_lock_themselves_out(admin, signed_in):
    me = f"/api/v1/users/{User.objects.get(username='admin').pk}/"
    for change in ({"is_active": False}, {"is_administrator": False}):
        assert "another administrator" in send(admin, me, change, "patch").text
    assert "another manager" in signed_in.delete(API + "members/manager/").text


def test_the_welcome_link_needs_its_key_and_makes_only_the_first_administrator(client):
    typed = INVITED | {"agency_name": "CWS", "password1": PASSWORD, "password2": PASSWORD}
    assert client.post("/welcome/first:1:guess/", typed).status_code == 404
    assert client.post(f"/welcome/{welcome_key()}/", typed).url == "/"
    assert Client().get(f"/welcome/{welcome_key()}/").status_code == 404
    assert User.objects.get().is_superuser
