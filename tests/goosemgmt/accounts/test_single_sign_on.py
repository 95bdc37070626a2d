import json
from base64 import urlsafe_b64encode
from functools import partial

import pytest
import requests
from django.test import Client
from joserfc.jwk import RSAKey

from goosemgmt.accounts.models import Event, Identity, User
from tests.helpers.identity_provider import (
    CLIENT_ID,
    CLIENT_SECRET,
    identity_provider,
    like_entra,
    like_okta,
    signed,
)
from tests.helpers.pages import Parsed
from tests.helpers.service import client_of, person, send

pytestmark = pytest.mark.lower_bounds


@pytest.fixture
def provider(db, settings, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    person("field", email="Field@example.org")
    with identity_provider() as server:
        server.claims = {"sub": "17", "email": "field@example.org", "email_verified": True}
        ours = {"client_id": CLIENT_ID, "client_secret": CLIENT_SECRET, "name": "Agency login"}
        settings.SINGLE_SIGN_ON = ours | {"issuer": server.issuer}
        yield server


def way_back(client, start="/sign-in/oidc/"):
    return requests.get(client.get(start).url, allow_redirects=False).headers["Location"]


def outcome():
    """Who is signed in, or else why the log says that nobody is."""
    client = Client()
    page = client.get(way_back(client), follow=True)
    if "Sign out" in page.text:
        return page.wsgi_request.user.username
    assert "callout error" in page.text
    return Event.objects.first().facts["why"]


def test_an_invited_person_signs_in_and_arrives_where_they_were_going(provider, client):
    page = client.get("/account/", follow=True).text
    assert "Continue with Agency login" in page
    [start] = [value for _tag, _name, value in Parsed(page).attributes if "/oidc/" in value]
    assert client.get(way_back(client, start)).url == "/account/"
    assert "Field@example.org" in client.get("/account/").text
    assert Event.objects.get().facts == {"way": "single_sign_on"}


def test_it_leads_to_no_other_site(provider, client):
    assert client.get(way_back(client, "/sign-in/oidc/?next=//example.org/")).url == "/"


@pytest.mark.parametrize(
    ("claims", "expected"),
    [
        ({"email_verified": False}, "unverified"),
        ({"email_verified": "false"}, "unverified"),
        ({"email_verified": None}, "unverified"),
        ({"email_verified": None, "xms_edov": True}, "field"),
        ({"email": ""}, "unverified"),
        ({"email": "stranger@example.org"}, "unknown"),
        ({"email": "fıeld@example.org"}, "unknown"),
        ({"iss": "https://example.org"}, "provider"),
        ({"aud": "another client"}, "provider"),
        ({"aud": "another client", "azp": CLIENT_ID}, "provider"),
        ({"exp": 1_000_000}, "provider"),
        ({"nonce": "of another sign-in"}, "provider"),
        ({"sub": None}, "provider"),
    ],
)
def test_only_a_sound_token_with_a_verified_and_invited_address_admits(provider, claims, expected):
    provider.claims |= claims
    assert outcome() == expected
    assert (User.objects.count(), Identity.objects.exists()) == (1, expected == "field")


@pytest.mark.parametrize("like", [like_okta, like_entra])
def test_okta_and_entra_admit_a_verified_address_however_they_spell_it(provider, like):
    for verified in (False, "false", "False", "0", 0, "", None):
        provider.claims, provider.userinfo = like("field@example.org", verified)
        assert outcome() == "unverified", verified
    for verified in (True, "true", "True", "1", 1):
        provider.claims, provider.userinfo = like("field@example.org", verified)
        assert outcome() == "field", verified
        Identity.objects.get().delete()


@pytest.mark.parametrize(
    ("token", "userinfo", "expected"),
    [
        ({}, {"email": "FIELD@example.org"}, "field"),
        ({}, {"sub": "another"}, "unverified"),
        ({}, {"sub": None}, "unverified"),
        ({}, {"email": "other@example.org"}, "unverified"),
        ({}, {"email": None}, "unverified"),
        ({"email": "other@example.org"}, {}, "unverified"),
        ({"email_verified": False}, {}, "unverified"),
        ({"email": None, "xms_edov": "0"}, {}, "unverified"),
        ({"email": None, "email_verified": True}, {"email_verified": False}, "unverified"),
    ],
)
def test_userinfo_vouches_only_for_the_person_and_address_of_the_token(
    provider, token, userinfo, expected
):
    provider.claims, provider.userinfo = like_okta("field@example.org")
    provider.claims |= token
    provider.userinfo |= userinfo
    assert outcome() == expected


def test_a_broken_userinfo_endpoint_stops_only_a_first_sign_in(provider):
    provider.claims, sound = like_okta("field@example.org")
    for provider.userinfo, expected in (
        ("broken", "provider"),
        (sound, "field"),
        ("broken", "field"),
    ):
        assert outcome() == expected


def unsigned(claims):
    parts = (urlsafe_b64encode(json.dumps(p).encode()).decode() for p in ({"alg": "none"}, claims))
    return {"id_token": ".".join(parts).replace("=", "") + "."}


def test_a_token_that_the_provider_did_not_sign_is_refused(provider):
    forged = partial(signed, key=RSAKey.generate_key(2048))
    for provider.signed in (forged, unsigned, lambda claims: {"userinfo": claims}):
        assert outcome() == "provider"


def test_an_address_given_only_on_request_must_be_of_the_same_person(provider):
    provider.userinfo, provider.claims = provider.claims, {"sub": "18"}
    assert outcome() == "unverified"
    provider.claims = {"sub": "17"}
    assert outcome() == "field"


def test_the_way_back_works_once_and_only_in_the_browser_that_set_out(provider, client):
    link, other = way_back(client), Client()
    assert other.get(link).url == "/sign-in/"
    way_back(other)
    assert other.get(link).url == "/sign-in/"
    assert client.get(link).url == "/"
    client.post("/sign-out/")
    assert client.get(link).url == "/sign-in/"


def test_an_account_follows_the_person_and_not_their_address(provider):
    first = dict(provider.claims)
    assert outcome() == "field"
    provider.claims = first | {"email": "renamed@example.org"}
    assert outcome() == "field"
    provider.claims = first | {"sub": "a successor"}
    assert outcome() == "other_identity"

    route = f"/api/v1/users/{User.objects.get().pk}/"
    admin = client_of(person("admin", is_superuser=True))
    send(admin, route, {"is_active": False}, "patch")
    assert outcome() == "deactivated"
    send(admin, route, {"is_active": True}, "patch")
    assert outcome() == "field"


def test_a_provider_that_is_down_or_is_another_leaves_the_password(provider, client):
    provider.issuer += "/other"
    assert "use your password" in client.get("/sign-in/oidc/", follow=True).text
    provider.shutdown()
    provider.server_close()
    assert "use your password" in client.get("/sign-in/oidc/", follow=True).text


def test_it_is_off_until_it_is_set_up(client, db):
    assert "Continue with" not in client.get("/sign-in/").text
    for path in ("/sign-in/oidc/", "/sign-in/oidc/callback/"):
        assert client.get(path).status_code == 404
