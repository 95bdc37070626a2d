"""The built manual, as the site serves it. `make test` builds it first."""

import pkgutil
import re

import pytest
from django.urls import get_resolver
from playwright.sync_api import expect

from goosemgmt.site.templatetags.manual import ROUTES_BY_PAGE
from tests.helpers.browser import check_layout, chromium_page, new_site
from tests.helpers.needs import ROOT


def test_each_help_link_joins_a_route_to_a_page_of_the_manual():
    resolver = get_resolver()
    routes = {*resolver.reverse_dict, *resolver.namespace_dict["api"][1].reverse_dict}
    assert set(" ".join(ROUTES_BY_PAGE.values()).split()) <= routes
    assert [page for page in ROUTES_BY_PAGE if not (ROOT / f"docs/{page}.md").exists()] == []


def test_the_readme_and_the_contributors_guide_link_only_to_what_exists():
    text = "".join((ROOT / name).read_text("utf-8") for name in ("README.md", "CONTRIBUTING.md"))
    links = re.findall(r"\]\(([^)#:]+)[)#]", text)
    assert len(links) > 20
    assert [link for link in links if not (ROOT / link).exists()] == []


def test_each_file_and_function_that_the_developers_pages_name_exists():
    text = "".join(page.read_text("utf-8") for page in (ROOT / "docs/development").iterdir())
    files = re.findall(r"`((?:goosemgmt|modelling|tests|tools)/[\w./]+)`", text)
    names = re.findall(r"`((?:goosemgmt|modelling)\.[a-zA-Z_.]+)`", text)
    assert min(len(files), len(names)) > 10
    assert [file for file in files if not (ROOT / file).exists()] == []
    for name in names:
        pkgutil.resolve_name(name)


@pytest.mark.slow
def test_help_leads_to_a_manual_that_can_be_searched_with_no_internet(tmp_path, settings):
    assert settings.MANUAL_ROOT.exists(), "Run `make manual` first."
    with new_site(tmp_path) as (address, welcome), chromium_page() as page:
        asked, failed = [], []
        page.context.on("request", lambda request: asked.append(request.url))
        page.context.on("response", lambda answer: answer.ok or failed.append(answer.url))
        page.goto(welcome)
        page.get_by_role("link", name="Help").click()
        expect(page.get_by_role("heading", level=1)).to_contain_text("from an empty site")

        page.get_by_role("textbox", name="Search").press_sequentially("crippling loss", delay=30)
        page.locator('.md-search-result a[href$="#crippling-loss"]').click(timeout=60_000)
        expect(page.locator("#crippling-loss ~ .equation mfrac").first).to_be_visible()
        page.emulate_media(reduced_motion="reduce")  # or its search box is caught shrinking
        check_layout(page, "manual")
        assert all(url.startswith(address) for url in asked)
        assert failed == []
