"""Reading Program MARK's `.inp` files, of recovery matrices or live-dead histories, and RMark's.

All become records of histories. `marks` (records, 2 x years) has, for each year, 1 if the bird was
caught that summer, then 1 if it was recovered in the season after. `birds` is (records, groups).
Such a file need not name its years or its groups, so `MarkMetadata` supplies them.
"""

import re
from collections import Counter
from collections.abc import Iterable
from typing import Literal

import numpy as np
from django.utils.translation import gettext as _
from pydantic import BaseModel

from goosemgmt.banding.records.arrays import BandRecords
from goosemgmt.banding.records.formats.mark_syntax import (
    InpFile,
    Statement,
    has_statements,
    live_recaptures_message,
    parse_inp,
)
from goosemgmt.core.spreadsheets.delimited import SEPARATORS
from goosemgmt.core.spreadsheets.sheet import MAX_ROWS, UnreadableFile, too_many_rows
from goosemgmt.core.spreadsheets.strings import fold_name, split_words, tidy
from goosemgmt.monitoring.errors import InputError, InputMessage
from modelling.banding import History

MAX_YEARS, MAX_GROUPS = 150, 20
GroupAge = Literal["adult", "yearling", "young", "ignore"]

_TABLE = re.compile(r"""^(?:.{0,500}[ \t,;|])?["']?ch["']?(?:[ \t,;|].*)?$""", re.I | re.M)
_TITLE_ROWS, _FREQUENCY = 10, ("freq", "frequency", "n", "count", "birds")
_AGES: dict[GroupAge, re.Pattern[str]] = {
    "adult": re.compile(r"\b(?:adulte?s?|ad|ahy|asy|after (?:hatch|second) year)\b"),
    "yearling": re.compile(r"\b(?:yearlings?|sy|(?<!after )second year)\b"),
    "young": re.compile(
        r"\b(?:young|juveniles?|juvs?|hy|goslings?|jeunes?|oisons?|(?<!after )hatch year)\b"
    ),
}
_QUALIFIERS = {"sub", "non", "not", "pre"}
_IMPOSSIBLE_SHARE = 0.2
"""If this share of the distinct histories is impossible, the file holds another kind of data."""
_Row = tuple[int, str, list[int]]
"""A history's line number, its digits, and its number of birds in each group."""


class MarkMetadata(BaseModel):
    """What is needed to use a MARK file, beyond its numbers."""

    site: str = ""
    first_year: int | None = None
    ages: list[GroupAge | None] = []
    """The age at banding of each group; None while it is unknown."""

    @property
    def is_complete(self) -> bool:
        return self.first_year is not None and None not in self.ages


def is_mark_text(text: str) -> bool:
    """Whether the text looks like a MARK file, or an RMark table."""
    text = re.sub(r"\r\n?", "\n", text)
    return has_statements(text) or bool(_table_header(text) and re.search("[01]{6}", text))


