"""Program MARK's `.inp` files: recovery matrices and live-dead histories. Also RMark's tables.

Both become records of histories. `marks` (records, 2 x years) has, for each year, 1 if the bird was
caught that summer, then 1 if it was recovered in the season after. `birds` is (records, groups).
Such a file names neither its years nor its groups, so a `Dating` must.
"""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _
from pydantic import BaseModel

from goosemgmt.bands.records import Records
from goosemgmt.monitoring.report import Finding, Rejected
from goosemgmt.sheets.delimited import SEPARATORS
from goosemgmt.sheets.sheet import MOST_ROWS, Unreadable, too_many_rows
from goosemgmt.sheets.text import plain, tidy
from modelling.banding import History
from modelling.banding.cohorts import pooled
from modelling.inputs import Banding

MOST_YEARS, MOST_GROUPS = 150, 20
GroupAge = Literal["adult", "yearling", "young", "ignore"]

_MATRIX = re.compile(r"recovery\s+matrix\s+group\s*=\s*\d+", re.I)
_START = re.compile(rf"""{_MATRIX.pattern}|^\s*[01.]{{4,}}(?:\s+-?[\d.]+)+\s*;""", re.I | re.M)
_TABLE = re.compile(r"""^(?:.{0,500}[ \t,;|])?["']?ch["']?(?:[ \t,;|].*)?$""", re.I | re.M)
_TITLE_ROWS, _FREQUENCY = 10, ("freq", "frequency", "n", "count", "birds")
_COMMENT = re.compile(r"/\*.*?\*/", re.S)
_AGES: dict[str, GroupAge] = {
    **dict.fromkeys(["adult", "adults", "ahy", "adulte", "adultes"], "adult"),
    **dict.fromkeys(["young", "juvenile", "hy", "jeune", "jeunes"], "young"),
    **dict.fromkeys(["yearling", "sy"], "yearling"),
}
_Row = tuple[int, str, list[int]]
"""Its line, its history, and its birds in each group."""


class Dating(BaseModel):
    site: str = ""
    first_year: int | None = None
    ages: list[GroupAge | None] = []
    """Of each group, at banding."""

    @property
    def settled(self) -> bool:
        return self.first_year is not None and None not in self.ages


def is_mark(text: str) -> bool:
    text = re.sub(r"\r\n?", "\n", text)
    return _has_statements(text) or bool(_header(text) and re.search("[01]{6}", text))


def _has_statements(text: str) -> bool:
    return bool(_START.search(_COMMENT.sub(" ", text)))


def read_mark(text: str) -> tuple[Records, Dating]:
    """With as much of its dating as the file tells. Raises Unreadable or Rejected."""
    faults: list[Finding] = []
    if _header(text) and not _has_statements(text):
        rows, groups = _table(text, faults)
    else:
        statements = list(_statements(text))
        matrix = any(_MATRIX.fullmatch(" ".join(words)) for _line, words in statements)
        rows = _matrices(statements, faults) if matrix else _histories(statements, faults)
        told = dict(re.findall(r"/\*\s*group (\d+): (\w+)\s*\*/", text))
        groups = [told.get(str(g + 1), "") for g in range(len(rows[0][2]) if rows else 0)]
    for line, history, _birds in rows:
        if cause := _impossible(history, len(rows[0][1])):
            faults.append(Finding(cause, row=line))
    if faults:
        raise Rejected(*sorted(faults, key=lambda fault: fault.row))
    if not any(any(birds) for _line, _history, birds in rows):
        raise Unreadable(_("it has no records"))
    if len(groups) > MOST_GROUPS or len(rows[0][1]) > 2 * MOST_YEARS:
        cause = _("it has more than %(groups)s groups or %(years)s years")
        raise Unreadable(cause % {"groups": MOST_GROUPS, "years": MOST_YEARS})
    summed: dict[str, np.ndarray] = {}
    for _line, history, birds in rows:
        if any(birds):
            summed[history] = summed.get(history, 0) + np.array(birds)
    columns = {
        "row": np.arange(len(summed)),
        "marks": np.array([[mark == "1" for mark in history] for history in summed], np.int64),
        "birds": np.array(list(summed.values())),
    }
    year = re.search(r"/\*\s*first year: (\d{4})\s*\*/", text)
    site = re.search(r"/\*\s*site: (.*?)\s*\*/", text)
    dating = Dating(
        site=tidy(site[1])[:200] if site else "",
        first_year=int(year[1]) if year else None,
        ages=[_AGES.get(plain(group)) for group in groups],
    )
    return Records("histories", columns, {"groups": _numbered(groups)}), dating


