"""Reusing the mapping of an earlier import, so that this year's file is read as last year's was."""

import re
from dataclasses import dataclass

from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.imports.guessing.context import FileContext
from goosemgmt.monitoring.imports.layout import SheetLayout
from goosemgmt.monitoring.imports.mapping import (
    SERIES_ROLES,
    UNDECIDED,
    ColumnMapping,
    Mapping,
    as_texts,
)
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.vocabulary import tokenize, unknown_tokens
from goosemgmt.populations.years import is_year

_MAX_EARLIER_IMPORTS = 100


@dataclass(frozen=True)
class EarlierImport:
    upload: Upload
    same_name: bool
    """Whether the two files have the same name, apart from any years in it."""

    @property
    def corrections(self) -> Mapping:
        """The corrections that carry over: not the status, filters on years, or hidden cells.

        Rows are summed again only if a filter names them, so that a missing one is noticed.
        """
        corrections = Mapping.model_validate(self.upload.wishes)
        filters = {
            k: one for k, one in corrections.filters.items() if not any(map(is_year, as_texts(one)))
        }
        names_rows = any(len(as_texts(one)) > 1 for one in filters.values())
        forgotten = dict.fromkeys(["status", "hidden", *([] if names_rows else ["sum"])])
        return corrections.model_copy(update=forgotten | {"filters": filters})

    @property
    def series_mapping(self) -> Mapping:
        """A mapping of just the table, and the series that each value column went to."""
        mapping = Mapping.model_validate(self.upload.mapping)
        columns = {
            key: ColumnMapping(**{name: getattr(column, name) for name in SERIES_ROLES})
            for key, column in mapping.columns.items()
            if column.role == "value"
        }
        return Mapping(table=mapping.table, columns=columns)

    def mapping_for(self, context: FileContext) -> Mapping:
        """Return what to reuse for a new file. Under a new title, unit and series may differ."""
        corrections, same_title = self.corrections, context.title == self.upload.title
        if same_title and self.same_name:
            return corrections.with_defaults(self.series_mapping)
        for column in (*corrections.columns.values(), corrections.values):
            column.source = column.part = column.age = None  # it may be another hunt's file
            if column.unit and not same_title:
                column.unit = UNDECIDED
        return corrections


def _name_without_years(name: str) -> str:
    return re.sub(r"\.\w+$|(?:18|19|20|21)\d\d(?:_?\d\d)*|\(\d\)|[\W_]", "", fold_name(name))


def earlier_imports(upload: Upload) -> list[EarlierImport]:
    """Return the population's imports that were not undone: same name first, then latest first."""
    earlier = upload.population.uploads.filter(mapping__isnull=False, edit__undos=None).defer(
        "content", "result"
    )
    found = [
        EarlierImport(row, _name_without_years(row.name) == _name_without_years(upload.name))
        for row in earlier[:_MAX_EARLIER_IMPORTS]
    ]
    return sorted(found, key=lambda one: not one.same_name)


def has_distinctive_headings(layout: SheetLayout) -> bool:
    """Whether a sheet's headings are more than the "year, count" that any file might have."""
    return any(
        unknown_tokens(tokenize(heading.label)) for heading in layout.headings if not heading.year
    )
