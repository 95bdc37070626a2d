"""A grid's typing outlives a sign-in, and its limits lose nothing. The values are made up."""

import re
import sqlite3
from contextlib import closing
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.goosemgmt.monitoring.test_browser_entry import (
    COUNT,
    EXAMPLE,
    HARVEST,
    PASSWORD,
    cell,
    fill,
    paste,
    told,
)
from tests.helpers.browser import DESKTOP, check_layout, chromium_page, sign_in
from tests.helpers.identity_provider import CLIENT_ID, CLIENT_SECRET, identity_provider
from tests.helpers.servers import Server, free_port, goosemgmt, listening, migrated_environment
from tests.helpers.service import PAGE

pytestmark = pytest.mark.slow

PEOPLE = f"""
from pathlib import Path
from django.contrib.auth.hashers import PBKDF2PasswordHasher
from goosemgmt.site.folders.loading import load_folder
load_folder(Path({str(EXAMPLE)!r}))
password = PBKDF2PasswordHasher().encode({PASSWORD!r}, "salt")
for name in ("ann", "bob"):
    User.objects.create(
        username=name, email=f"{{name}}@example.org", password=password, is_superuser=True
    )
"""


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    home, port = tmp_path_factory.mktemp("drafts") / "home", free_port()
    env = migrated_environment(home)
    goosemgmt(env, "shell", "-c", PEOPLE)
    with identity_provider() as provider:
        provider.claims = {"sub": "17", "email": "ann@example.org", "email_verified": True}
        env |= {
            "GOOSEMGMT_OIDC_ISSUER": provider.issuer,
            "GOOSEMGMT_OIDC_CLIENT_ID": CLIENT_ID,
            "GOOSEMGMT_OIDC_CLIENT_SECRET": CLIENT_SECRET,
            "no_proxy": "127.0.0.1",
        }

        def sql(statement):
            with closing(sqlite3.connect(home / "goosemgmt.sqlite3")) as database, database:
                return database.execute(statement).fetchall()

        command = ["goosemgmt", "serve", "--port", str(port)]
        with Server(command, home / "log", lambda: listening(port), env=env):
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}", sql=sql)


@pytest.fixture
def page(site):
    site.sql("UPDATE accounts_user SET language = 'en'")
    with chromium_page() as page:
        errors = []
        page.on("pageerror", errors.append)
        page.on("dialog", lambda dialog: dialog.accept())
        page.goto(site.url)
        by_single_sign_on(page)
        yield page
        assert errors == []


def by_single_sign_on(page):
    page.locator("a.provider").click()
    expect(page.locator(".me")).to_have_text("ann")


def save_too_late(site, page):
    site.sql("UPDATE django_session SET expire_date = '2000-01-01'")
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_role("heading", name="Sign in")).to_be_visible()


def drafts(page):
    page.wait_for_load_state()
    return page.evaluate("localStorage.length + sessionStorage.length")


def values(site, season):
    chosen = f"current AND season = {season} ORDER BY value"
    return [value for (value,) in site.sql(f"SELECT value FROM monitoring_datum WHERE {chosen}")]


def test_a_season_comes_back_unsaved_and_meets_a_colleagues_change(site, page):
    page.goto(f"{site.url}{PAGE}seasons/1985/")
    cell(page, COUNT).fill("260,000")
    cell(page, COUNT, "note").fill("<b>Clear</b> sky")
    cell(page, COUNT, "final").check()
    cell(page, "Regulation").select_option("liberal")
    save_too_late(site, page)

    bob = page.context.browser.new_context(viewport=DESKTOP).new_page()
    bob.goto(f"{site.url}{PAGE}seasons/1985/")
    sign_in(bob, "bob", PASSWORD)
    cell(bob, COUNT).fill("255000")
    cell(bob, HARVEST).fill("40000")
    fill(bob, "Save")
    told(bob).to_contain_text("2 added")

    sign_in(page, "ann", PASSWORD)
    expect(page.locator(".draft")).to_contain_text("What you typed is back")
    expect(cell(page, COUNT)).to_have_value("260,000")
    expect(cell(page, COUNT, "note")).to_have_value("<b>Clear</b> sky")
    expect(cell(page, COUNT, "final")).to_be_checked()
    expect(cell(page, "Regulation")).to_have_value("liberal")
    expect(cell(page, HARVEST)).to_have_value("40,000")
    check_layout(page, "season-draft")
    fill(page, "Save")
    expect(page.locator(".remarks")).to_contain_text(re.compile("bob.*255,000", re.S))
    assert values(site, 1985) == [40000, 255000]
    fill(page, "Save")
    told(page).to_contain_text("1 added, 1 changed")
    assert values(site, 1985) == [None, 40000, 260000]
    assert drafts(page) == 0


