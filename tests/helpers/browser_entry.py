"""Filling in forms and the grid in a browser, as a person does."""

from playwright.sync_api import expect

from tests.helpers.service import EXAMPLES

EXAMPLE = EXAMPLES / "greater-snow-goose"
PASSWORD = "skein over the marsh"
COUNT, HARVEST = "Count: St. Lawrence spring photo count", "Harvest: Canada"


def fill(page, button, **fields):
    for name, value in fields.items():
        control = page.locator(f"main [name={name}]")
        is_choice = control.evaluate("e => e.tagName") == "SELECT"
        (control.select_option if is_choice else control.fill)(value)
    page.get_by_role("button", name=button, exact=True).click()


def follow(page, *names):
    for name in names:
        page.get_by_role("link", name=name).first.click()


def tab(page, name):
    page.get_by_role("navigation", name="This population").get_by_role("link", name=name).click()


def paste(page, cell, text):
    page.context.grant_permissions(["clipboard-read", "clipboard-write"])
    page.evaluate("text => navigator.clipboard.writeText(text)", text)
    cell.focus()
    page.keyboard.press("ControlOrMeta+V")


def cell(page, label, role="value"):
    return page.locator(f'tbody[data-label^="{label}"] [data-role={role}]').first


def told(page):
    return expect(page.locator("main > [role=status]").first)


def watch(page):
    errors = []
    page.on("pageerror", lambda error: errors.append(error))
    page.on("response", lambda response: response.status >= 400 and errors.append(response.url))
    page.on(
        "request", lambda r: r.url.startswith(("http://127.0.0.1", "data:")) or errors.append(r.url)
    )
    return errors
