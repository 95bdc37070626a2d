"""The text that a reader would see in a page, a chart, a report or an exported file."""

import csv
import io
import json
import re
import tomllib
from html.parser import HTMLParser
from xml.etree import ElementTree

import openpyxl
import pypdfium2

from goosemgmt.site.folders.exporting import SETUP_FILE
from tests.helpers.damage import unzipped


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
    """Return the texts that a file shows, after checking that it is sound and holds no formula."""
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


def squeezed(text):
    """Remove spaces and bullets, since a report may break a line anywhere, or make it a point."""
    return re.sub(r"[\s\u200b•]", "", text)
