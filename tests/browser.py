"""The demo, served by its own command, and a Chromium to look at it with."""

import re
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.needs import program
from tests.servers import environment, running, wait_for


@contextmanager
def demo(folder):
    """Yields what it printed, its address and its password."""
    log = folder / "demo.log"
    with running(
        ["goosemgmt", "demo", "--port", "0"], log, env=environment(folder / "home")
    ) as process:
        wait_for(lambda: "Password: " in log.read_text() or process.poll() is not None)
        printed = log.read_text()
        yield (
            printed,
            re.search(r"http://\S+", printed)[0],
            re.search(r"Password: (\S+)", printed)[1],
        )


@contextmanager
def chromium_page():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        yield browser.new_page(viewport={"width": 1100, "height": 900})
        browser.close()


def sign_in(page, username, password):
    page.get_by_label("E-mail or username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()
