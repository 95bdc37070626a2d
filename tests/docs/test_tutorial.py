"""The tutorials, followed as they are printed.

The site's tutorial is read as instructions:

    choose **Save**     click the link or button of that name
    any other **bold**  must be on the page, as must a > quotation
    a table             fills in a form
    For each column     repeats its sentence for each column of the table below it, and fills in the
                        form after the first click

To renew its pictures: SCREENSHOTS=docs/images pytest tests/docs/test_tutorial.py
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.helpers.browser import chromium_page, new_site
from tests.helpers.needs import ROOT
from tests.helpers.servers import migrated_environment

pytestmark = pytest.mark.slow

SITE, PYTHON = (
    (ROOT / "docs/tutorial" / name).read_text("utf-8") for name in ("site.md", "python.md")
)
[DATA] = re.findall(r"in the folder `(.+?)`", SITE)
PASSWORD = "skein over the marsh"
PICTURES = {
    "hunts.png": "section:has(h2:text-is('Hunts'))",
    "import.png": "#mapping",
    "season.png": "main form:has(table)",
    "advice.png": "article.advice",
    "population.png": "section:has(h2:text-is('The population'))",
    "what-if.png": ".scenario",
    "decide.png": "#adopt",
    "decision.png": ".in-force",
}


def choose(page, name):
    named = {"name": name, "exact": True}
    page.get_by_role("link", **named).or_(page.get_by_role("button", **named)).first.click()
    page.wait_for_load_state()


def see(page, text):
    expect(page.locator("main")).to_contain_text(text, timeout=120_000)


def fill(page, form):
    for label, value in form.items():
        field = page.get_by_label(re.compile(rf"^\s*{re.escape(label)}( \(optional\))?\s*$"))
        if value == "Ticked":
            field.check()
        elif label == "File":
            field.set_input_files(ROOT / DATA / value.strip("`"))
        elif value.startswith("`"):
            field.fill(value.strip("`"))
        elif value:
            field.select_option(label=value)


def forms_in(table):
    """Return a form, as values by label, for each column of a Markdown table."""
    rows = [[cell.strip() for cell in line.split("|")[1:-1]] for line in table.splitlines()[2:]]
    labels, *columns = zip(*rows, strict=True)
    return [dict(zip(labels, column, strict=True)) for column in columns]


def follow_prose(page, prose, form=None):
    for verb, name in re.findall(r"([Cc]hoose )?\*\*(.+?)\*\*", " ".join(prose.split())):
        (choose if verb else see)(page, name)
        if verb and form:
            fill(page, form)
            form = None


def follow(page, text):
    """Carry out the instructions of some Markdown, and return the pictures that it shows."""
    repeated, pictures = "", []
    for block in text.split("\n\n"):
        if block.startswith("|"):
            for form in forms_in(block):
                if repeated:
                    follow_prose(page, repeated, form)
                else:
                    fill(page, form)
        elif block.startswith(">"):
            see(page, re.sub(r"(?m)^> ", "", block))
        elif picture := re.fullmatch(r"!\[.+\]\(\.\./images/(.+)\)", block):
            pictures.append(picture[1])
            take_picture(page, picture[1])
        else:
            prose, _, repeated = block.partition("For each column")
            follow_prose(page, prose)
    return pictures


def take_picture(page, name):
    part = page.locator(PICTURES[name])
    expect(part).to_be_visible()
    if folder := os.environ.get("SCREENSHOTS"):
        page.wait_for_load_state("networkidle")
        box = part.evaluate(
            "e => { const { x, y, width, height } = e.getBoundingClientRect();"
            " return { x: x - 4, y: y + scrollY - 4, width: width + 8, height: height + 8 } }"
        )
        page.screenshot(path=Path(folder, name), clip=box, full_page=True)


@pytest.fixture
def site(tmp_path):
    """An empty site's first page, with the administrator's details typed in, and its settings."""
    env = migrated_environment(tmp_path / "home")
    with chromium_page() as page, new_site(tmp_path) as (address, link):
        page.set_viewport_size({"width": 1000, "height": 900})
        page.goto(link)
        account = {
            "Your name": "Administrator",
            "E-mail": "admin@example.org",
            "Your agency": "CWS",
        }
        account |= {"Password": PASSWORD, "Password confirmation": PASSWORD}
        for label, value in account.items():
            page.get_by_label(label, exact=True).fill(value)
        yield page, env | {"GOOSEMGMT_URL": address.rstrip("/")}


def test_the_site_tutorial_leads_from_an_empty_site_to_a_decision(site):
    page, _ = site
    pictures = follow(page, SITE)
    assert pictures == list(PICTURES)
    assert [name for name in pictures if not (ROOT / "docs/images" / name).is_file()] == []


def test_the_python_tutorial_prints_what_it_says(site):
    page, env = site
    choose(page, "Make my account")
    choose(page, "Administrator")
    follow(page, re.sub(r"(?s)```.*?```", "", PYTHON))
    token = re.search(r"goose_[\w-]+", page.locator("main").inner_text())[0]
    code, printed = (
        "".join(re.findall(rf"```{kind}\n(.*?)```", PYTHON, re.S)) for kind in ("python", "text")
    )
    done = subprocess.run(
        [sys.executable, "-c", code],
        cwd=ROOT,
        env=env | {"GOOSEMGMT_TOKEN": token},
        capture_output=True,
        text=True,
        timeout=300,
    )
    assert done.returncode == 0, done.stderr
    assert done.stdout == printed
