"""What several assessments say, and the text of every kind of page, as kept in `tests/pinned/`.

These catch a change that nobody meant. They are no evidence that a figure is right. After a change
that is meant, run them with `UPDATE_PINNED=1`, and read the diff before committing it.
"""

import json
import os
import re
from contextlib import closing

import pypdfium2
import pytest
from django.db import connection

from goosemgmt.site.folders.loading import load_folder
from tests.helpers.band_files import analysed, imported
from tests.helpers.clock import Clock
from tests.helpers.needs import ROOT
from tests.helpers.pages import Parsed, pages, readable
from tests.helpers.routes import ROUTES
from tests.helpers.service import EXAMPLES, client_of, output, send

pytestmark = pytest.mark.sqlite_only

PINNED = ROOT / "tests/pinned"
FOLDERS = {
    "greater-snow-goose": EXAMPLES / "greater-snow-goose",
    "mid-continent": EXAMPLES / "mid-continent",
    "crash": ROOT / "tests/cases/crash",
    "stopped-hunt": ROOT / "tests/cases/stopped-hunt",
    "bands-and-covariates": ROOT / "tests/kept/0.1.0/population",
}
VARYING = {
    r"\d+\.\d+\.\d+\+[0-9a-f]{12} \(NumPy\s\S+\sSciPy\s\S+\)": "CODE VERSION",
    r"(?<=archive’s contents )[0-9a-f]{64}": "DIGEST",
    r"/public/[\w-]+/": "/public/KEY/",
}


@pytest.fixture(autouse=True)
def _same_time_and_ids(db, monkeypatch):
    Clock(monkeypatch, "2026-03-01")
    with connection.cursor() as cursor:
        cursor.execute("DELETE FROM sqlite_sequence")


@pytest.fixture
def administrator(people, ids, population):
    """Of a site with enough made-up bands that no two models tie, and so rank by rounding error."""
    matrix = (
        "recovery matrix group=1; 41 22 19 8 7; 35 30 12 11; 52 25 13; 38 29; 47; " + "600 " * 5
    )
    imported(population, matrix + ";", name="c.inp", first_year=1978, ages=["adult"])
    analysed(population)
    return people["admin"]


def masked(text):
    for pattern, mask in VARYING.items():
        text = re.sub(pattern, mask, text)
    return text


def pinned(name, text):
    if os.environ.get("UPDATE_PINNED"):
        (PINNED / name).write_text(text, "utf-8")
    return (PINNED / name).read_text("utf-8")


def leaves(value, path=""):
    if value and isinstance(value, dict | list):
        for key, inner in value.items() if isinstance(value, dict) else enumerate(value):
            yield from leaves(inner, f"{path}/{key}")
    else:
        yield path, value


def check_json(name, answer):
    """The file has a line for each top-level key."""
    lines = [f"{json.dumps(k)}: {json.dumps(v, ensure_ascii=False)}" for k, v in answer.items()]
    text = masked("{\n" + ",\n".join(lines) + "\n}\n")
    now, then = (dict(leaves(json.loads(one))) for one in (text, pinned(name, text)))
    for path, value in then.items():
        if isinstance(value, float):
            then[path] = pytest.approx(value, rel=1e-5, abs=1e-7)  # processors differ by 1e-8
    assert now == then


def check_text(name, text):
    assert masked(text).splitlines() == pinned(name, masked(text)).splitlines()


@pytest.mark.parametrize("name", FOLDERS)
def test_an_assessment_gives_the_pinned_json(name, quick):
    slug = load_folder(FOLDERS[name]).slug
    check_json(f"{name}.json", json.loads(output("assess", slug, "--json")))


def test_every_page_has_the_pinned_text(administrator, ids):
    lines = []
    for path, response in pages(administrator, "en", ids):
        main = response.text[response.text.index("<main") : response.text.index("</main>")]
        words = (" ".join(text.split()) for text in Parsed(main).words)
        lines += [
            f"# {path}",
            *re.findall(r".{1,200}(?: \| |$)|.+?(?: \| |$)", " | ".join(filter(None, words))),
        ]
    assert sum(line.startswith("# /") for line in lines) > 50
    check_text("pages.txt", "\n".join(line.rstrip(" |") for line in lines) + "\n")


def test_the_api_and_the_report_give_the_pinned_answers(administrator, ids):
    client, advice = client_of(administrator), f"/api/v1/assessments/{ids['advice']}/"
    paths = [path for path in readable(ROUTES, ids) if path.endswith("/")]
    responses = {path: client.get(path) for path in paths if not path.endswith(("v1/", "schema/"))}
    responses |= {
        advice + name: send(client, advice + name) for name in ("what-if/", "allocation/")
    }
    answers = {p: r.json() for p, r in responses.items() if r["Content-Type"] == "application/json"}
    assert len(answers) > 40
    check_json("api.json", answers)

    with closing(pypdfium2.PdfDocument(client.get(advice + "report.pdf").content)) as report:
        text = "\n".join(page.get_textpage().get_text_bounded() for page in report)
    check_text("report.txt", text.replace("\r", "") + "\n")
