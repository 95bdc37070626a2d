"""How a file is to be read. What a user leaves as None is worked out from the file."""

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
"""Of a stored mapping. Format 1 lacks `sum` and `hidden`, and has one text for each filter."""
MAX_ENTRIES = 1000
"""Of columns, filters and names, and of the texts of one filter."""

TidyText = Annotated[str, Field(max_length=2000), AfterValidator(tidy)]
TidyTexts = Annotated[list[TidyText], Field(max_length=MAX_ENTRIES)]
UNDECIDED = "?"
"""In a column's unit or series: the file leaves it open, and the user must say."""
SERIES_ROLES = ("source", "part", "age")
"""What tells the value columns of a wide table apart."""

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
    """What a column of this table can be, with its name."""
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

    def stated(self) -> dict[str, Any]:
        return self.model_dump(exclude_none=True)

    def over(self, other: Self) -> Self:
        """This one, with the other filling in what it leaves open."""
        return self.model_validate(deep_merge(other.stated(), self.stated()))


def deep_merge(under: dict[str, Any], over: dict[str, Any]) -> dict[str, Any]:
    """Return the entries of both, at every depth. Those of `over` win."""
    return under | {
        name: deep_merge(under.get(name, {}), value) if isinstance(value, dict) else value
        for name, value in over.items()
    }


class ColumnMapping(_Partial):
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
    def identity(self) -> tuple[str, ...]:
        return tuple(getattr(self, name) or "" for name in SERIES_ROLES)


class Mapping(_Partial):
    table: TidyText | None = None
    sheet: TidyText | None = None
    header_row: int | None = Field(
        default=None, ge=1, le=10**7, description="The header's first row"
    )
    header_rows: int | None = Field(default=None, ge=1, le=3)
    columns: dict[TidyText, ColumnMapping] = Field(
        default={}, max_length=MAX_ENTRIES, description="By heading"
    )
    values: ColumnMapping = Field(
        default=ColumnMapping(), description="For every column of values that leaves it open"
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
    confidence: int | None = Field(default=None, ge=50, le=99, description="Of limits, in percent")
    status: Literal["", "provisional", "final"] | None = Field(
        default=None,
        description="provisional is for new and revised values; final, for all in the file",
    )

    @property
    def chosen(self) -> dict[str, list[str]]:
        """By heading, the texts of which a row must have one. An empty filter chooses all rows."""
        return {key: texts for key, one in self.filters.items() if (texts := as_texts(one))}


def as_texts(wanted: str | list[str]) -> list[str]:
    return list(dict.fromkeys(filter(None, [wanted] if isinstance(wanted, str) else wanted)))


def as_filter(wanted: str | list[str]) -> str | list[str]:
    """The stored form of a filter, in which a single text stands alone."""
    return texts if len(texts := as_texts(wanted)) > 1 else "".join(texts)


def _finding(error: ErrorDetails) -> InputMessage:
    path = [shorten(str(part)) for part in error["loc"]]
    keys = ColumnMapping.model_fields if len(path) > 1 else Mapping.model_fields
    if path[:1] == ["filters"]:
        del path[2:]  # the names of the two types that a filter can have
    return InputMessage(describe_validation_error(error, keys), ".".join(path) or "mapping")


def parse_mapping(given: Any) -> Mapping:
    try:
        mapping = Mapping.model_validate(given)
    except ValidationError as failure:
        raise InputError(*map(_finding, failure.errors())) from failure
    if mapping.table and mapping.table not in TABLES:
        raise InputError(InputMessage(str(invalid_choice_error(mapping.table, TABLES)), "table"))
    return mapping
