"""The pages that no other browser test checks, so that between them they check every page."""

import os
import re
from urllib.parse import urlsplit

import pytest
from django.urls import Resolver404, resolve
from playwright.sync_api import expect

from tests.helpers.browser import FETCHED, check_layout, chromium_page, serve_fetched
from tests.helpers.needs import ROOT
from tests.helpers.pages import Parsed, pages, reader

pytestmark = pytest.mark.slow

SOURCES = "".join(path.read_text("utf-8") for path in (ROOT / "tests").rglob("test_browser*.py"))
CHECKED = {"question", *re.findall(r'check_layout\(\w+, "([\w-]+)"\)', SOURCES)}


def route_of(path):
    try:
        return resolve(urlsplit(path).path).view_name
    except Resolver404:
        return "not-found"


def test_the_other_pages_are_accessible_in_french_and_by_keyboard(people, ids):
    pictured = os.environ.get("SCREENSHOTS")
    found = dict(
        pages(people["admin"], "fr", ids, lambda p: pictured or route_of(p) not in CHECKED)
    )
    assert {"/sign-in/", "/nowhere/"} <= found.keys()
    client, served = reader(people["admin"], "fr"), dict(found)
    if pictured:
        images = {src for r in found.values() for src in Parsed(r.text).images}
        served |= {src: client.get(src) for src in images if not src.startswith("/static/")}

    with chromium_page() as page:
        serve_fetched(page, served)
        for number, path in enumerate(found):
            page.goto(FETCHED + path)
            check_layout(page, f"fr-{number:02}-{route_of(path)}")

        page.goto(f"{FETCHED}/nowhere/")
        page.keyboard.press("Tab")
        expect(page.get_by_role("link", name="Passer au contenu")).to_be_in_viewport()
        page.keyboard.press("Enter")
        page.keyboard.press("Tab")
        expect(page.locator("main :focus")).to_have_css("outline-style", "solid")
        page.emulate_media(media="print")
        expect(page.get_by_role("banner")).to_be_hidden()

        page.evaluate("document.querySelector('h1').style.color = '#ccc'")
        with pytest.raises(AssertionError, match="color-contrast"):
            check_layout(page, "faint")
