"""A site used from its first page, in Chromium. Values that no example has are made up."""

import re

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import DESKTOP, check_layout, chromium_page, new_site
from tests.helpers.browser_entry import (
    COUNT,
    EXAMPLE,
    HARVEST,
    PASSWORD,
    cell,
    fill,
    follow,
    paste,
    tab,
    told,
    watch,
)
from tests.helpers.servers import goosemgmt, migrated_environment

pytestmark = pytest.mark.slow


def welcome(page, link):
    page.goto(link)
    check_layout(page, "welcome")
    names = {"name": "Test Administrator", "email": "admin@example.org", "agency_name": "CWS"}
    fill(page, "Make my account", **names, password1=PASSWORD, password2=PASSWORD)


def test_an_empty_site_gets_to_its_first_advice_with_no_shell(tmp_path):
    with chromium_page() as page, new_site(tmp_path) as (address, link):
        errors = watch(page)
        welcome(page, link)
        check_layout(page, "home-empty")
        page.get_by_role("button", name="Set up a population").click()
        fill(
            page,
            "Set up",
            name="Trial geese",
            survey_name="Spring count",
            low="220,000",
            high="180 000",
        )
        expect(page.locator(".faulty")).to_contain_text("above the objective's high end")
        check_layout(page, "new-population")
        fill(page, "Set up", low="180,000", high="220,000")
        for name, agency, timing in (("Canada", "CWS", "autumn"), ("USA", "USFWS", "winter")):
            follow(page, "Add a hunt")
            check_layout(page, "hunt")
            fill(page, "Save", name=name, agency=agency, timing=timing)
        follow(page, "Set the shares")
        fill(page, "Save", **{"share-canada": "60", "share-usa": "40"})
        check_layout(page, "setup")
        follow(page, "Each prior, with its source")
        check_layout(page, "priors")
        follow(page, "Birds killed that are retrieved")
        check_layout(page, "prior")
        fill(page, "Save", low="75", high="85", source="An illustration")
        expect(page.locator("tr", has_text="Set by an analyst")).to_contain_text("75 to 85")

        tab(page, "Set-up")
        follow(page, "or type or paste the counts")
        rows = [line.split(",")[1:3] for line in (EXAMPLE / "counts.csv").read_text().splitlines()]
        block = "\r\n".join(map("\t".join, rows))
        paste(page, page.locator("[data-role=value]").first, block)
        expect(page.locator("#told")).to_contain_text("1969 is not on this page")
        fill(page, "Show", **{"from": "1969"})
        for text, refusal in (
            ("no survey\n41000\n43000", "“no survey” is not a number"),
            ("1970\t41000\n1971\t43000\nMean\t42000", "is called “Mean”"),
            ("Year\tEast\tWest\n1970\t41000\t43000", "the column “West”"),
        ):
            paste(page, page.locator("[data-role=value]").first, text)
            expect(page.locator("#told")).to_contain_text(refusal)
        paste(page, page.locator("[data-role=value]").first, block)
        expect(page.locator("#told")).to_contain_text("Pasted into 16 rows")
        page.get_by_role("button", name="Tick all as final").click()
        fill(page, "Save")
        told(page).to_contain_text("16 added")
        expect(cell(page, "1984")).to_have_value("225,400")

        tab(page, "Files")
        page.get_by_label("File", exact=True).set_input_files(EXAMPLE / "harvest.csv")
        fill(page, "Upload and preview")
        fill(page, "Import")
        told(page).to_contain_text("24 added")
        tab(page, "Advice")
        check_layout(page, "no-advice")
        fill(page, "Assess now")
        expect(page.locator("#sentence")).to_contain_text("For 1984–85", timeout=90_000)

        page.goto(f"{address}api/v1/")
        expect(page.get_by_text("/api/v1/populations/{slug}/counts/").first).to_be_visible(
            timeout=30_000
        )
        assert errors == []


@pytest.fixture
def pages(tmp_path):
    """The example, as its administrator and as a contributor whom they have invited."""
    goosemgmt(migrated_environment(tmp_path / "home"), "load", EXAMPLE)
    with chromium_page() as admin, new_site(tmp_path) as (address, link):
        page = admin.context.browser.new_context(viewport=DESKTOP).new_page()
        errors = [watch(admin), watch(page)]
        welcome(admin, link)
        follow(admin, "Administration")
        admin.get_by_role("button", name="Invite someone").click()
        fill(admin, "Invite", name="Test Contributor", email="field@example.org", agency="CWS")
        check_layout(admin, "link")
        page.goto(admin.locator("#link").inner_text())
        check_layout(page, "set-password")
        fill(page, "Save and sign in", new_password1=PASSWORD, new_password2=PASSWORD)
        admin.goto(f"{address}populations/greater-snow-goose/people/")
        fill(admin, "Save", user="Test Contributor (CWS)", role="contributor")
        check_layout(admin, "members")
        page.goto(address)
        follow(page, "This season’s data")
        yield admin, page
        assert errors == [[], []]


