"""The content security policy, as Chromium enforces it."""

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import FETCHED, chromium_page, serve_fetched

pytestmark = pytest.mark.slow


def test_a_script_slipped_into_a_page_does_not_run_and_fails_the_browser_test(client, db):
    sent = client.get("/sign-in/")
    sent.content = sent.text.replace("</h1>", "</h1><script>document.title = 'ran'</script>")

    def visit():
        with chromium_page() as page:
            serve_fetched(page, {"/sign-in/": sent})
            page.goto(f"{FETCHED}/sign-in/")
            expect(page).to_have_title("Sign in · goosemgmt")

    with pytest.raises(AssertionError, match="Content Security Policy"):
        visit()
