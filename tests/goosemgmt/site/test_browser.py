import pytest
from playwright.sync_api import expect

from tests.helpers.browser import check_layout, chromium_page, sign_in, wait_until

pytestmark = pytest.mark.slow


def test_a_manager_signs_in_to_the_demo_reads_the_advice_and_assesses_again(demo_site):
    printed, address, password = demo_site
    with chromium_page() as page:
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
            expect(page.locator("img.chart")).to_have_count(4)
            page.evaluate("document.querySelectorAll('details').forEach(d => d.open = true)")
            for width, size in ((360, "narrow"), (1100, "wide")):
                page.set_viewport_size({"width": width, "height": 900})
                wait_until(
                    page,
                    "size => [...document.querySelectorAll('img.chart')].every(i =>"
                    " i.currentSrc.includes(size) && i.complete && i.naturalWidth)",
                    size,
                )
                assert page.evaluate("document.documentElement.scrollWidth") <= width

        page.get_by_role("button", name="Assess now").click()
        expect(page.locator("#progress progress")).to_be_visible()
        expect(page.locator(".provenance")).to_contain_text("Assessment 4", timeout=90_000)
        expect(page.locator("#progress")).to_have_count(0)

        page.get_by_role("button", name="Français").press("Enter")
        expect(page.locator("#sentence")).to_contain_text("1,4 million")
        check_layout(page, "advice-french")
        page.get_by_role("link", name="Saison", exact=True).click()
        check_layout(page, "season-french")
        page.get_by_role("button", name="English").click()
        page.get_by_role("button", name="Sign out").click()
        expect(page.get_by_role("heading", name="Sign in")).to_be_visible()
        assert errors == []
        assert {url[: len(address)] for url in requests} == {address}


def test_an_analyst_asks_each_question_changes_an_input_and_compares_scenarios(demo_site):
    _printed, address, password = demo_site
    with chromium_page() as page:
        errors = []
        page.on("pageerror", lambda error: errors.append(error))
        page.on("response", lambda response: response.status >= 400 and errors.append(response.url))
        population = f"{address}populations/mid-continent/"
        page.goto(population)
        sign_in(page, "demo", password)
        check_layout(page, "advice")
        page.locator("#cross-check").get_by_role("link", name="Rockwell & Ankney").click()
        page.get_by_label("Start from").select_option("paper")
        page.get_by_role("button", name="Load").click()
        expect(page.locator(".sentence")).to_contain_text("1.41 million in each of 7 years")
        page.get_by_label("Autumn flight wanted").fill("90,000,000")
        expect(page.get_by_role("alert")).to_contain_text("cannot be reached in time")
        page.get_by_label("Autumn flight wanted").fill("3,000,000")
        for years in ("5", "10"):
            page.get_by_label("Time in which to get there").fill(years)
            expect(page.locator(".sentence")).to_contain_text(f"in each of {years} years")
            page.reload()
            page.get_by_label("Name of the scenario").fill(f"In {years} years")
            page.get_by_role("button", name="Save").click()
        page.get_by_role("link", name="Scenarios").click()
        check_layout(page, "questions")
        links = page.locator(".questions a").evaluate_all("links => links.map(a => a.href)")
        assert len(links) > 5
        for box in page.get_by_role("checkbox").all():
            box.check()
        page.get_by_role("button", name="Compare those ticked").click()
        expect(page.locator("tr.chosen td")).to_have_text(["5", "10"])
        check_layout(page, "compare")
        for link in links:
            page.goto(link + "?start=paper")
            expect(page.locator("img.chart").first).not_to_have_js_property("naturalWidth", 0)
            check_layout(page, "question-" + link.split("/")[-2])
        page.goto(f"{address}validation/")
        check_layout(page, "validation")
        assert errors == []
