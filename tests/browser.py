"""The site, served by its own commands, and a Chromium to look at it with."""

import os
import re
from contextlib import contextmanager

from playwright.sync_api import sync_playwright

from tests.needs import program
from tests.servers import environment, running, wait_for

DESKTOP, PHONE = {"width": 1100, "height": 900}, {"width": 360, "height": 740}


@contextmanager
def _serving(command, folder, last_words):
    log = folder / f"{command}.log"
    env = environment(folder / "home")
    with running(["goosemgmt", command, "--port", "0"], log, env=env) as process:
        wait_for(lambda: last_words in log.read_text() or process.poll() is not None)
        yield log.read_text()


@contextmanager
def demo(folder):
    """Yields what it printed, its address and its password."""
    with _serving("demo", folder, "Password: ") as printed:
        yield (
            printed,
            re.search(r"http://\S+", printed)[0],
            re.search(r"Password: (\S+)", printed)[1],
        )


@contextmanager
def new_site(folder):
    """Yields its address, and the link that makes its first administrator."""
    with _serving("serve", folder, "/welcome/") as printed:
        yield re.findall(r"http://\S+", printed)


@contextmanager
def chromium_page():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        yield browser.new_context(viewport=DESKTOP).new_page()
        browser.close()


def sign_in(page, username, password):
    page.get_by_label("E-mail or username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def check_layout(page, name):
    """It fits both widths, and each control has a name. SCREENSHOTS names a folder for pictures."""
    unnamed = page.evaluate(
        "[...document.querySelectorAll('input:not([type=hidden]), select, textarea')]"
        ".filter(e => !e.labels.length && !e.ariaLabel).map(e => e.name)"
    )
    assert unnamed == []
    for size in (PHONE, DESKTOP):
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.wait_for_timeout(700)
            page.screenshot(path=f"{folder}/{name}-{size['width']}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"], name
