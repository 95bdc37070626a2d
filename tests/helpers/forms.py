import re
from html import unescape
from html.parser import HTMLParser


class Form(HTMLParser):
    """A page's form as a browser would send it. Its controls can be set by their aria-label."""

    def __init__(self, client, path, marker, response=None):
        super().__init__()
        self.client, self.path, self.fields, self.names = client, path, {}, {}
        self.response = response or client.get(path)
        self.marker, self.text = marker, unescape(self.response.text)
        self.feed(self.response.text.split(marker, 1)[-1].split("</form>")[0])

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        if tag in ("input", "select", "textarea"):
            self.name = self.names[found.get("aria-label")] = found["name"]
        if tag == "input" and (found.get("type") != "checkbox" or "checked" in found):
            default = "on" if "checked" in found else ""
            self.fields.setdefault(self.name, []).append(found.get("value") or default)
        elif tag == "option" and ("selected" in found or self.name not in self.fields):
            self.fields[self.name] = [found["value"]]

    def submit(self, labelled=None, **named):
        """Post the form with these values, by label or by name. None unticks a box."""
        for label, value in (labelled or {}).items():
            named[next(n for text, n in self.names.items() if re.search(label, text or ""))] = value
        sent = {name: value for name, value in (self.fields | named).items() if value is not None}
        response = self.client.post(self.path, sent, follow=True)
        return Form(self.client, self.path, self.marker, response)
