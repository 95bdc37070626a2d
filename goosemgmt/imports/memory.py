"""Reading this year's file as last year's was read."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from goosemgmt.imports.layout import Layout
from goosemgmt.imports.mapping import IDENTITY, Column, Mapping
from goosemgmt.imports.models import Upload
from goosemgmt.imports.vocabulary import tokens, unknown
from goosemgmt.sheets.text import plain

_MOST_RECALLED = 100


@dataclass(frozen=True)
class Memory:
    upload: Upload
    same_name: bool
    """Apart from its digits, which are mostly years."""

    @property
    def wishes(self) -> Mapping:
        """The corrections made then. The status varies from year to year."""
        return Mapping.model_validate(self.upload.wishes).model_copy(update={"status": None})

    @property
    def series(self) -> Mapping:
        """The table, and the series that each column of values went to."""
        mapping = Mapping.model_validate(self.upload.mapping)
        columns = {
            key: Column(**{name: getattr(column, name) for name in IDENTITY})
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


def _stem(name: str) -> str:
    return re.sub(r"\.\w+$|[\d\W_]+", "", plain(name))


def memories(upload: Upload) -> Iterator[Memory]:
    """The population's earlier imports: those of the same name first, and then the latest."""
    earlier = upload.population.uploads.filter(mapping__isnull=False, edit__undos=None).defer(
        "content"
    )
    found = [Memory(row, _stem(row.name) == _stem(upload.name)) for row in earlier[:_MOST_RECALLED]]
    return iter(sorted(found, key=lambda memory: not memory.same_name))


def is_distinctive(layout: Layout) -> bool:
    """Whether its headings are more than the "year, count" that any file might have."""
    return any(unknown(tokens(heading.label)) for heading in layout.headings if not heading.year)
