"""Awkward text goes into every field, and every output must show it as the text that it is.

Fields are found from the models and outputs from the routes, so new ones are covered as they come.
"""

import csv
import io
import json
import re
import tomllib
from collections import Counter
from email import message_from_bytes, policy
from html.parser import HTMLParser
from unittest import mock
from xml.etree import ElementTree

import openpyxl
import pypdfium2
import pytest
from django.apps import apps
from django.db import models, transaction

from goosemgmt.accounts.models import Agency
from goosemgmt.accounts.tokens import issue_token
from goosemgmt.banding.records.models import BandFile
from goosemgmt.decisions import emails
from goosemgmt.jobs.mail import JOB_KIND, run_job
from goosemgmt.site.folders.exporting import SETUP_FILE
from tests.helpers.damage import unzipped
from tests.helpers.folders import add_covariates
from tests.helpers.forms import Form
from tests.helpers.pages import readable
from tests.helpers.routes import PAGES, ROUTES
from tests.helpers.service import API, PAGE, client_of

pytestmark = pytest.mark.slow

# Between two marks: HTML, Django's and Python's templates, Typst, a path, a mail header, French.
CORE = "\"'><zq zq=1>&amp;{{7}}%s{0}#[*$\\../é\r\nBcc:z@q"
AWKWARD = f"=qq{CORE}pp"

# Plain, or else wholly percent-encoded.
FILE_NAME = r"""\w*; filename(?:="(?=[\w .-]+"$)|\*=utf-8'')([\w %./-]+)"?"""

# Beyond the routes' own examples: every piece of the set-up, and every chart at one width.
FOLLOWED = re.compile(r"/(?!static/).*(/setup/|narrow\.svg)")
NOBODYS_TEXT = ("/schema/", "/reproduction/", "/validation/", "/health/")

# Columns that hold the product's own codes. Any other column of text is taken to be a person's.
CODES = re.compile(
    r"accounts\.(User\.(password|username|language)|Token\.digest|Identity|RateLimitBucket|Event)"
    r"|jobs\.(Job\.(kind|subject|occasion|stage)|QueuedEmail|Heartbeat)"
    r"|populations\.(.*\.(life_history|timing|coverage|counts|drives|hunt|path|parameter|subject))"
    r"|populations\.(Population\.time_zone|YearlyDate\.day)"
    r"|monitoring\.Datum\.(table|source|age|status)|diagnostics\.Diagnosis"
    r"|.*\.(kind|regulation|code_version|\w*hash)$"
)


@pytest.fixture
def folder(folder):
    return add_covariates(folder)


def free_text(model):
    return [
        field
        for field in model._meta.fields
        if type(field) in (models.CharField, models.TextField)
        and not (field.choices or CODES.match(str(field)))
    ]


@pytest.fixture(autouse=True)
def awkward(monkeypatch, settings):
    """Whatever is stored begins with it, even where a form would have tidied it."""
    settings.SENDS_MAIL = True

    def spoiling(field):
        def pre_save(row, add):
            text = getattr(row, field.attname)
            if "qq" not in text:
                setattr(row, field.attname, f"{AWKWARD} {text}".strip()[: field.max_length])
            return getattr(row, field.attname)

        return pre_save

    def agency_ending(name):  # so that the fixtures find theirs again
        return Agency.objects.filter(name__endswith=name).first()

    monkeypatch.setattr("goosemgmt.accounts.services.similar_agency", agency_ending)
    for model in apps.get_models():
        for field in free_text(model) if model.__module__.startswith("goosemgmt.") else ():
            monkeypatch.setattr(field, "pre_save", spoiling(field), raising=False)