def read_mark(text: str) -> tuple[BandRecords, MarkMetadata]:
    """Parse a MARK file into records, with the first year and the groups' ages if it states them.

    Raises `UnreadableFile` or `InputError`.
    """
    errors: list[InputMessage] = []
    comments: list[str] = []
    if _table_header(text) and not has_statements(text):
        rows, groups = _parse_table(text, errors)
    else:
        inp = parse_inp(text)
        matrix = any(statement.matrix_group is not None for statement in inp.data)
        rows = (_parse_matrices if matrix else _parse_histories)(inp.data, errors)
        groups, comments = _labels(inp, len(rows[0][2]), errors) if rows else [], inp.comments
    errors += _impossible_histories(rows)
    if errors:
        raise InputError(*sorted(errors, key=lambda error: error.row))
    if not any(any(birds) for _line, _history, birds in rows):
        raise UnreadableFile(_("it has no records"))
    _check_size(len(groups), len(rows[0][1]) // 2)
    summed: dict[str, np.ndarray] = {}
    for _line, history, birds in rows:
        if any(birds):
            summed[history] = summed.get(history, 0) + np.array(birds)
    marks = np.frombuffer("".join(summed).encode(), np.int8) - ord("0")
    columns: dict[str, np.ndarray] = {
        "row": np.arange(len(summed)),
        "marks": marks.reshape(len(summed), -1),
        "birds": np.array(list(summed.values())),
    }
    groups = [group[:100] for group in groups]
    year = _find_in_comments(comments, r"first year: (\d{4})")
    metadata = MarkMetadata(
        site=tidy(_find_in_comments(comments, "site: (.*)"))[:200],
        first_year=int(year) if year else None,
        ages=list(map(_age_of, groups)),
    )
    names = {str(number): group for number, group in enumerate(groups) if group}
    return BandRecords("histories", columns, {"groups": names}), metadata


def _check_size(groups: int, years: int) -> None:
    if groups > MAX_GROUPS or years > MAX_YEARS:
        cause = _("it has more than %(groups)s groups or %(years)s years")
        raise UnreadableFile(cause % {"groups": MAX_GROUPS, "years": MAX_YEARS})


def _find_in_comments(comments: list[str], pattern: str) -> str:
    return next((found[1] for found in map(re.compile(pattern).fullmatch, comments) if found), "")


def _age_of(label: str) -> GroupAge | None:
    """Return the age that a label such as "Adult females" gives, if it gives just one."""
    parts = split_words(label)
    ages = [age for age, pattern in _AGES.items() if pattern.search(" ".join(parts))]
    return ages[0] if len(ages) == 1 and _QUALIFIERS.isdisjoint(parts) else None


def _labels(inp: InpFile, groups: int, errors: list[InputMessage]) -> list[str]:
    """Return each group's label, or "". A file must hold just the groups that it declares."""
    cause = _("it labels group %(group)s, but the number of groups is %(groups)s")
    errors += [
        InputMessage(cause % {"group": number, "groups": groups}, row=label.line)
        for number, label in inp.labels.items()
        if label.line and not 1 <= number <= groups
    ]
    if inp.groups not in (None, groups):
        cause = _(
            "it declares groups=%(declared)s, but has numbers for %(groups)s; covariates are not"
            " read"
        )
        errors.append(InputMessage(cause % {"declared": inp.groups, "groups": groups}))
    return [inp.labels[g].text if g in inp.labels else "" for g in range(1, groups + 1)]


def _counts(numbers: list[str], line: int, errors: list[InputMessage]) -> list[int]:
    if all(re.fullmatch(r"\d{1,9}(?:\.0*)?", word, re.A) for word in numbers):
        return [int(word.partition(".")[0]) for word in numbers]
    cause = _(
        "each number must be a count of birds; losses on capture (negative numbers) and"
        " covariates are not read"
    )
    errors.append(InputMessage(cause, row=line))
    return [0] * len(numbers)


def _parse_histories(statements: list[Statement], errors: list[InputMessage]) -> list[_Row]:
    rows = []
    usual = Counter(len(parts) for _line, parts in statements).most_common(1)
    for line, parts in statements:
        if len(parts) < 2 or len(parts) != usual[0][0]:
            cause = _("it needs a history, a number of birds for each group, and a semicolon")
            errors.append(InputMessage(cause, row=line))
        else:
            rows.append((line, parts[0].replace(".", "0"), _counts(parts[1:], line, errors)))
    return rows


def _by_group(statements: list[Statement], errors: list[InputMessage]) -> list[list[Statement]]:
    """Return each matrix's heading and rows, in the order of the groups' numbers."""
    groups: dict[int, list[Statement]] = {}
    matrix = None
    for statement in statements:
        if (number := statement.matrix_group) is not None:
            matrix = [statement]
            if (first := groups.setdefault(number, matrix)) is not matrix:
                cause = _("group %(group)s has a matrix already, in row %(row)s")
                facts = {"group": number, "row": first[0].line}
                errors.append(InputMessage(cause % facts, row=statement.line))
        elif matrix:
            matrix.append(statement)
        else:
            cause = _("it comes before 'recovery matrix group=1;'")
            errors.append(InputMessage(cause, row=statement.line))
    due = set(range(1, len(groups) + 1))
    if missing := due - groups.keys():
        cause = _("there is no matrix for group %(group)s; number the groups from 1, with no gap")
        line = groups[min(groups.keys() - due)][0].line
        errors.append(InputMessage(cause % {"group": min(missing)}, row=line))
    return [groups[number] for number in sorted(groups)]


def _parse_matrices(statements: list[Statement], errors: list[InputMessage]) -> list[_Row]:
    """Convert recovery matrices into histories.

    A matrix has a row for each year of banding, each one shorter than the last, and then a row of
    releases.
    """
    groups, rows, years = _by_group(statements, errors), [], 0
    for group, (heading, *body) in enumerate(groups):
        lines = [(line, _counts(numbers, line, errors)) for line, numbers in body]
        *cohorts, (last, released) = lines or [(heading.line, [])]
        if not cohorts or len(released) != len(cohorts):
            cause = _("the last row must give the birds banded for each of the %(rows)s rows above")
            errors.append(InputMessage(cause % {"rows": len(cohorts)}, row=last))
            continue
        years = years or len(cohorts[0][1])
        _check_size(len(groups), max(years, len(cohorts)))
        for start, ((line, recoveries), banded) in enumerate(zip(cohorts, released, strict=True)):
            # The matrix may be a square, padded with zeros.
            if len(recoveries) == years and not any(recoveries[:start]):
                recoveries = recoveries[start:]
            if len(recoveries) != years - start:
                cause = _("it has %(numbers)s numbers, and its place calls for %(due)s")
                errors.append(
                    InputMessage(
                        cause % {"numbers": len(recoveries), "due": years - start}, "", line
                    )
                )
            elif sum(recoveries) > banded:
                cause = _("this makes %(total)s recoveries of %(banded)s birds")
                errors.append(
                    InputMessage(cause % {"total": sum(recoveries), "banded": banded}, row=line)
                )
            else:
                for shot, birds in [
                    (None, banded - sum(recoveries)),
                    *enumerate(recoveries, start),
                ]:
                    counts = [birds * (other == group) for other in range(len(groups))]
                    rows.append((line, history_text(years, [start], shot), counts))
    return rows


def _table_header(text: str) -> re.Match[str] | None:
    """Find the header of an RMark table: a line near the top that has a column `ch`."""
    return _TABLE.search("\n".join(text.split("\n", _TITLE_ROWS)[:_TITLE_ROWS]))


def _parse_table(text: str, errors: list[InputMessage]) -> tuple[list[_Row], list[str]]:
    """Parse an RMark table: `ch`, and perhaps `freq` and columns of age, sex or group."""
    found = _table_header(text)
    assert found
    separator = next((mark for mark in SEPARATORS if mark in found[0]), None)
    above, lines = text.count("\n", 0, found.start()), text[found.start() :].split("\n")
    if len(lines) > MAX_ROWS:
        raise too_many_rows()
    header, *body = ([tidy(c).strip("\"'") for c in line.split(separator)] for line in lines)
    header = list(map(fold_name, header))
    counting = next((i for i, name in enumerate(header) if name in _FREQUENCY), None)
    grouping = [i for i, name in enumerate(header) if "age" in name or name in ("group", "sex")]
    if counting is None and sum(map(bool, header)) > 1 + len(grouping):
        cause = _(
            "head its number of birds 'freq'; or, if each row is one bird, keep only ch and age"
        )
        errors.append(InputMessage(cause, row=above + 1))
    read = []
    for number, cells in enumerate(body, above + 2):
        if len(cells) == len(header) and any(cells):
            (birds,) = [1] if counting is None else _counts([cells[counting]], number, errors)
            group = " ".join(cells[i] for i in grouping).capitalize()
            read.append((number, cells[header.index("ch")].replace(".", "0"), group, birds))
        elif any(cells):
            cause = _("it has %(cells)s cells under %(headings)s headings")
            errors.append(
                InputMessage(cause % {"cells": len(cells), "headings": len(header)}, "", number)
            )
    groups = sorted({group for _number, _history, group, _birds in read})[: MAX_GROUPS + 1]
    return [(n, h, [birds * (g == o) for o in groups]) for n, h, g, birds in read], groups


def _impossible_histories(rows: list[_Row]) -> list[InputMessage]:
    """Return an error for each impossible history, or one for all if they look live-only."""
    causes = {history: _why_impossible(history, len(rows[0][1])) for _line, history, _birds in rows}
    errors = [
        InputMessage(cause, row=line) for line, history, _n in rows if (cause := causes[history])
    ]
    impossible = sum(map(bool, causes.values()))
    if impossible >= max(2, _IMPOSSIBLE_SHARE * len(causes)) and all(
        len(history) == len(rows[0][1]) and not history.strip("01") for history in causes
    ):
        cause = _("%(number)s of its %(total)s histories cannot be live-dead, such as this one")
        example = cause % {"number": len(errors), "total": len(rows)}
        return [InputMessage(live_recaptures_message()), InputMessage(example, row=errors[0].row)]
    return errors


def _why_impossible(history: str, length: int) -> str | None:
    if not re.fullmatch("(?:[01][01])+", history) or len(history) != length:
        return _("a history needs a pair of 0 or 1 for each year, live then dead, as in 100001")
    if history[1::2].count("1") > 1:
        return _("this bird is dead twice")
    if "1" not in history or history.index("1") % 2:
        return _("this bird is recovered before it was banded, or was never banded")
    if "1" in history[1::2] and history.rindex("1") % 2 == 0:
        return _("this bird is caught after its death")
    return None


def history_text(years: int, caught: Iterable[int], shot: int | None) -> str:
    """Return a live-dead history such as 100001. `caught` and `shot` are years, counted from 0."""
    ones = {2 * year for year in caught} | ({2 * shot + 1} if shot is not None else set())
    return "".join("01"[place in ones] for place in range(2 * years))


def capture_histories(records: BandRecords, metadata: MarkMetadata) -> tuple[list[History], int]:
    """Return the capture histories, and the last season that they cover."""
    assert metadata.first_year is not None
    seasons, histories = metadata.first_year + np.arange(records["marks"].shape[1] // 2), []
    for marks, groups in zip(records["marks"].astype(bool), records["birds"].tolist(), strict=True):
        banded, *recaptured = seasons[marks[::2]].tolist()
        shot = next(iter(seasons[marks[1::2]].tolist()), None)
        histories += [
            History(banded, age, tuple(recaptured), shot, birds)
            for age, birds in zip(metadata.ages, groups, strict=True)
            if birds and age and age != "ignore"
        ]
    return histories, int(seasons[-1])
