import pytest
from playwright.sync_api import expect

from tests.browser import chromium_page, demo, sign_in

pytestmark = pytest.mark.slow


def test_a_manager_signs_in_to_the_demo_reads_the_advice_and_assesses_again(tmp_path):
    with chromium_page() as page, demo(tmp_path) as (printed, address, password):
        assert address.startswith("http://127.0.0.1:")
        requests, errors = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("response", lambda response: response.status >= 400 and errors.append(response.url))

        page.goto(address)
        sign_in(page, "demo", "wrong")
        expect(page.get_by_role("alert")).to_contain_text("No active account")
        sign_in(page, "demo", password)

        for name in ("Greater Snow Goose", "Mid-continent"):
            page.goto(address)
            page.get_by_role("link", name=name).click()
            assert page.locator("#sentence").inner_text() in " ".join(printed.split())
            expect(page.locator("#options tbody tr")).to_have_count(5)
            expect(page.locator("#options .chosen th")).to_contain_text("Recommended")
            expect(page.locator("#quota")).to_contain_text("Proposed spring hunt")
            expect(page.locator("img.chart")).to_have_count(2)
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            for width, size in ((360, "narrow"), (1100, "wide")):
                page.set_viewport_size({"width": width, "height": 900})
                page.wait_for_function(
                    "size => [...document.querySelectorAll('img.chart')].every(i =>"
                    " i.currentSrc.includes(size) && i.complete && i.naturalWidth)",
                    arg=size,
                )
                assert page.evaluate("document.documentElement.scrollWidth") <= width

        page.get_by_role("button", name="Assess now").click()
        expect(page.locator("#progress progress")).to_be_visible()
        expect(page.locator(".provenance")).to_contain_text("Assessment 3", timeout=90_000)
        expect(page.locator("#progress")).to_have_count(0)

        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
        assert errors == []
        assert all(url.startswith(address) for url in requests)
