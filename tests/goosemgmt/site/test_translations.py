"""The catalogue is whole and current, and no page keeps English that it could translate."""

import re
from io import BytesIO
from zipfile import ZipFile

import polib
import pytest

from goosemgmt.populations.defaults import default_regulations
from tests.helpers.needs import program
from tests.helpers.pages import Parsed, pages, readable, reader
from tests.helpers.routes import PAGES, ROUTES
from tools import translations

pytestmark = pytest.mark.sqlite_only

NOT_WORDS = {"goosemgmt", "xlsx", "CSV", "SVG", "PNG", "English", "Français"}


@pytest.fixture(scope="module")
def catalogue():
    return polib.pofile(str(translations.SOURCE))


def test_every_marked_string_is_translated_and_compiled(catalogue):
    """If not, run `make translations`."""
    program("xgettext")
    assert list(translations.catalogue_errors(catalogue, translations.extract_messages())) == []
    assert translations.COMPILED.read_bytes() == catalogue.to_binary()


@pytest.mark.parametrize(
    ("entry", "error"),
    [
        ({"msgstr": ""}, "Not translated"),
        ({"msgstr": "%(n)s oies", "flags": ["fuzzy"]}, "Not translated"),
        ({"msgstr": "%(m)s oies"}, "Placeholders differ"),
        ({"msgstr": "%(n)s oies à 5\xa0%"}, "must be doubled"),
        ({"msgstr": "Oies : %(n)s"}, "Not typeset"),
        ({"msgid": "Ducks", "msgstr": "Canards"}, "No longer used"),
    ],
)
def test_a_faulty_entry_is_found(entry, error):
    catalogue = [polib.POEntry(**{"msgid": "%(n)s geese"} | entry)]
    assert error in " ".join(
        translations.catalogue_errors(catalogue, {("%(n)s geese", "", ""): None})
    )


def unmarked(template):
    marked = r"{% blocktrans.*?{% endblocktrans\w* %}|{#.*?#}|{%.*?%}|{{.*?}}"
    text = " ".join(Parsed(re.sub(marked, " ", template, flags=re.S)).words)
    return set(re.findall(r"[^\W\d_]{2,}", text)) - NOT_WORDS


def test_no_template_has_unmarked_words_or_an_english_date():
    assert unmarked('<p title="Two">{% translate "One" %} geese</p>') == {"Two", "geese"}
    texts = {p: p.read_text("utf-8") for p in translations.TEMPLATES.rglob("*.html")}
    assert {p.name: words for p, text in texts.items() if (words := unmarked(text))} == {}
    assert [p.name for p, text in texts.items() if "|date" in text] == []  # use day or moment


def test_every_page_is_in_french_and_its_markup_keeps_its_numbers(people, ids, catalogue):
    french = {e.msgstr for e in catalogue}
    english = {e.msgid for e in catalogue if e.msgstr != e.msgid} - french
    english -= {"1", "year", "count"}  # a number, and an uploaded file's headings
    names = "|".join(regulation["name"] for regulation in default_regulations())
    ours = ("Point\xa0: 12.5", "America/Swift Current")
    foreign = re.compile(rf"\b({names})\b|\d%|\d,\d{{3}},\d|(?<![\d.])\d+\.\d+(?![\d.])")
    left, seen = [], 0
    for path, response in pages(people["admin"], "fr", ids):
        page, seen = Parsed(response.text), seen + 1
        assert ("html", "lang", "fr") in page.attributes
        left += [
            (path, text)
            for text in page.words
            if text in english or (foreign.search(text) and text not in ours)
        ]
        left += [
            (path, name, value)
            for tag, name, value in page.attributes
            if re.search(r"\d[,\xa0]\d", value) and (tag, name) != ("input", "value")
        ]
    assert seen > 50
    assert not left, "\n".join(map(str, left))


def unzipped(response):
    with ZipFile(BytesIO(response.content)) as zipped:
        return {name: zipped.read(name) for name in zipped.namelist()}


def without_words(value):
    if isinstance(value, dict):
        return {key: without_words(inner) for key, inner in value.items() if key != "label"}
    if isinstance(value, list):
        return list(map(without_words, value))
    is_code = not isinstance(value, str) or re.fullmatch(r"[a-z\d_.:+-]*", value)
    return value if is_code else "words"


def test_files_and_the_apis_keys_codes_and_numbers_are_the_same_in_french(people, ids):
    files = [path for path in readable(PAGES, ids) if ".csv" in path]
    routes = [path for path in readable(ROUTES, ids) if not path.endswith(("v1/", "schema/"))]
    # Handouts are written in the reader's language.
    routes = [path for path in routes if not re.search(r"\.(xlsx|pdf|svg|png)$", path)]
    answers, client = {}, reader(people["admin"], "fr")
    for language in ("en", "fr"):
        client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
        client.cookies.pop("django_language", None)
        answers[language] = {path: client.get(path) for path in files + routes}
    for path, english in answers["en"].items():
        if english["Content-Type"] == "application/json":
            assert without_words(answers["fr"][path].json()) == without_words(english.json()), path
        elif path.endswith(".zip"):
            assert unzipped(answers["fr"][path]) == unzipped(english), path
        else:
            assert answers["fr"][path].content == english.content, path
    advice = answers["fr"][f"/api/v1/assessments/{ids['advice']}/"].json()["advice"]
    assert advice.startswith("Pour 1984–85")
