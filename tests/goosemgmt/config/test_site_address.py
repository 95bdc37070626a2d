"""Every link that the site prints, mails or redirects to can be followed."""

import re
import runpy
from contextlib import ExitStack

import pytest
import requests

from goosemgmt.config import settings as settings_module
from goosemgmt.core import addresses
from tests.helpers.identity_provider import CLIENT_ID, CLIENT_SECRET, identity_provider, like_okta
from tests.helpers.servers import Server, free_port, migrated_environment, wait_for
from tests.helpers.tls_proxy import tls_proxy

PASSWORD = "skein over the marsh"
FIRST = {"name": "First", "email": "first@example.org", "agency_name": "CWS"}


@pytest.mark.parametrize(
    ("variables", "expected"),
    [
        ({}, "http://127.0.0.1:8000"),
        ({"GOOSEMGMT_PORT": "9001"}, "http://127.0.0.1:9001"),
        ({"GOOSEMGMT_HOST": "0.0.0.0"}, "http://127.0.0.1:8000"),
        ({"GOOSEMGMT_HOST": "::"}, "http://[::1]:8000"),
        ({"GOOSEMGMT_HOST": "192.0.2.5"}, "http://192.0.2.5:8000"),
    ],
)
def test_with_no_address_set_links_lead_to_where_the_site_listens(monkeypatch, variables, expected):
    for name in ("GOOSEMGMT_PORT", "GOOSEMGMT_HOST"):
        monkeypatch.setenv(name, variables.get(name, ""))
    assert runpy.run_path(settings_module.__file__)["SITE_URL"] == expected


def test_with_https_and_no_address_set_links_lead_to_the_first_allowed_host(monkeypatch):
    monkeypatch.setenv("GOOSEMGMT_ALLOWED_HOSTS", "*, geese.example.org")
    assert addresses.default_site_url("0.0.0.0", 8000, https=True) == "https://geese.example.org"


def browser(certificate):
    session = requests.Session()
    session.trust_env, session.verify = False, certificate
    return session


def submit(session, address, **typed):
    """As a browser does, which names the page's origin."""
    page = session.get(address)
    token = re.search(r'name="csrfmiddlewaretoken" value="(\w+)"', page.text)[1]
    origin = {"Origin": re.match(r"\w+://[^/]+", page.url)[0]}
    return session.post(page.url, typed | {"csrfmiddlewaretoken": token}, headers=origin)


def welcome_link(server):
    return wait_for(lambda: re.search(r"(\S+/welcome/\S+)\n", server.log.read_text()))[1]


@pytest.mark.slow
def test_behind_a_tls_proxy_each_link_leads_through_it(tmp_path):
    port = free_port()
    with ExitStack() as stack:
        site, certificate = stack.enter_context(tls_proxy(port, tmp_path))
        provider = stack.enter_context(identity_provider())
        env = migrated_environment(tmp_path / "home") | {
            "GOOSEMGMT_PORT": str(port),
            "GOOSEMGMT_SITE_URL": site,
            "GOOSEMGMT_OIDC_ISSUER": provider.issuer,
            "GOOSEMGMT_OIDC_CLIENT_ID": CLIENT_ID,
            "GOOSEMGMT_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "no_proxy": "127.0.0.1",
        }
        server = stack.enter_context(Server(["goosemgmt", "serve"], tmp_path / "log", env=env))
        admin, invited, by_provider = (browser(certificate) for _ in range(3))

        link = welcome_link(server)
        assert link.startswith(f"{site}/welcome/")
        home = submit(admin, link, **FIRST, password1=PASSWORD, password2=PASSWORD)
        assert (home.url, "Sign out" in home.text) == (f"{site}/", True)

        page = submit(admin, f"{site}/people/new/", name="Field", email="field@example.org")
        link = re.search(r'class="secret">([^<]+)', page.text)[1]
        home = submit(invited, link, new_password1=PASSWORD, new_password2=PASSWORD)
        assert (home.url, "Sign out" in home.text) == (f"{site}/", True)

        provider.claims, provider.userinfo = like_okta("field@example.org")
        account = by_provider.get(f"{site}/sign-in/oidc/?next=/account")
        assert (account.url, "field@example.org" in account.text) == (f"{site}/account/", True)

        following = admin.get(f"{site}/api/v1/users/?page_size=1").json()["next"]
        assert following.startswith(site)
        assert len(admin.get(following).json()["results"]) == 1
