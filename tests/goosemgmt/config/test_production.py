"""The settings for a site behind an HTTPS proxy, in real processes."""

import re
import runpy
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing

import pytest
import requests
from django.core.exceptions import ImproperlyConfigured

from goosemgmt.config import security
from tests.helpers.servers import environment, goosemgmt, running, wait_for

pytestmark = pytest.mark.lower_bounds

SITE = "https://geese.example.org"
OIDC = {"OIDC_CLIENT_ID": "a", "OIDC_CLIENT_SECRET": "b"}


@pytest.fixture
def settings_from(monkeypatch):
    def read(**variables):
        for name, value in variables.items():
            monkeypatch.setenv(f"GOOSEMGMT_{name}", str(value))
        return runpy.run_path(security.__file__)

    return read


def test_each_installation_makes_its_own_key_and_trusts_no_proxy(settings_from, tmp_path):
    first, second = (settings_from(HOME=tmp_path / name) for name in "ab")
    assert first["SECRET_KEY"] != second["SECRET_KEY"]
    assert (first["BEHIND_PROXIES"], first["SECURE_SSL_REDIRECT"]) == ({}, False)


@pytest.mark.parametrize(
    ("variables", "named"),
    [
        ({"SITE_URL": SITE, "SECRET_KEY": "change-me"}, "SECRET_KEY"),
        ({"PROXIES": "yes"}, "PROXIES"),
        (OIDC, "OIDC_ISSUER"),
        (OIDC | {"OIDC_ISSUER": "http://login.example.org"}, "OIDC_ISSUER"),
        ({"OIDC_ISSUER": "https://login.example.org", "OIDC_CLIENT_ID": "a"}, "OIDC_CLIENT_SECRET"),
    ],
)
def test_an_unsafe_setting_stops_start_up(settings_from, variables, named):
    with pytest.raises(ImproperlyConfigured, match=f"GOOSEMGMT_{named}"):
        settings_from(**variables)


def test_a_link_in_mail_ignores_the_host_that_was_asked(client, admin_user, settings, mailoutbox):
    settings.PUBLIC_URL, settings.SENDS_MAIL = SITE, True
    client.post("/password/", {"email": admin_user.email}, headers={"Host": "localhost:81"})
    assert f"{SITE}/password/" in mailoutbox[0].body


@pytest.mark.slow
def test_the_deployment_check_is_clean(tmp_path):
    env = environment(tmp_path, GOOSEMGMT_SITE_URL=SITE)
    done = goosemgmt(env, "check", "--deploy", "--fail-level", "WARNING")
    assert "no issues (0 silenced)" in done.stdout


@pytest.mark.slow
def test_two_servers_behind_a_proxy_share_one_count_of_each_callers_guesses(tmp_path, monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    env, pages = environment(tmp_path, GOOSEMGMT_SITE_URL=SITE), []

    def guess(number, caller="192.0.2.1"):
        headers = {  # as a proxy sends them: it adds the caller after whatever the caller wrote
            "Host": "geese.example.org",
            "Origin": SITE,
            "X-Forwarded-For": f"198.51.100.{number}, {caller}",
            "Cookie": "csrftoken=" + "a" * 32,
        }
        typed = {"username": "field", "password": "a guess", "csrfmiddlewaretoken": "a" * 32}
        return requests.post(pages[number % 2], typed, headers=headers)

    with ExitStack() as stack, ThreadPoolExecutor(12) as pool:
        for log in (tmp_path / "first", tmp_path / "second"):
            stack.enter_context(running(["goosemgmt", "serve", "--port", "0"], log, env=env))
            found = wait_for(lambda log=log: re.search(r"http://127.0.0.1:\d+/", log.read_text()))
            pages.append(found[0] + "sign-in/")
        assert sorted(r.status_code for r in pool.map(guess, range(12))) == [200] * 5 + [429] * 7
        other = guess(0, caller="192.0.2.2")
        assert requests.get(pages[0], headers={"Host": "example.org"}).status_code == 400
    assert other.status_code == 200
    assert "max-age=31536000" in other.headers["Strict-Transport-Security"]
    assert "Secure" in other.headers["Set-Cookie"]
    assert "unsafe" not in other.headers["Content-Security-Policy"]
    with closing(sqlite3.connect(tmp_path / "goosemgmt.sqlite3")) as database:
        logged = set(database.execute("SELECT address FROM accounts_event"))
    assert logged == {("192.0.2.1",), ("192.0.2.2",)}
