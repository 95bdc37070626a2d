"""The mapping, which says how a file is to be read, and is stored with each import."""

from typing import Annotated, Any, Literal, Self

from django.utils.translation import gettext_lazy as _
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.measures import PRECISION_ROLES
from goosemgmt.monitoring.names import invalid_choice_error
from goosemgmt.monitoring.setups.error_text import describe_validation_error, shorten
from goosemgmt.monitoring.tables import COMMON_COLUMNS, COVARIATES, TABLES, DataTable, Text

FORMAT_VERSION = 2
"""The format of a stored mapping. Format 1 lacks `sum` and `hidden`, and has one text a filter."""
MAX_ENTRIES = 1000
"""The limit on a mapping's columns, filters and names, and on the texts of one filter."""

TidyText = Annotated[str, Field(max_length=2000), AfterValidator(tidy)]
TidyTexts = Annotated[list[TidyText], Field(max_length=MAX_ENTRIES)]
UNDECIDED = "?"
"""A column's unit or series where the file is ambiguous, so that the user must choose."""
SERIES_ROLES = ("source", "part", "age")
"""The roles that identify a series, and so distinguish the value columns of a wide table."""

_ROLE_NAMES = {
    "ignore": _("Not read"),
    "year": _("Year or season"),
    "last_year": _("Last year of a span"),
    "banded_year": _("Year of banding"),
    "age": _("Age"),
    "se": _("Standard error"),
    "cv": _("Coefficient of variation"),
    "margin": _("Confidence interval, or its ± margin"),
    "lower": _("Lower confidence limit"),
    "upper": _("Upper confidence limit"),
    "sample_size": _("Sample size"),
    "status": _("Provisional or final"),
    "note": _("Note"),
    "left_out": _("Why it is left out of the fit"),
}
_COLUMN_NAMES = {
    "survey": _("Survey"),
    "hunt": _("Hunt"),
    "source": _("Survey or hunt"),
    "covariate": _("Covariate"),
    "quantity": _("Kind of rate"),
    "region": _("Region"),
    "site": _("Site"),
}


def roles_of(table: DataTable) -> dict[str, Text]:
    """Return the roles that a column can have in this table, each with its label."""
    precisions = [
        r for r in PRECISION_ROLES if table.precision and (r != "sample_size" or r in table.columns)
    ]
    own = [role for role in table.columns if role not in (*COMMON_COLUMNS, *PRECISION_ROLES)]
    names = _ROLE_NAMES | {"value": _("Value") if table is COVARIATES else table.noun}
    return {
        role: names.get(role) or _COLUMN_NAMES[table.columns[role]]
        for role in ("ignore", *own, *precisions, *COMMON_COLUMNS)
    }


class _Partial(BaseModel):
    model_config = ConfigDict(extra="forbid")

    def as_dict(self) -> dict[str, Any]:
        """Return the fields that are not None."""
        return self.model_dump(exclude_none=True)

    def with_defaults(self, other: Self) -> Self:
        """Return a copy in which `other` fills in whatever this one leaves open."""
        return self.model_validate(deep_merge(other.as_dict(), self.as_dict()))


def deep_merge(base: dict[str, Any], overrides: dict[str, Any]) -> dict[str, Any]:
    """Merge two nested dictionaries. Where both have a key, `overrides` wins."""
    return base | {
        name: deep_merge(base.get(name, {}), value) if isinstance(value, dict) else value
        for name, value in overrides.items()
    }


class ColumnMapping(_Partial):
    """How one column is read."""

    role: TidyText | None = Field(
        default=None, description=f"value, source, part, {', '.join(_ROLE_NAMES)}"
    )
    unit: TidyText | None = Field(
        default=None, description="birds, thousands, millions, percent, fraction or young_per_adult"
    )
    source: TidyText | None = Field(
        default=None, description="The survey, hunt, covariate or kind of rate that it holds"
    )
    part: TidyText | None = Field(default=None, description="Its region or site")
    age: TidyText | None = None

    @property
    def series_labels(self) -> tuple[str, ...]:
        """The source, part and age, with "" for any that is not set."""
        return tuple(getattr(self, name) or "" for name in SERIES_ROLES)


class Mapping(_Partial):
    """How a file is read. Whatever is left out is guessed from the file."""

    table: TidyText | None = None
    sheet: TidyText | None = None
    header_row: int | None = Field(
        default=None, ge=1, le=10**7, description="The header's first row"
    )
    header_rows: int | None = Field(default=None, ge=1, le=3)
    columns: dict[TidyText, ColumnMapping] = Field(
        default={}, max_length=MAX_ENTRIES, description="How each column is read, by heading"
    )
    values: ColumnMapping = Field(
        default=ColumnMapping(), description="Defaults for every column of values"
    )
    filters: dict[TidyText, TidyText | TidyTexts] = Field(
        default={},
        max_length=MAX_ENTRIES,
        description="By heading, the text that a row must have, or a list of such texts",
    )
    sum: bool | None = Field(
        default=None, description="Add the chosen rows of each year, and their variances"
    )
    hidden: Literal["", "read", "skip"] | None = Field(
        default=None, description="What to do with the rows, columns and sheets that are hidden"
    )
    names: dict[TidyText, TidyText] = Field(
        default={},
        max_length=MAX_ENTRIES,
        description="What a name in the rows means, where the set-up has another",
    )
    decimal: Literal["", ".", ","] | None = None
    beside: Literal["", "se", "cv", "margin", "sample_size", "ignore"] | None = Field(
        default=None, description="What a number after ± or in brackets is"
    )
    confidence: int | None = Field(
        default=None, ge=50, le=99, description="The confidence level of limits, in percent"
    )
    status: Literal["", "provisional", "final"] | None = Field(
        default=None,
        description="provisional is for new and revised values; final, for all in the file",
    )

    @property
    def active_filters(self) -> dict[str, list[str]]:
        """By heading, the texts of which a row must have one. Empty filters are left out."""
        return {key: texts for key, one in self.filters.items() if (texts := as_texts(one))}


def as_texts(wanted: str | list[str]) -> list[str]:
    """Return a filter as a list of distinct, non-empty texts."""
    return list(dict.fromkeys(filter(None, [wanted] if isinstance(wanted, str) else wanted)))


def as_filter(wanted: str | list[str]) -> str | list[str]:
    """Return a filter in its stored form: a list, or a plain string if it has under two texts."""
    return texts if len(texts := as_texts(wanted)) > 1 else "".join(texts)


def _input_message(error: ErrorDetails) -> InputMessage:
    path = [shorten(str(part)) for part in error["loc"]]
    keys = ColumnMapping.model_fields if len(path) > 1 else Mapping.model_fields
    if path[:1] == ["filters"]:
        del path[2:]  # the names of the two types that a filter can have
    return InputMessage(describe_validation_error(error, keys), ".".join(path) or "mapping")


def parse_mapping(given: Any) -> Mapping:
    """Validate a whole or partial mapping from JSON. Raises `InputError`."""
    try:
        mapping = Mapping.model_validate(given)
    except ValidationError as failure:
        raise InputError(*map(_input_message, failure.errors())) from failure
    if mapping.table and mapping.table not in TABLES:
        raise InputError(InputMessage(str(invalid_choice_error(mapping.table, TABLES)), "table"))
    return mapping