def _numbered(groups: list[str]) -> dict[str, str]:
    return {str(number): group[:100] for number, group in enumerate(groups) if group}


def _statements(text: str) -> Iterator[tuple[int, list[str]]]:
    """The words up to each semicolon, with the line on which they begin."""
    text, line = _COMMENT.sub(lambda comment: " " + "\n" * comment[0].count("\n"), text), 1
    statements = text.split(";")
    if len(statements) > MOST_ROWS:
        raise too_many_rows()
    for statement in statements:
        if words := statement.split():
            yield line + statement.count("\n", 0, statement.index(words[0])), words
        line += statement.count("\n")


def _counts(words: list[str], line: int, faults: list[Finding]) -> list[int]:
    if all(re.fullmatch(r"\d{1,9}(?:\.0*)?", word, re.A) for word in words):
        return [int(word.partition(".")[0]) for word in words]
    cause = _(
        "each number must be a count of birds; losses on capture (negative numbers) and"
        " covariates are not read"
    )
    faults.append(Finding(cause, row=line))
    return [0] * len(words)


def _histories(statements: list[tuple[int, list[str]]], faults: list[Finding]) -> list[_Row]:
    rows = []
    usual = Counter(len(words) for _line, words in statements).most_common(1)
    for line, words in statements:
        if len(words) < 2 or len(words) != usual[0][0]:
            cause = _("it needs a history, a number of birds for each group, and a semicolon")
            faults.append(Finding(cause, row=line))
        else:
            rows.append((line, words[0].replace(".", "0"), _counts(words[1:], line, faults)))
    return rows


def _matrices(statements: list[tuple[int, list[str]]], faults: list[Finding]) -> list[_Row]:
    """Each has a row for each year of banding, one shorter than the last, and a row of releases."""
    groups: list[list[tuple[int, list[int]]]] = []
    for line, words in statements:
        if _MATRIX.fullmatch(" ".join(words)):
            groups.append([(line, [])])
        elif groups:
            groups[-1].append((line, _counts(words, line, faults)))
        else:
            faults.append(Finding(_("it comes before 'recovery matrix group=1;'"), row=line))
    rows, years = [], 0
    for group, (heading, *lines) in enumerate(groups):
        *cohorts, (last, released) = lines or [heading]
        if not cohorts or len(released) != len(cohorts):
            cause = _("the last row must give the birds banded for each of the %(rows)s rows above")
            faults.append(Finding(cause % {"rows": len(cohorts)}, row=last))
            continue
        years = years or len(cohorts[0][1])
        for start, ((line, found), banded) in enumerate(zip(cohorts, released, strict=True)):
            if len(found) == years and not any(found[:start]):  # a square, padded with zeros
                found = found[start:]
            if len(found) != years - start:
                cause = _("it has %(numbers)s numbers, and its place calls for %(due)s")
                faults.append(
                    Finding(cause % {"numbers": len(found), "due": years - start}, "", line)
                )
            elif sum(found) > banded:
                cause = _("this makes %(total)s recoveries of %(banded)s birds")
                faults.append(Finding(cause % {"total": sum(found), "banded": banded}, row=line))
            elif years <= MOST_YEARS:
                for shot, birds in [(None, banded - sum(found)), *enumerate(found, start)]:
                    counts = [birds * (other == group) for other in range(len(groups))]
                    rows.append((line, _marks(years, [start], shot), counts))
    return rows


def _header(text: str) -> re.Match[str] | None:
    """Of a table, near the top: a line that has a column `ch`."""
    return _TABLE.search("\n".join(text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]))


def _table(text: str, faults: list[Finding]) -> tuple[list[_Row], list[str]]:
    """With `ch`; perhaps `freq`; and perhaps columns of age, sex or group."""
    found = _header(text)
    assert found
    separator = next((mark for mark in SEPARATORS if mark in found[0]), None)
    above, lines = text.count("\n", 0, found.start()), text[found.start() :].split("\n")
    if len(lines) > MOST_ROWS:
        raise too_many_rows()
    header, *body = ([tidy(c).strip("\"'") for c in line.split(separator)] for line in lines)
    header = list(map(plain, header))
    counting = next((i for i, name in enumerate(header) if name in _FREQUENCY), None)
    grouping = [i for i, name in enumerate(header) if "age" in name or name in ("group", "sex")]
    if counting is None and sum(map(bool, header)) > 1 + len(grouping):
        cause = _(
            "head its number of birds 'freq'; or, if each row is one bird, keep only ch and age"
        )
        faults.append(Finding(cause, row=above + 1))
    read = []
    for number, cells in enumerate(body, above + 2):
        if len(cells) == len(header) and any(cells):
            (birds,) = [1] if counting is None else _counts([cells[counting]], number, faults)
            group = " ".join(cells[i] for i in grouping).capitalize()
            read.append((number, cells[header.index("ch")].replace(".", "0"), group, birds))
        elif any(cells):
            cause = _("it has %(cells)s cells under %(headings)s headings")
            faults.append(
                Finding(cause % {"cells": len(cells), "headings": len(header)}, "", number)
            )
    groups = sorted({group for _number, _history, group, _birds in read})[: MOST_GROUPS + 1]
    return [(n, h, [birds * (g == o) for o in groups]) for n, h, g, birds in read], groups


