"""A whole year, in Chromium. The values after the spring of 1984 are made up."""

import shutil

import pytest
from playwright.sync_api import expect

from goosemgmt.core.figures import about
from tests.helpers.browser import DESKTOP, check_layout, chromium_page, new_site, sign_in
from tests.helpers.browser_entry import COUNT, EXAMPLE, cell, fill, follow, tab, told, watch
from tests.helpers.servers import goosemgmt, migrated_environment
from tests.helpers.service import edit

pytestmark = pytest.mark.slow

PASSWORD = "skein over the marsh"
PEOPLE = {
    "cws": ("CWS", "contributor"),
    "usfws": ("USFWS", "contributor"),
    "analyst": ("CWS", "analyst"),
    "manager": ("USFWS", "manager"),
}
MEMBERS = f"""
from goosemgmt.accounts.services import get_or_create_agency
for name, (agency, role) in {PEOPLE}.items():
    agency = get_or_create_agency(agency)
    user = User.objects.create_user(name, password={PASSWORD!r}, agency=agency)
    Population.objects.get().memberships.create(user=user, role=role)
"""


@pytest.fixture
def people(tmp_path):
    folder = shutil.copytree(EXAMPLE, tmp_path / "folder")
    env = migrated_environment(tmp_path / "home")
    edit(folder / "counts.csv", "spring-photo,1984,225400\n", "")
    edit(folder / "harvest.csv", "usa,1983,40400\n", "")
    goosemgmt(env, "load", folder)
    goosemgmt(env, "shell", "-c", MEMBERS)
    with chromium_page() as first, new_site(tmp_path) as (address, _link):
        pages = [first.context.browser.new_context(viewport=DESKTOP).new_page() for _ in PEOPLE]
        errors = list(map(watch, pages))
        for page, name in zip(pages, PEOPLE, strict=True):
            page.goto(address)
            sign_in(page, name, PASSWORD)
        yield address, *pages
        assert not any(errors)


def enter(page, label, value):
    cell(page, label).fill(value)
    page.get_by_role("button", name="Tick all as final").click()
    fill(page, "Save")
    told(page).to_contain_text("1 added")


def assess(page, population, season):
    page.goto(population)
    fill(page, "Assess now")
    expect(page.locator("#sentence")).to_contain_text(f"For {season}", timeout=90_000)


def test_a_year_runs_from_the_data_to_the_decision_and_into_the_next_advice(people):
    home, cws, usfws, analyst, manager = people
    population = f"{home}populations/greater-snow-goose/"
    for page, label, value in ((cws, COUNT, "225,400"), (usfws, "Harvest: USA", "40,400")):
        follow(page, "Enter your agency’s data")
        enter(page, label, value)
    assess(analyst, population, "1984–85")
    analyst.goto(home)
    follow(analyst, "Put the advice forward")
    fill(analyst, "Put forward", text="The fit is sound.")
    cws.goto(home)
    follow(cws, "Review the advice")
    fill(cws, "Add comment", text="The count was made in good light.")

    manager.goto(home)
    check_layout(manager, "home")
    follow(manager, "Decide on the advice", "What if")
    answer = manager.locator("#answer .sentence")
    manager.get_by_label("Regulation").select_option(label="A harvest that I set")
    expect(answer).to_contain_text("With this harvest")
    manager.get_by_label("Percent young").fill("10")
    expect(manager.locator("#advised")).to_be_visible()
    said = answer.inner_text()
    manager.reload()
    expect(answer).to_have_text(said)
    check_layout(manager, "what-if")
    follow(manager, "Decision table")
    check_layout(manager, "decision-table")
    follow(manager, "Allocation")
    slider = manager.get_by_role("slider")
    slider.press("Home")
    least = about(int(slider.get_attribute("min")))
    expect(answer).to_contain_text(f"About {least} geese in autumn and winter leave")
    follow(manager, "Decide")
    manager.get_by_label("Regulation").select_option("liberal-spring")
    fill(
        manager, "Adopt", **{"hunt-canada": "50,000", "hunt-usa": "30,000", "hunt-spring": "20,000"}
    )
    expect(manager.locator(".faulty")).to_contain_text("say why")
    check_layout(manager, "decide")
    fill(manager, "Adopt", reason="A spring hunt spreads the harvest.")
    expect(manager.locator(".in-force")).to_contain_text("a quota of 100,000 geese")
    fill(manager, "Publish")
    check_layout(manager, "decided")
    visitor = manager.context.browser.new_context(viewport=DESKTOP).new_page()
    visitor.goto(manager.get_by_role("link", name="Its public page").evaluate("a => a.href"))
    expect(visitor.locator("img.chart")).not_to_have_js_property("naturalWidth", 0)
    check_layout(visitor, "public")

    for page, label, value in (
        (cws, "Harvest: Canada", "42,000"),
        (usfws, "Harvest: USA", "26,000"),
    ):
        page.goto(f"{population}seasons/1984/")
        enter(page, label, value)
    follow(manager, "Allocation")
    expect(answer).to_contain_text(
        "harvest of 68,000, the spring quota that remains is about 30,000"
    )
    check_layout(manager, "allocation")

    cws.goto(f"{population}seasons/1985/")
    enter(cws, COUNT, "215,000")
    assess(analyst, population, "1985–86")
    follow(analyst, "Why it changed")
    expect(analyst.locator("#check")).to_contain_text("Under “Liberal with a spring harvest”")
    expect(analyst.locator("#bridge tbody tr")).to_have_count(6, timeout=120_000)
    check_layout(analyst, "why")
    follow(analyst, "Past seasons")
    expect(analyst.get_by_role("row", name="1984–85")).to_contain_text("215,000")
    check_layout(analyst, "by-season")
    tab(analyst, "History")
    expect(analyst.get_by_role("link", name="Decided")).to_be_visible()
