"""Hidden rows, columns and sheets. The file's author may not know of them, so the user is asked."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.numbers import is_number_cell
from goosemgmt.core.spreadsheets.sheet import Line, column_letters
from goosemgmt.monitoring.errors import InputMessage, join_names
from goosemgmt.monitoring.imports.layout import Heading, SheetLayout
from goosemgmt.monitoring.imports.mapping import Mapping
from goosemgmt.monitoring.imports.vocabulary import concepts_in, tokenize

_MAX_NAMED = 12


def without_hidden_figures(layout: SheetLayout) -> SheetLayout:
    """Drop the hidden columns of numbers. Those of labels stay: they may name species or places."""
    hidden = layout.sheet.hidden_columns

    def is_dropped(heading: Heading) -> bool:
        cells = (line.cell(heading.index) for line in layout.lines)
        return "species" not in concepts_in(tokenize(heading.key)) and any(
            map(is_number_cell, cells)
        )

    kept = [h for h in layout.headings if not (h.index in hidden and is_dropped(h))]
    return replace(layout, headings=kept)


def describe_hidden_columns(layout: SheetLayout, mapping: Mapping) -> str:
    """Name the hidden sheet, or its hidden columns that matter. Return "" if there are none."""
    sheet = layout.sheet
    if sheet.hidden:
        return _("the sheet “%(name)s”") % {"name": sheet.name}
    if mapping.hidden == "skip":
        labels = [column_letters(index) for index in sorted(sheet.hidden_columns)]
    else:
        used = sheet.hidden_columns & _used_columns(layout, mapping)
        labels = [
            f"{column_letters(heading.index)} ({heading.label})"
            for heading in layout.headings
            if heading.index in used
        ]
    return _("column %(column)s") % {"column": join_names(labels, _MAX_NAMED)} if labels else ""


def describe_hidden_rows(layout: SheetLayout, lines: Iterable[Line]) -> str:
    """Name the hidden rows among these lines, with runs as spans. Return "" if there are none."""
    numbers = [line.number for line in lines if line.number in layout.sheet.hidden_rows]
    runs = [list(run) for _gap, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    spans = [f"{run[0][1]}–{run[-1][1]}" if len(run) > 1 else str(run[0][1]) for run in runs]
    return _("row %(row)s") % {"row": join_names(spans, _MAX_NAMED)} if spans else ""


def describe_hidden(places: Iterable[str], answer: str | None) -> str:
    """Return the question to ask about these hidden places; or, given the answer, what was done."""
    sentence = {
        "read": _("hidden in the workbook, and read all the same: %(places)s"),
        "skip": _("hidden in the workbook, and not read: %(places)s"),
    }.get(answer or "") or _(
        "hidden in the workbook: %(places)s. Say whether to read or skip what is hidden, or else"
        " unhide or delete it"
    )
    return sentence % {"places": "; ".join(filter(None, places))}


def merged_cell_warnings(
    layout: SheetLayout, mapping: Mapping, name: str
) -> Iterator[InputMessage]:
    """Yield a warning for each value that a merged cell covers, in the columns that are read."""
    used, first = _used_columns(layout, mapping), layout.header[-1].number
    labels = {heading.index: heading.label for heading in layout.headings}
    cause = _("a merged cell covers a value here, which was not read; unmerge it to see the value")
    for row, index in layout.sheet.covered:
        if index in used and row > first:
            yield InputMessage(cause, name, row, labels[index])


def _used_columns(layout: SheetLayout, mapping: Mapping) -> set[int]:
    """Return the indexes of the columns that are read or filtered on."""
    read = {key for key, column in mapping.columns.items() if column.role != "ignore"}
    read.update(mapping.active_filters)
    return {heading.index for heading in layout.headings if heading.key in read}
