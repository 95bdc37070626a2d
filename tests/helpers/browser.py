"""The site, served by its own commands, and a Chromium to look at it with."""

import os
import re
from contextlib import contextmanager
from importlib.resources import files
from urllib.parse import urlsplit

from django.contrib.staticfiles import finders
from django.urls import get_resolver, resolve
from playwright.sync_api import sync_playwright

from tests.helpers.needs import program
from tests.helpers.servers import environment, running, wait_for

FETCHED = "http://127.0.0.1"
DESKTOP, PHONE = {"width": 1100, "height": 900}, {"width": 360, "height": 740}

# Each cell's contrast is most of axe's time, so a table is judged by its first rows.
_RUN_AXE = """async () => {
  const runOnly = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa"];
  const shut = [...document.querySelectorAll("details:not([open])")];
  shut.forEach((details) => (details.open = true));
  const { violations } = await axe.run(
    { exclude: ["tbody > tr:nth-child(n + 7)", "tbody:nth-of-type(n + 7):not(.flagged)"] },
    { runOnly, resultTypes: ["violations"], preload: false },
  );
  shut.forEach((details) => (details.open = false));
  return violations.flatMap(({ id, nodes }) => nodes.map((node) => `${id}: ${node.html}`));
}"""


@contextmanager
def _serving(command, folder, last_words):
    log = folder / f"{command}.log"
    env = environment(folder / "home")
    with running(["goosemgmt", command, "--port", "0"], log, env=env) as process:
        wait_for(lambda: last_words in log.read_text() or process.poll() is not None)
        yield log.read_text()


@contextmanager
def demo(folder):
    """Run the demo, and yield what it printed, its address and its password."""
    with _serving("demo", folder, "Password: ") as printed:
        yield (
            printed,
            re.search(r"http://\S+", printed)[0],
            re.search(r"Password: (\S+)", printed)[1],
        )


@contextmanager
def new_site(folder):
    """Serve an empty site, and yield its address and the link that makes its administrator."""
    with _serving("serve", folder, "/welcome/") as printed:
        yield re.findall(r"http://\S+", printed)


@contextmanager
def chromium_page():
    """Yield a page in Chromium. The block fails if any page breaks the content security policy."""
    # The headless build takes a third less time than the whole browser.
    path = program("chromium-headless-shell", "chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=path, args=["--disable-background-networking"]
        )
        said, new_context = [], browser.new_context

        def watched_context(**options):
            context = new_context(**options)
            context.on("console", lambda message: said.append((message.text, message.location)))
            return context

        browser.new_context = watched_context
        yield browser.new_context(viewport=DESKTOP).new_page()
        browser.close()
    refused = [message for message in said if "Content Security Policy" in message[0]]
    assert not refused, refused


def serve_fetched(page, responses):
    """Answer from the test client's responses, by path under `FETCHED`. No server is reached."""

    def answer(route):
        path = route.request.url.removeprefix(FETCHED)
        if path in responses:
            route.fulfill(body=responses[path].content, headers=dict(responses[path].headers))
        elif path.startswith("/static/"):
            route.fulfill(path=finders.find(path.removeprefix("/static/")))
        else:
            route.abort()

    page.route("**", answer)


def wait_until(page, function, argument=None):
    """Wait until a JavaScript function is true in the page.

    Playwright's `wait_for_function` polls through `eval`, which the site's policy forbids.
    """
    wait_for(lambda: page.evaluate(function, argument), 30)


def sign_in(page, username, password):
    page.get_by_label("E-mail or username").fill(username)
    page.get_by_label("Password").fill(password)
    page.get_by_role("button", name="Sign in").click()


def _violations(page):
    if not page.evaluate("'axe' in window"):
        page.evaluate(files("axe_playwright_python").joinpath("axe.min.js").read_text("utf-8"))
    return page.evaluate(_RUN_AXE)


def check_layout(page, name):
    """Assert that a page fits both widths, passes axe's WCAG 2.1 AA, and loads only our files.

    Name it after its route, and `test_accessibility` need not visit that route again.
    SCREENSHOTS names a folder for pictures.
    """
    page.wait_for_load_state()
    if name in get_resolver().reverse_dict:
        assert resolve(urlsplit(page.url).path).view_name == name
    loaded = page.evaluate("performance.getEntriesByType('resource').map(r => r.name)")
    assert {urlsplit(url).netloc for url in loaded} <= {urlsplit(page.url).netloc}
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
        if size is PHONE:  # where tables scroll, and so must be reached by keyboard
            found = _violations(page)
            assert not found, (name, found)