class Markup(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.texts, self.links = [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        assert "zq" not in (tag, *dict(attributes)), "the text became markup"
        for name, value in attributes:
            (self.links if name in ("href", "src") else self.texts).append(value or "")

    def handle_data(self, text):
        self.texts.append(text)


def texts_in(name, content):
    """As its reader would see it, once it is shown to be well formed and to hold no formula."""
    kind = name.rpartition(".")[2]
    if kind == "html":
        return Markup(content.decode()).texts
    if kind == "svg":
        image = ElementTree.fromstring(content)
        assert not [part for part in image.iter() if part.tag.endswith("zq")]
        return list(image.itertext())
    if kind == "pdf":
        return [page.get_textpage().get_text_range() for page in pypdfium2.PdfDocument(content)]
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = [cell for page in book for row in page for cell in row]
        assert not [c for c in cells if c.data_type == "f" or (c.hyperlink and c.hyperlink.target)]
        setup = "\n".join(c.value or "" for c in cells if c.parent.title == SETUP_FILE)
        plain = [str(c.value).replace("_x000D_", "") for c in cells if c.parent.title != SETUP_FILE]
        return plain + texts_in(SETUP_FILE, setup.encode())
    if kind == "toml":
        return texts_in("a.json", json.dumps(tomllib.loads(content.decode()), default=str).encode())
    if kind == "csv":
        cells = [c for row in csv.reader(io.StringIO(content.decode(), newline="")) for c in row]
        assert not [cell for cell in cells if cell.lstrip().startswith("=")]
        return cells
    if kind == "zip":
        members = unzipped(content)
        assert all(re.fullmatch(r"(\w[\w .-]*/)?\w[\w .-]*", member) for member in members)
        return [text for member in members for text in texts_in(member, members[member])]
    if kind == "json":
        return [json.loads(text) for text in re.findall(r'"(?:[^"\\]|\\.)*"', content.decode())]
    return []


def times_shown(texts):
    shown = [
        found for text in texts for found in re.findall(r"qq((?:(?!qq).){,70}?)pp", squeezed(text))
    ]
    # Messages quote what was typed, and addresses and slugs keep only its letters.
    altered = {text for text in shown if ("zq" in text and "<" in text) or "&" in text}
    assert altered <= {squeezed(CORE)}
    return shown.count(squeezed(CORE))


def squeezed(text):
    """A report may break a line anywhere, and makes a point of each line of a reason."""
    return re.sub(r"[\s\u200b•]", "", text)


def test_awkward_text_stays_text_in_every_output(people, ids, population, mailoutbox):
    admin, seen, wrong = people["admin"], Counter(), []
    client = client_of(admin)
    issue_token(admin, "")
    population.data.update(note=AWKWARD)  # data are written in bulk, past `pre_save`
    population.data.filter(table="counts", season=1980).update(left_out=AWKWARD)

    def look(send, path, *typed):
        """The response, if it is a page that passes."""
        with transaction.atomic():
            response = send(path, *typed, follow=True)
            transaction.set_rollback(True)
        try:
            assert response.status_code == (286 if "HX-Refresh" in response else 200), response.text
            name = "a." + re.search(r"/(\w+)", response["Content-Type"])[1]
            if disposition := response.get("Content-Disposition", "").removeprefix("inline"):
                name = re.fullmatch(FILE_NAME, disposition, re.ASCII)[1]
                seen["file name"] += "zq" in name
            seen[name.rpartition(".")[2]] += times_shown(texts_in(name, response.content))
        except Exception as error:
            wrong.append(f"{path}{', its form' * bool(typed)}: {error!r:.300}")
            return None
        return response if name == "a.html" else None

    paths = [path for path in readable(PAGES | ROUTES, ids) if not path.endswith(NOBODYS_TEXT)]
    paths += [PAGE + "data/series/?table=covariates&source=warmth"]
    for path in paths:
        if not (page := look(client.get, path)):
            continue
        for link in Markup(page.text).links:
            if FOLLOWED.match(link) and link not in paths:
                paths.append(link)
        for opening in re.findall(r"<form[^>]*>", page.text.partition("<main")[2]):
            if boxes := typed_in(page.text, opening):
                typed = Form(client, path, opening, page).fields | dict.fromkeys(boxes, AWKWARD)
                action = re.search(r' action="([^"#]+)|$', opening)[1]
                send = client.post if 'method="post"' in opening else client.get
                look(send, action or page.wsgi_request.get_full_path(), typed)

    with mock.patch("goosemgmt.site.folders.exporting.files_in_use") as files:
        files.return_value = BandFile.objects.none()
        look(client.get, API + "export.xlsx")  # which a population with band records cannot have

    for user in people.values():
        user.email = f"{user.username}@example.org"
        user.save()
    emails.announce_decision(population.decisions.get())
    emails.announce_note(population.decisions.get().assessment.notes.first())
    client.post(f"/people/{admin.pk}/link/")
    run_job(population.jobs.filter(kind=JOB_KIND).first(), lambda *progress: None)
    for sent in mailoutbox:
        letter = message_from_bytes(sent.message().as_bytes(), policy=policy.default)
        assert (letter["Bcc"], letter.get_content_type()) == (None, "text/plain")
        assert len(letter["To"].addresses) == 1
        seen["mail header"] += times_shown([letter["Subject"]])
        seen["mail"] += times_shown([letter.get_content()])

    assert not wrong, "\n".join(wrong)
    kinds = {"html", "svg", "pdf", "xlsx", "csv", "zip", "json", "mail", "mail header", "file name"}
    assert kinds <= set(+seen), seen


def typed_in(page, opening):
    """The names of the boxes of one form that take text."""
    boxes = re.findall(r"<(?:input|textarea)[^>]*>", page.split(opening)[1].split("</form>")[0])
    typed = [box for box in boxes if not re.search('type="(hidden|checkbox|radio|file)"', box)]
    return [re.search(' name="([^"]*)"', box)[1] for box in typed]