def test_a_series_comes_back_after_a_sign_in_in_another_tab_and_in_french(site, page):
    page.goto(f"{site.url}{PAGE}data/series/?table=harvest&source=canada")
    cell(page, "1984").fill("41,000")
    site.sql("UPDATE django_session SET expire_date = '2000-01-01'")
    other = page.context.new_page()
    other.goto(site.url)
    other.get_by_role("button", name="Français").click()
    by_single_sign_on(other)
    fill(page, "Save")
    expect(page.locator(".draft a")).to_contain_text("Harvest: Canada")
    check_layout(page, "draft-refused-fr")
    page.locator(".draft a").click()
    expect(cell(page, "1984")).to_have_value("41 000")
    check_layout(page, "series-draft-fr")
    page.locator(".draft button").click()
    expect(cell(page, "1984")).to_have_value("")
    assert (drafts(page), 41000 in values(site, 1984)) == (0, False)


def test_a_query_that_was_answered_is_not_put_again(site, page):
    page.goto(f"{site.url}{PAGE}seasons/1988/")
    cell(page, HARVEST).fill("0")
    fill(page, "Save")
    cell(page, HARVEST, "note").fill("No permits were sold")
    save_too_late(site, page)
    by_single_sign_on(page)
    fill(page, "Save")
    told(page).to_contain_text("1 added")


def test_a_draft_outlives_single_sign_on_but_not_a_sign_out_or_another_user(site, page):
    for leave in ("sign out", "expire"):
        page.goto(f"{site.url}{PAGE}seasons/1987/")
        cell(page, COUNT).fill("270000")
        save_too_late(site, page)
        assert "270000" not in page.content()
        if leave == "expire":
            sign_in(page, "bob", PASSWORD)
        else:
            by_single_sign_on(page)
            expect(cell(page, COUNT)).to_have_value("270000")
            fill(page, "Sign out")
            expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
            assert drafts(page) == 0
            by_single_sign_on(page)
    expect(page.locator(".me")).to_have_text("bob")
    assert drafts(page) == 0
    expect(cell(page, COUNT)).to_have_value("")


def test_a_long_form_comes_back_and_so_does_a_row_that_has_gone(site, page):
    page.goto(f"{site.url}{PAGE}setup/surveys/autumn-flocks/")
    page.locator("[name=regions]").fill("North\nSouth")
    page.locator("[name=reason]").fill("Two crews")
    save_too_late(site, page)
    by_single_sign_on(page)
    expect(page.locator("[name=regions]")).to_have_value("North\nSouth")
    fill(page, "Save")
    told(page).to_contain_text("The set-up was saved")

    page.goto(f"{site.url}{PAGE}seasons/1988/")
    page.locator("summary").click()
    cell(page, "Count: Quebec autumn flocks, North").fill("1234")
    save_too_late(site, page)
    site.sql("UPDATE populations_survey SET regions = '[]'")
    by_single_sign_on(page)
    expect(page.locator(".draft li")).to_have_text(re.compile("North: birds — 1234"))


def test_a_query_is_answered_by_its_button_and_never_by_enter(site, page):
    page.goto(f"{site.url}{PAGE}seasons/1989/")
    cell(page, "Percent young").fill("1.4")
    cell(page, HARVEST).fill("0")
    fill(page, "Save")
    expect(page.locator(".remarks .query")).to_have_count(2)
    check_layout(page, "season-queries")
    cell(page, HARVEST).fill("")
    page.locator("[name=reason]").press("Enter")
    expect(page.locator(".remarks .query")).to_have_count(1)
    assert values(site, 1989) == []
    fill(page, "Save as 58.33% young")
    told(page).to_contain_text("1 added")
    assert values(site, 1989) == [58.33]


def test_too_much_is_refused_and_the_cells_keep_what_they_had(site, page):
    page.goto(f"{site.url}{PAGE}seasons/1990/")
    cell(page, COUNT).fill("280000")
    for text in ("1\t2\n" * 250_000, "1" + "\n" * 500_000 + "2"):
        page.locator("#told").evaluate("told => (told.textContent = '')")
        paste(page, cell(page, COUNT), text)
        expect(page.locator("#told")).to_contain_text("at most 1,000 rows")
    page.locator("#grid").evaluate(
        "form => (form.querySelector('[name=row]').value += '€'.repeat(12e5))"
    )
    fill(page, "Save")
    expect(page.locator("#told")).to_contain_text("over 10 MB")
    expect(cell(page, COUNT)).to_have_value("280000")
    assert drafts(page) == 0
