import pytest
from playwright.sync_api import expect

from tests.helpers.band_files import as_text, banding_row, encounter_row, event_row
from tests.helpers.browser import check_layout, chromium_page, sign_in

pytestmark = pytest.mark.slow


def test_an_analyst_reads_the_simulated_study_and_imports_an_export(demo_site, tmp_path):
    _printed, address, password = demo_site
    with chromium_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("response", lambda response: response.status >= 400 and errors.append(response.url))
        page.goto(address)
        sign_in(page, "demo", password)
        page.get_by_role("link", name="Simulated banding study").click()
        page.get_by_role("link", name="Banding", exact=True).click()
        expect(page.locator("#causes")).to_contain_text("live recaptures", timeout=120_000)
        expect(page.locator("img.chart")).to_have_count(6)
        for chart in page.locator("img.chart").all():
            expect(chart).not_to_have_js_property("naturalWidth", 0, timeout=30_000)
        check_layout(page, "banding")
        page.locator("#models tbody a").nth(1).click()
        expect(page.locator("#models tbody tr").nth(1)).to_have_class("chosen")
        page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
        check_layout(page, "banding-open")
        page.get_by_role("link", name="Recoveries", exact=True).click()
        expect(page.get_by_role("row", name="2009").first).to_contain_text("–")
        check_layout(page, "band-table")

        page.goto(f"{address}populations/greater-snow-goose/banding/")
        check_layout(page, "banding-empty")
        page.get_by_role("link", name="Import band records").click()
        met = [encounter_row(band, 1980 + band % 3) for band in range(1, 40)]
        exports = {
            "bandings.csv": [banding_row(), banding_row(80, **{"sp._num.": 1690})],
            "encounters.csv": [*met, encounter_row(1, 1982)],
        }
        for name, rows in exports.items():
            (tmp_path / name).write_text(as_text(rows))
            page.get_by_label("File").set_input_files(tmp_path / name)
            page.get_by_role("button", name="Upload and preview").click()
            expect(page.locator("#verdict")).to_be_visible(timeout=60_000)
            check_layout(page, "band-preview")
            page.get_by_role("button", name="Import").click()
        expect(page.locator("#warnings")).to_contain_text("several species")
        page.get_by_role("link", name="Change the selection").click()
        page.get_by_label("Code 1699").check()
        page.get_by_text("Month of recovery").click()
        page.get_by_label("Reason for this change").fill("Greater Snow Geese only")
        check_layout(page, "band-settings")
        page.get_by_role("button", name="Save").click()
        expect(page.get_by_role("row", name="Counted")).to_contain_text("1,000")
        check_layout(page, "band-records")
        page.get_by_role("link", name="Estimates").click()
        expect(page.locator("#direct")).to_contain_text("1.3%", timeout=60_000)
        check_layout(page, "banding-thin")

        page.get_by_role("link", name="Records", exact=True).click()
        rows = [*map(event_row, range(1, 51)), event_row(99) | {"BAND_STATUS": 1}]
        rows += [event_row(band, 1979 + band, 10, 1, "US-NJ", "01", "05") for band in (1, 2)]
        (tmp_path / "release.csv").write_text(as_text(rows))
        page.get_by_label("File").set_input_files(tmp_path / "release.csv")
        page.get_by_role("button", name="Upload and preview").click()
        expect(page.locator("#warnings")).to_contain_text("such as replacements", timeout=60_000)
        expect(page.get_by_role("row", name="Birds banded 50", exact=True)).to_be_visible()
        check_layout(page, "band-preview-release")
        assert errors == []
