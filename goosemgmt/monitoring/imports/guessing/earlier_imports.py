"""Reading this year's file as last year's was read."""

import re
from collections.abc import Iterator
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

_MOST_RECALLED = 100


@dataclass(frozen=True)
class EarlierImport:
    upload: Upload
    same_name: bool
    """Apart from its years."""

    @property
    def wishes(self) -> Mapping:
        """The corrections made then, but for the status, the years and what to do if hidden.

        Rows are added again only if a filter names them, so that one which is missing is noticed.
        """
        wishes = Mapping.model_validate(self.upload.wishes)
        filters = {
            k: one for k, one in wishes.filters.items() if not any(map(is_year, as_texts(one)))
        }
        names_rows = any(len(as_texts(one)) > 1 for one in filters.values())
        forgotten = dict.fromkeys(["status", "hidden", *([] if names_rows else ["sum"])])
        return wishes.model_copy(update=forgotten | {"filters": filters})

    @property
    def series(self) -> Mapping:
        """The table, and the series that each column of values went to."""
        mapping = Mapping.model_validate(self.upload.mapping)
        columns = {
            key: ColumnMapping(**{name: getattr(column, name) for name in SERIES_ROLES})
            for key, column in mapping.columns.items()
            if column.role == "value"
        }
        return Mapping(table=mapping.table, columns=columns)

    @property
    def corrections(self) -> Mapping:
        """The wishes, less the series: a file of the same shape may be another hunt's."""
        wishes = self.wishes
        for column in (*wishes.columns.values(), wishes.values):
            column.source = column.part = column.age = None
        return wishes

    def for_file(self, context: FileContext) -> Mapping:
        """Under another title, the unit and the series may be others too."""
        if context.title == self.upload.title:
            return self.wishes.over(self.series) if self.same_name else self.corrections
        wishes = self.corrections
        for column in (*wishes.columns.values(), wishes.values):
            column.unit = column.unit and UNDECIDED
        return wishes


def _stem(name: str) -> str:
    return re.sub(r"\.\w+$|(?:18|19|20|21)\d\d(?:_?\d\d)*|\(\d\)|[\W_]", "", fold_name(name))


def earlier_imports(upload: Upload) -> Iterator[EarlierImport]:
    """The population's earlier imports: those of the same name first, and then the latest."""
    earlier = upload.population.uploads.filter(mapping__isnull=False, edit__undos=None).defer(
        "content", "result"
    )
    found = [
        EarlierImport(row, _stem(row.name) == _stem(upload.name))
        for row in earlier[:_MOST_RECALLED]
    ]
    return iter(sorted(found, key=lambda memory: not memory.same_name))


def has_distinctive_headings(layout: SheetLayout) -> bool:
    """Whether its headings are more than the "year, count" that any file might have."""
    return any(
        unknown_tokens(tokenize(heading.label)) for heading in layout.headings if not heading.year
    )
