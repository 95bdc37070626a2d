import re
from html import unescape

from django.test import Client

from goosemgmt.accounts.models import Event, Token, User
from tests.helpers.passwords import PASSWORD, choose_password, signs_in
from tests.helpers.service import API, client_of, output, person, send


def test_an_accounts_whole_life_is_in_the_log_with_no_secret(population, signed_in):
    admin = client_of(person("admin", is_superuser=True))
    invited = send(admin, "/api/v1/users/", {"email": "field@example.org"}).json()
    choose_password(invited["link"])
    signs_in("a wrong one")
    signs_in("field", username=PASSWORD)
    member = API + "members/field@example.org/"
    for role in ("viewer", "viewer", "analyst"):
        send(signed_in, member, {"role": role}, "put")
    own = Client(REMOTE_ADDR="192.0.2.1")
    own.post("/sign-in/", {"username": "field@example.org", "password": PASSWORD})
    secret = re.search(r"goose_[\w-]+", own.post("/account/", {"name": "R"}).text)[0]
    send(own, "/api/v1/populations/", send(own, API, method="get").json() | {"slug": "second"})
    own.post("/sign-out/")
    signed_in.delete(member)
    for change in ({"is_administrator": True}, {"name": "Renamed"}, {"is_active": False}):
        send(admin, f"/api/v1/users/{invited['id']}/", change, "patch")

    log = admin.get("/api/v1/audit/")
    events = log.json()["results"][::-1]
    assert [(e["kind"], (e["by"] or "").partition("@")[0]) for e in events] == [
        ("account_made", "admin"),
        ("password_link", "admin"),
        ("password_set", "field"),
        ("signed_in", "field"),
        ("refused", ""),
        ("refused", ""),
        ("role_changed", "manager"),
        ("role_changed", "manager"),
        ("signed_in", "field"),
        ("token_made", "field"),
        ("role_changed", "field"),
        ("signed_out", "field"),
        ("role_changed", "manager"),
        ("account_changed", "admin"),
        ("account_changed", "admin"),
        ("token_revoked", "admin"),
    ]
    assert events[7]["facts"] == {"population": population.slug, "role": ["viewer", "analyst"]}
    assert events[8]["address"] == "192.0.2.1"
    for hidden in (PASSWORD, "a wrong one", secret, invited["link"].split("/")[-2]):
        assert hidden not in log.text
    assert not Token.objects.exists()

    page = unescape(admin.get("/audit/").text)
    for line in ("Viewer → Analyst", "Administrator: no → yes", "Wrong password", "Only read"):
        assert line in page
    manager = User.objects.get(username="manager")
    for query, rows in (("kind=refused", 2), (f"user={manager.pk}", 3), ("user=x&kind=y", 16)):
        assert admin.get(f"/audit/?{query}").text.count('scope="row"') == rows


def test_a_command_on_the_server_is_logged_as_such(db):
    output("add_user", "first")
    made = Event.objects.get(kind="account_made")
    assert made.facts == {"changes": {"is_administrator": [False, True]}}
    assert "A command on the server" in client_of(made.user).get("/audit/").text
