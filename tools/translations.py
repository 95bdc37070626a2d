"""Bring the French catalogue up to date with the source, compile it, and list what it lacks."""

import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import django
import polib
from django.utils.translation.template import templatize

from goosemgmt.core import stored_text
from modelling.inputs.parameters import PARAMETERS
from modelling.published.reproduction import reproduce

PACKAGE = Path(__file__).parent.parent / "goosemgmt"
TEMPLATES = PACKAGE.parent / "templates"
SOURCE = PACKAGE / "locale/fr/LC_MESSAGES/django.po"
COMPILED = SOURCE.with_suffix(".mo")

_XGETTEXT = [
    *("xgettext", "--language=Python", "--from-code=UTF-8", "--no-location", "--output=-"),
    *("--add-comments=Translators", "--keyword=gettext_noop", "--keyword=gettext_lazy"),
    *("--keyword=ngettext_lazy:1,2", "--keyword=pgettext:1c,2", "--keyword=pgettext_lazy:1c,2"),
    *("--keyword=npgettext:1c,2,3", "--keyword=npgettext_lazy:1c,2,3"),
]
_HEADER = {
    "Language": "fr_CA",
    "MIME-Version": "1.0",
    "Content-Type": "text/plain; charset=UTF-8",
    "Content-Transfer-Encoding": "8bit",
    "Plural-Forms": "nplurals=2; plural=(n > 1);",
}
_PLACEHOLDER = re.compile(r"%\(\w+\)[sd]|%[%sd]|\{\w*\}|</?\w[^>]*>")

Key = tuple[str, str, str]


def _key(entry: polib.POEntry) -> Key:
    return entry.msgid, entry.msgctxt or "", entry.msgid_plural


def _modelling_messages() -> set[str]:
    """Collect the text of `modelling` by running it, since it cannot import Django to mark any."""
    figures = {
        stored_text.numbers_as_placeholders(text)
        for f in reproduce()
        for text in (f.quantity, f.note)
    }
    return (figures | stored_text.PRIOR_SOURCES | {p.meaning for p in PARAMETERS.values()}) - {""}


def extract_messages() -> dict[Key, polib.POEntry]:
    """Return an entry for each string that is marked for translation, in source or templates."""
    with TemporaryDirectory() as folder:
        files = sorted(PACKAGE.rglob("*.py"))
        for number, template in enumerate(sorted(TEMPLATES.rglob("*.html"))):
            files.append(Path(folder, f"{number}.py"))
            files[-1].write_text(templatize(template.read_text("utf-8")), "utf-8")
        output = subprocess.run([*_XGETTEXT, *files], capture_output=True, check=True).stdout
    entries = [polib.POEntry(msgid=text) for text in _modelling_messages()]
    return {_key(entry): entry for entry in [*entries, *polib.pofile(output.decode())]}


def typeset(french: str) -> str:
    """Curl apostrophes, and use no-break spaces inside « », before : and %, and in thousands."""
    spaced = re.sub(r"(?<=«) | (?=[»:]|%(?![(s]|%s))|(?<=\d) (?=\d{3}\b)", "\xa0", french)
    return re.sub(r"(?<=\w)'(?=[\w%{«<])", "’", spaced)


def _forms(entry: polib.POEntry) -> list[str]:
    return list(entry.msgstr_plural.values()) or [entry.msgstr]


def catalogue_errors(catalogue: polib.POFile, marked: dict[Key, polib.POEntry]) -> Iterator[str]:
    """Yield a line for each entry that is missing, unused, untranslated or malformed."""
    entries_by_key = {_key(entry): entry for entry in catalogue}
    yield from (f"Not in the catalogue: {key[0]}" for key in marked.keys() - entries_by_key.keys())
    for key, entry in entries_by_key.items():
        placeholders = set(_PLACEHOLDER.findall(entry.msgid_plural or entry.msgid))
        if key not in marked or entry.obsolete:
            yield f"No longer used: {entry.msgid}"
        elif entry.fuzzy or not all(_forms(entry)):
            yield f"Not translated: {entry.msgid}"
        elif any(set(_PLACEHOLDER.findall(form)) != placeholders for form in _forms(entry)):
            yield f"Placeholders differ: {entry.msgid}"
        elif "%(" in entry.msgid and "%" in _PLACEHOLDER.sub("", "".join(_forms(entry))):
            yield f"A percent sign must be doubled: {entry.msgid}"
        elif any(typeset(form) != form for form in _forms(entry)):
            yield f"Not typeset: {entry.msgid}"


def updated_catalogue(old: polib.POFile, marked: dict[Key, polib.POEntry]) -> polib.POFile:
    """Return a catalogue of the marked strings, with the translations of the old one.

    It is sorted, and has no line numbers, so that it changes only when its words do.
    """
    entries_by_key = {_key(entry): entry for entry in old}
    new = polib.POFile(wrapwidth=0)
    new.header = "Canadian French, model-translated. `make translations` keeps this file in order."
    new.metadata = _HEADER
    for key, entry in sorted(marked.items()):
        entry.flags = []
        if known := entries_by_key.get(key):
            entry.msgstr, entry.tcomment = typeset(known.msgstr), known.tcomment
            entry.msgstr_plural = {n: typeset(form) for n, form in known.msgstr_plural.items()}
            entry.flags = ["fuzzy"] * known.fuzzy
        new.append(entry)
    return new


def main() -> None:
    django.setup()
    marked = extract_messages()
    catalogue = updated_catalogue(polib.pofile(str(SOURCE), wrapwidth=0), marked)
    catalogue.save(str(SOURCE), newline="\n")
    catalogue.save_as_mofile(str(COMPILED))
    if errors := list(catalogue_errors(catalogue, marked)):
        sys.exit("\n".join([*errors, f"\nMend these in {SOURCE}, and run this again."]))
    print(f"All {len(catalogue)} strings are translated and compiled.")


if __name__ == "__main__":
    main()
