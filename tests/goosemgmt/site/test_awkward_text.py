"""Awkward text goes into every field, and every output must show it as the text that it is.

Fields are found from the models and outputs from the routes, so new ones are covered as they come.
"""

import re
from collections import Counter
from email import message_from_bytes, policy
from unittest import mock

import pytest
from django.apps import apps
from django.db import models, transaction

from goosemgmt.accounts.models import Agency
from goosemgmt.accounts.tokens import issue_token
from goosemgmt.banding.records.models import BandFile
from goosemgmt.decisions import emails
from goosemgmt.jobs.mail import JOB_KIND, run_job
from tests.helpers.folders import add_covariates
from tests.helpers.forms import Form
from tests.helpers.output_text import Markup, squeezed, texts_in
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


def times_shown(texts):
    shown = [
        found for text in texts for found in re.findall(r"qq((?:(?!qq).){,70}?)pp", squeezed(text))
    ]
    # Messages quote what was typed, and addresses and slugs keep only its letters.
    altered = {text for text in shown if ("zq" in text and "<" in text) or "&" in text}
    assert altered <= {squeezed(CORE)}
    return shown.count(squeezed(CORE))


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
        email = message_from_bytes(sent.message().as_bytes(), policy=policy.default)
        assert (email["Bcc"], email.get_content_type()) == (None, "text/plain")
        assert len(email["To"].addresses) == 1
        seen["mail header"] += times_shown([email["Subject"]])
        seen["mail"] += times_shown([email.get_content()])

    assert not wrong, "\n".join(wrong)
    kinds = {"html", "svg", "pdf", "xlsx", "csv", "zip", "json", "mail", "mail header", "file name"}
    assert kinds <= set(+seen), seen


def typed_in(page, opening):
    """The names of the boxes of one form that take text."""
    boxes = re.findall(r"<(?:input|textarea)[^>]*>", page.split(opening)[1].split("</form>")[0])
    typed = [box for box in boxes if not re.search('type="(hidden|checkbox|radio|file)"', box)]
    return [re.search(' name="([^"]*)"', box)[1] for box in typed]