def _impossible(history: str, length: int) -> str | None:
    if not re.fullmatch("(?:[01][01])+", history) or len(history) != length:
        return _("a history needs a pair of 0 or 1 for each year, live then dead, as in 100001")
    if history[1::2].count("1") > 1:
        return _("this bird is dead twice")
    if "1" not in history or history.index("1") % 2:
        return _("this bird is recovered before it was banded, or was never banded")
    if "1" in history[1::2] and history.rindex("1") % 2 == 0:
        return _("this bird is caught after its death")
    return None


def _marks(years: int, caught: Iterable[int], shot: int | None) -> str:
    ones = {2 * year for year in caught} | ({2 * shot + 1} if shot is not None else set())
    return "".join("01"[place in ones] for place in range(2 * years))


def histories_of(records: Records, dating: Dating) -> tuple[list[History], int]:
    """And the last season."""
    assert dating.first_year is not None
    seasons, found = dating.first_year + np.arange(records["marks"].shape[1] // 2), []
    for marks, groups in zip(records["marks"].astype(bool), records["birds"].tolist(), strict=True):
        banded, *again = seasons[marks[::2]].tolist()
        shot = next(iter(seasons[marks[1::2]].tolist()), None)
        found += [
            History(banded, age, tuple(again), shot, birds)
            for age, birds in zip(dating.ages, groups, strict=True)
            if birds and age and age != "ignore"
        ]
    return found, int(seasons[-1])


def _heading(first: int, ages: Iterable[str], site: str) -> list[str]:
    sites = [f"/* site: {site.replace('*/', '* /')} */"] if site else []
    groups = (f"/* group {number}: {age} */" for number, age in enumerate(ages, 1))
    return [*sites, f"/* first year: {first} */", *groups]


def written_histories(histories: list[History], first: int, last: int, site: str = "") -> bytes:
    """A recapture after the last season has no place in such a file, and is left out."""
    ages = sorted({history.age for history in histories})
    birds: dict[str, Counter[str]] = {}
    for h in histories:
        caught = [season - first for season in (h.season, *h.recaptured)]
        marks = _marks(last - first + 1, caught, None if h.shot is None else h.shot - first)
        birds.setdefault(marks, Counter())[h.age] += h.birds
    lines = [f"{m} {' '.join(str(birds[m][a]) for a in ages)};" for m in sorted(birds)[::-1]]
    return "\n".join([*_heading(first, ages, site), *lines, ""]).encode()


def written_matrices(bandings: list[Banding], site: str) -> bytes:
    """A year without banding is a row of zeros. The last season is that of most birds."""
    ends = Counter[int]()
    for b in (cohorts := pooled(bandings)):
        ends[b.last_season] += b.banded
    last = ends.most_common(1)[0][0]
    others = [f"{b.age} {b.season}" for b in cohorts if b.last_season != last]
    cohorts = [b for b in cohorts if b.last_season == last]
    first = min(b.season for b in cohorts)
    seasons = range(first, max(b.season for b in cohorts) + 1)
    ages = sorted({b.age for b in cohorts})
    lines = _heading(first, ages, site)
    if others:
        lines.append(f"/* left out, as followed to another season: {', '.join(others)} */")
    for number, age in enumerate(ages, 1):
        found = {b.season: b for b in cohorts if b.age == age}
        rows = [found.get(s) or Banding("", s, age, 0, (0,) * (last - s + 1)) for s in seasons]
        lines.append(f"recovery matrix group={number};")
        for b in rows:
            lines.append(
                " " * 5 * (b.season - first) + "".join(f" {n:4}" for n in b.recovered) + ";"
            )
        lines.append(" ".join(str(b.banded) for b in rows) + ";")
    return "\n".join([*lines, ""]).encode()
