"""Summing the rows of each year, as when an export has a row for each province."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from math import fsum, hypot
from statistics import median_low
from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import is_number_cell, round_for_storage
from goosemgmt.core.spreadsheets.sheet import Line
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputReport, join_names
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import Mapping
from goosemgmt.monitoring.imports.validation import columns_with_role
from goosemgmt.monitoring.imports.vocabulary import concepts_in, tokenize
from goosemgmt.monitoring.rows import MAX_NOTE_LENGTH
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.monitoring.values import PROVISIONAL, Key, Proposal, Series
from goosemgmt.populations.constraints import MAX_BIRDS

_MAX_NAMED = 8
_ROUNDING, _NEARLY = 0.001, 0.05
_DATES = {"date", "day", "week", "month", "jour", "semaine", "mois"}

Label = tuple[str, ...]
"""The cells that distinguish a row from the others of its year, such as its province."""


def label_columns(layout: SheetLayout, mapping: Mapping, lines: Sequence[Line]) -> dict[str, int]:
    """Return the index, by heading, of each unread column that names rows and is no measurement."""
    found = {}
    for key in columns_with_role(mapping, "ignore"):
        index = layout.index_of(key)
        texts = {line.cell(index) for line in lines}
        coded = key in mapping.active_filters or concepts_in(tokenize(key)) & {
            "region",
            "site",
            "sex",
            "species",
        }
        if len(texts) > 1 and (coded or not any(map(is_number_cell, texts))):
            found[key] = index
    return found


@dataclass
class Summation:
    """The totals of a sheet's rows. A total that lacks one of its parts stays unknown."""

    layout: SheetLayout
    mapping: Mapping
    catalogue: Catalogue
    report: InputReport
    lines: list[Line]
    parts: list[Proposal]
    """A proposal for each value of each row. An unknown value is None."""

    def totals(self) -> list[Proposal]:
        """Return a proposal for each complete total. Errors and warnings go to the report."""
        by_series: dict[Series, list[list[Proposal]]] = {}
        for key, parts in self._groups.items():
            by_series.setdefault(key.series, []).append(parts)
        totals: list[Proposal] = []
        for groups in by_series.values():
            expected = self._expected_labels(groups)
            whole = [parts for parts in groups if self._is_complete(parts, expected)]
            self._refuse_total_among_parts(whole)
            totals += map(self._total, whole)
        if totals:
            self._report_parts(totals[0])
        return totals

    @cached_property
    def _groups(self) -> dict[Key, list[Proposal]]:
        groups: dict[Key, list[Proposal]] = {}
        for part in self.parts:
            groups.setdefault(part.key, []).append(part)
        return groups

    @cached_property
    def _by_number(self) -> dict[int, Line]:
        return {line.number: line for line in self.lines}

    @cached_property
    def _label_indexes(self) -> list[int]:
        """The indexes of the filtered columns, and of the fewest others that label each row."""
        if indexes := self._distinguishing_columns(
            label_columns(self.layout, self.mapping, self.lines)
        ):
            return indexes
        unread = {
            key: self.layout.index_of(key) for key in columns_with_role(self.mapping, "ignore")
        }
        codes = {k: i for k, i in unread.items() if all(n.cell(i).isdecimal() for n in self.lines)}
        return self._distinguishing_columns(codes)  # such as the numbers of management units

    def _distinguishing_columns(self, columns: dict[str, int]) -> list[int]:
        cells = {i: [fold_name(self._cell(p, i)) for p in self.parts] for i in columns.values()}
        chosen = {index for key, index in columns.items() if key in self.mapping.active_filters}
        group_ids: list[object] = [part.key for part in self.parts]
        indexes = []
        for index in sorted(cells, key=lambda i: (i not in chosen, len(set(cells[i])))):
            finer: dict[object, int] = {}
            refined = [
                finer.setdefault(p, len(finer)) for p in zip(group_ids, cells[index], strict=True)
            ]
            if index in chosen or len(finer) > len(set(group_ids)):
                group_ids = list(refined)
                indexes.append(index)
        return sorted(indexes)

    def _cell(self, part: Proposal, index: int) -> str:
        return self._by_number[part.row].cell(index)

    def _label(self, part: Proposal) -> Label:
        return tuple(fold_name(self._cell(part, index)) for index in self._label_indexes)

    def _name(self, part: Proposal) -> str:
        cells = filter(None, (self._cell(part, index) for index in self._label_indexes))
        return " ".join(cells)[:80] or _("row %(row)s") % {"row": part.row}

    def _warn(self, cause: str, part: Proposal, **facts: str) -> None:
        facts["datum"] = self.catalogue.datum_title(part.key)
        self.report.warn(cause % facts, part.origin.sheet, part.row)

    def _error(self, cause: str, part: Proposal) -> None:
        self.report.error(cause, part.origin.sheet, part.row, part.origin.headings.get("value", ""))

    @property
    def _is_count_or_harvest(self) -> bool:
        """Whether the table needs a row for every place and year. Those of bands may omit zeros."""
        return TABLES[self.mapping.table or ""].measure == "birds"

    def _expected_labels(self, groups: list[list[Proposal]]) -> dict[Label, str]:
        """Return the labels that every year must have, each with its name for messages."""
        if not self._is_count_or_harvest:
            return {}
        names = {self._label(part): self._name(part) for parts in groups for part in parts}
        if len({len(parts) for parts in groups}) > 1 and not self._label_indexes:
            cause = _("“%(datum)s” has fewer rows than other years; check that none is missing")
            self._warn(cause, min(groups, key=len)[0])
        return {} if self._is_by_date else names

    @cached_property
    def _is_by_date(self) -> bool:
        """Whether the rows are labelled by dates, which need not be the same from year to year."""
        headings = [h for h in self.layout.headings if h.index in self._label_indexes]
        return bool(headings) and all(tokenize(heading.key) & _DATES for heading in headings)

    @cached_property
    def _names_places(self) -> bool:
        return any(
            concepts_in(tokenize(key)) & {"region", "site"}
            for key in columns_with_role(self.mapping, "ignore")
        )

    def _is_complete(self, parts: list[Proposal], expected: dict[Label, str]) -> bool:
        self._refuse_repeats(parts)
        unknown = [self._name(part) for part in parts if part.given["value"] is None]
        if len(unknown) == len(parts):
            return False
        labels = set(map(self._label, parts))
        for label, name in expected.items():
            if len(unknown) > _MAX_NAMED:
                break
            if label not in labels:
                unknown.append(name)
        if unknown:
            cause = _(
                "“%(datum)s” was not imported, since it has no figure for %(names)s; write 0 if"
                " there were no birds, or choose the rows that every year has"
            )
            names = ", ".join([*unknown[:_MAX_NAMED], *["…"][: len(unknown) > _MAX_NAMED]])
            self._warn(cause, parts[0], names=names)
        return not unknown

    def _refuse_repeats(self, parts: list[Proposal]) -> None:
        """Report two rows for one place and year: a mistake, or an estimate and its revision."""
        first: dict[object, Proposal] = {}
        for part in parts if self._is_count_or_harvest else ():
            cells = self._by_number[part.row].cells
            label = self._label(part) if self._label_indexes or self._names_places else tuple(cells)
            if (earlier := first.setdefault(label, part)) is not part:
                cause = _(
                    "nothing tells it from row %(row)s, so it might be counted twice; remove one,"
                    " or add a column that names each"
                )
                self._error(cause % {"row": earlier.row}, part)

    def _refuse_total_among_parts(self, groups: list[list[Proposal]]) -> None:
        """Report a row that in most years equals all the rest, as "Canada" does its provinces."""
        gaps: dict[Label, list[float]] = {}
        first: dict[Label, Proposal] = {}
        for parts in groups if self._is_count_or_harvest and self._label_indexes else ():
            filled = [part for part in parts if part.given["value"]]
            half = fsum(part.given["value"] for part in filled) / 2
            for part in filled if len(filled) > 2 else ():
                first.setdefault(label := self._label(part), part)
                gaps.setdefault(label, []).append(abs(part.given["value"] / half - 1))
        for label, part in first.items():
            if (gap := median_low(gaps[label])) <= _ROUNDING:
                cause = _("“%(name)s” is the sum of the other rows; choose either it or them")
                self._error(cause % {"name": self._name(part)}, part)
            elif gap <= _NEARLY:
                cause = _("“%(name)s” is about as much as all the other rows; is it their total?")
                self._warn(cause, part, name=self._name(part))

    def _total(self, parts: list[Proposal]) -> Proposal:
        """Sum the values and their variances. The total is provisional if any part is."""
        value = round_for_storage(fsum(part.given["value"] for part in parts))
        if value > MAX_BIRDS:
            self._error(_("the rows of its year add up to over ten billion"), parts[0])
        given: dict[str, Any] = {"value": value if self._is_count_or_harvest else int(value)}
        if errors := [part.given["se"] for part in parts if "se" in part.given]:
            if bare := [p for p in parts if p.given["value"] and "se" not in p.given]:
                cause = _("“%(datum)s” has no standard error, since there is none for %(names)s")
                self._warn(
                    cause, bare[0], names=join_names(list(map(self._name, bare)), _MAX_NAMED)
                )
            else:
                given["se"] = round_for_storage(hypot(*errors))
        statuses = {part.given.get("status") for part in parts}
        if PROVISIONAL in statuses:
            given["status"] = PROVISIONAL
        elif len(statuses) == 1 and (status := statuses.pop()):
            given["status"] = status
        for remark in ("note", "left_out"):
            if text := "; ".join(dict.fromkeys(filter(None, (p.given.get(remark) for p in parts)))):
                given[remark] = (
                    text if len(text) <= MAX_NOTE_LENGTH else text[: MAX_NOTE_LENGTH - 1] + "…"
                )
        return replace(parts[0], given=given)

    def _report_parts(self, total: Proposal) -> None:
        parts = self._groups[total.key]
        cause = _("“%(datum)s” is the sum of: %(names)s")
        self._warn(cause, total, names=join_names(list(map(self._name, parts)), 2 * _MAX_NAMED))
