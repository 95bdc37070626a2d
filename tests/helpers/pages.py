"""Every route of the site, with data behind it, as its administrator reads it."""

from html.parser import HTMLParser

from django.test import Client

from goosemgmt.scenarios.questions import QUESTIONS
from tests.helpers.routes import PAGES
from tests.helpers.service import PAGE, client_of


def reader(user, language):
    user.language = language
    user.save()
    client = client_of(user)
    client.defaults["HTTP_ACCEPT_LANGUAGE"] = language
    return client


def readable(rules, ids):
    return [path.format(**ids) for path, (first, _writer) in rules.items() if first]


def pages(user, language, ids, wanted=lambda path: True):
    """Yield each page's path and response. Charts and files are left out."""
    client, visitor = reader(user, language), Client(headers={"Accept-Language": language})
    questions = [f"{PAGE}questions/{slug}/?start=paper" for slug in QUESTIONS]
    for path in filter(wanted, [*readable(PAGES, ids), *questions, "/nowhere/"]):
        if path.partition("?")[0].endswith("/"):
            is_open = PAGES.get(path, [""])[0] == "visitor"
            response = (visitor if is_open else client).get(path)
            if "<main" in response.text:
                yield path, response


class Parsed(HTMLParser):
    """A page's words, and the attributes that only a browser reads."""

    def __init__(self, html):
        super().__init__()
        self.words, self.attributes, self.images = [], [], []
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        for name, value in attributes:
            is_worded = name in ("alt", "title", "placeholder", "aria-label", "data-label")
            (self.words if is_worded else self.attributes).append(
                value or "" if is_worded else (tag, name, value or "")
            )
            if tag in ("img", "source") and name in ("src", "srcset"):
                self.images.append(value)

    def handle_data(self, text):
        self.words.append(" ".join(text.split(" ")).strip())