def test_a_season_is_entered_by_keyboard_queried_contested_and_corrected(pages):
    admin, page = pages
    follow(page, "1985–86")
    expect(page.locator("#summary")).to_contain_text("CWS (3); USFWS (1)")
    expect(cell(page, "Harvest: U")).to_have_count(0)
    cell(page, COUNT).focus()
    for text, key in (
        ("2 600 000", "Enter"),
        ("130", "ArrowRight"),
        ("900", "ArrowDown"),
        ("2,500", "Tab"),
    ):
        page.keyboard.type(text)
        page.keyboard.press(key)
    paste(page, cell(page, COUNT), "Mexico\t5\n")
    expect(page.locator("#told")).to_contain_text("is called “Mexico”")
    paste(page, cell(page, HARVEST), "1985\t44000")
    expect(page.locator("#told")).to_contain_text("looks like years")
    paste(page, cell(page, COUNT), "Hunt\tHarvest\ncanada\t24,000\n")
    fill(page, "Save")
    expect(page.locator(".remarks .error")).to_contain_text("over 100 percent")
    expect(page.locator(".remarks .query")).to_contain_text("12 times the count of 1984")
    check_layout(page, "season-refused")
    cell(page, "Percent young").fill("25,5")
    cell(page, COUNT).fill("260000")
    fill(page, "Save")
    told(page).to_contain_text("3 added")
    expect(cell(page, HARVEST, "se")).to_have_value("2,500")
    expect(page.locator("#summary")).to_contain_text("3 provisional")
    check_layout(page, "season")

    admin.goto(page.url)
    cell(admin, COUNT).fill("261000")
    cell(page, COUNT).fill("262000")
    fill(admin, "Save")
    fill(page, "Save")
    expect(page.locator(".remarks")).to_contain_text(
        re.compile("Test Administrator.*261,000", re.S)
    )
    check_layout(page, "season-conflict")
    fill(page, "Save")
    follow(page, re.compile("^history$"))
    expect(page.locator("tbody .figure")).to_have_text(["262,000", "261,000", "260,000"])
    page.get_by_role("button", name="Restore").first.click()
    expect(page.locator(".chosen .figure")).to_have_text("261,000")

    admin.goto(page.url)
    check_layout(admin, "datum")
    fill(admin, "Leave it out", left_out="Fog over half of the estuary")
    follow(admin, "Its series")
    expect(admin.locator("img.chart")).not_to_have_js_property("naturalWidth", 0)
    check_layout(admin, "series")
    tab(admin, "Series")
    check_layout(admin, "all-series")
    follow(admin, "Administration")
    check_layout(admin, "people")
    follow(admin, "Test Administrator")
    fill(admin, "Make a token", name="R scripts")
    check_layout(admin, "account")


def test_a_file_is_previewed_corrected_imported_and_undone(pages, tmp_path):
    _admin, page = pages
    file = tmp_path / "bilan 1986.csv"
    lines = [
        f"{bird};{year};{n};2,5"
        for year, n in ((1983, "50,1"), (1985, "24,0"), (1986, "11,5"))
        for bird in ("Oie", "Bernache")
    ]
    file.write_text(
        "\n".join(["Bilan annuel", "", "Espèce;Saison;Gibier;Erreur type", *lines]), "cp1252"
    )
    tab(page, "Files")
    check_layout(page, "files")
    page.get_by_label("File", exact=True).set_input_files(file)
    fill(page, "Upload and preview")
    expect(page.get_by_role("button", name="Import")).to_have_count(0)
    check_layout(page, "preview-unclear")
    fill(page, "Read it again", table="harvest")
    page.get_by_label("What “Gibier” is").select_option("value")
    page.get_by_label("Rows to read: Espèce", exact=True).get_by_text("All rows").click()
    page.get_by_label("Rows to read: Espèce: Oie").check()
    fill(page, "Read it again")
    page.get_by_label("Hunt: Gibier").select_option("canada")
    page.get_by_label("Unit: Gibier").select_option("thousands")
    fill(page, "Read it again")
    expect(page.locator("#verdict")).to_contain_text("2 new, 1 changed and 0 unchanged")
    expect(page.locator("#rows tbody")).to_contain_text(re.compile("50,100.*SE 2,500", re.S))
    check_layout(page, "preview")
    fill(page, "Import")
    expect(page.locator(".faulty")).to_contain_text("Say why")
    fill(page, "Import", reason="Revised by the survey office")
    told(page).to_contain_text("2 added, 1 changed")
    page.get_by_text("Undo this change").click()
    check_layout(page, "change")
    fill(page, "Undo")
    told(page).to_contain_text("was undone")
    tab(page, "History")
    expect(page.locator("tbody tr").first).to_contain_text(re.compile("1 changed.*2 removed", re.S))
    check_layout(page, "history")


def test_a_large_file_shows_its_progress_and_then_its_preview(pages, tmp_path):
    _admin, page = pages
    file = tmp_path / "large.csv"
    file.write_text("hunt,year,harvest\ncanada,1987,30000\n" + "# a long note\n" * 30_000, "utf-8")
    tab(page, "Files")
    page.get_by_label("File", exact=True).set_input_files(file)
    fill(page, "Upload and preview")
    expect(page.locator("#verdict")).to_contain_text("1 new", timeout=90_000)
    page.get_by_role("button", name="Import").click()
    told(page).to_contain_text("1 added", timeout=90_000)
    tab(page, "Jobs")
    expect(page.get_by_text("Import of a large file")).to_have_count(2)
