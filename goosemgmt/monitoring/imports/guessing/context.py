"""What a file says about itself outside its table: in its title, its notes and its name."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property, lru_cache

from goosemgmt.core.spreadsheets.numbers import is_number_cell
from goosemgmt.core.spreadsheets.sheet import Sheet
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.vocabulary import confidence_in

_FACTOR = r"[x×*] ?1[ ,]?000"
_SCALES = {
    unit: re.compile(
        rf"\b(?:in|en) (?:{word}|{digits})(?! of (?:ha|km|acres|dollars|days|hunters))"
        rf"|(?:^|[(\[,;:] ?)(?:(?:{word})(?: (?:of|d)[ ']?(?:birds|geese|oiseaux|oies))?|{digits})"
        rf" ?(?:[)\]]|$)|{factor}(?![ ,]?\d)"
    )
    for unit, word, digits, factor in (
        ("thousands", "thousands|milliers", "'?1?,?000'?s|'000", _FACTOR),
        ("millions", "millions", "1,?000,?000s", _FACTOR + "[ ,]?000"),
    )
}
_ANY_SCALE = re.compile(
    r"\b(?:thousands|milliers|millions|hundreds|centaines|'?1?,?000'?s)\b|(?:\bx|×) ?10|\(k\)"
)
_ROUNDING = re.compile(r"nearest \S+|(?<!\S)\S++ pres\b")
_PROPORTION_UNITS = {
    "percent": r"(?<![\d ])\s*%|(?<!\d) %|^%|(?<!\d )\bper ?cent|pour ?cent",
    "fraction": r"\b(?:proportions?|fractions?)\b",
}
_SPECIES = {
    "greater-snow-goose": r"greater snow|grande oie|\bgsgo\b",
    "lesser-snow-goose": r"lesser snow|petite oie|\blsgo\b",
    "": r"canada g(?:oose|eese)|cackling|\bross|\bbrant\b|white ?front|bernache|rieuse|\bducks?\b",
}


def _normalise(text: str) -> str:
    return fold_name(text).replace("_", " ")


@lru_cache(maxsize=20_000)  # the same texts are checked for every column
def scale_in(text: str) -> str | None:
    """Return "thousands" or "millions" if the text clearly says that figures are in that unit."""
    return next((unit for unit, regex in _SCALES.items() if regex.search(_normalise(text))), None)


@lru_cache(maxsize=20_000)
def hints_at_scale(text: str) -> bool:
    """Whether the text mentions any multiplier, such as "hundreds", other than for rounding."""
    return bool(_ANY_SCALE.search(_ROUNDING.sub("", _normalise(text))))


def proportion_unit_in(text: str) -> str | None:
    """Return "percent" or "fraction" if the text names it as a unit, which "73%" does not."""
    text = _normalise(text)
    return next((unit for unit, regex in _PROPORTION_UNITS.items() if re.search(regex, text)), None)


def find_other_species(texts: Iterable[str], life_history: str) -> str | None:
    """Return the first text that names another species, and not this population's."""
    if not (ours := life_history and _SPECIES.get(life_history)):
        return None
    theirs = "|".join(pattern for pattern in _SPECIES.values() if pattern != ours)
    found = (
        t for t in texts if re.search(theirs, _normalise(t)) and not re.search(ours, _normalise(t))
    )
    return next(found, None)


@dataclass(frozen=True)
class FileContext:
    """The text around a table, and the clues that it gives to units and precision."""

    layout: SheetLayout
    file_name: str
    other_sheets: tuple[str, ...] = ()
    """The text of sheets that hold no table."""

    @cached_property
    def titles(self) -> list[str]:
        """The rows above the header, then the sheet's name, and last the file's name."""
        stem = re.sub(r"\.\w+$", "", self.file_name)
        return [*self.layout.titles, self.layout.sheet.name, stem]

    @cached_property
    def texts(self) -> list[str]:
        """The titles, the notes below the table, and the cells of text in its first rows."""
        cells = {c for line in self.layout.lines[:20] for c in line.cells if not is_number_cell(c)}
        return list(dict.fromkeys([*self.titles, *self.layout.titles_and_notes, *sorted(cells)]))

    @property
    def title(self) -> str:
        """The titles as one text, without the file's name or any digits, which are mostly dates."""
        return re.sub(r"[\d\W_]+", " ", _normalise(" ".join(self.titles[:-1]))).strip()[:500]

    def _texts_matching(self, subject: str) -> list[str]:
        return [
            t
            for t in [*self.titles, *self.layout.titles_and_notes]
            if re.search(subject, _normalise(t))
        ]

    @property
    def confidence(self) -> int | None:
        """The confidence level that a title or note states, in percent."""
        phrases = r"\d\d ?(?:%|percent) (?:c[ilr]|conf)|(?:confiance|\bic) (?:a |de )?\d\d"
        found = (re.search(phrases, _normalise(text)) for text in self._texts_matching(phrases))
        return next((confidence_in(match[0]) for match in found if match), None)

    @property
    def plus_minus_is_margin(self) -> bool:
        margin = r"(?:±|\+/) ?(?:\S{1,30} ){0,3}(?:ci\b|cl\b|ic\b|confi|margin|marge)"
        return bool(self._texts_matching(margin))

    @property
    def brackets_hold_se(self) -> bool:
        return bool(
            self._texts_matching(r"(?:\bses?|errors?|types?) (?:\w+ ){1,2}(?:bracket|parenth)")
        )

    @property
    def cv_is_percent(self) -> bool:
        return any(
            proportion_unit_in(text) == "percent"
            for text in self._texts_matching(r"\bcvs?\b|variation")
        )


def notes_on_other_sheets(sheets: list[Sheet], layout: SheetLayout) -> tuple[str, ...]:
    """Return the rows without numbers from the top of every sheet but the table's own."""
    others = (sheet for sheet in sheets if sheet is not layout.sheet)
    lines = (line for sheet in others for line in sheet.lines[:40])
    return tuple(" ".join(line.cells) for line in lines if not any(map(is_number_cell, line.cells)))
