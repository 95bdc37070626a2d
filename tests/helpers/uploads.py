"""Uploading a table through its page, and made-up files to upload."""

from django.core.files.uploadedfile import SimpleUploadedFile

from tests.helpers.forms import Form
from tests.helpers.needs import ROOT
from tests.helpers.service import PAGE

FILES = ROOT / "tests/cases/files"
HUNT = ("--table", "harvest", "--source", "canada")
COUNTS = (
    "survey,year,count\nspring-photo,1983,185000\n"
    "spring-photo,1984,230000\nspring-photo,1985,260000\n"
)


def upload(client, content, name="a.csv"):
    file = SimpleUploadedFile(name, content if isinstance(content, bytes) else content.encode())
    return Form(client, client.post(PAGE + "files/", {"file": file}).url, 'id="preview"')


def tabs(page):
    return {kind: number for kind, _label, number in page.response.context["tabs"] if number}
