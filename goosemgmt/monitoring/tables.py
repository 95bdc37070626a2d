"""The kinds of datum, and the columns that each has in files and in the API.

To add a kind of datum that a survey or a hunt reports:

1. Declare its `DataTable` here, and list it in `TABLES`. That gives it rows on the season's page, a
   page for each series, history, API routes, a template, and a file in a population's folder.
   If its value is not birds, a percentage or a fraction, add a `Measure` too, with its unit in
   `UNITS`, `UNITS_BY_MEASURE` and `_SIZES` of `measures`.
2. Run `makemigrations monitoring`, since a constraint lists the tables.
3. Say which words name its value in a file's heading: in the two mappings by table at the top of
   `imports.guessing.headings`, with any new word in `imports.vocabulary`.
4. Run `make translations`, and list its file in `docs/reference/folders.md`.
5. If the model is to use it, follow the steps in `modelling/inputs/__init__.py`.

Warnings of its own go in `plausibility.checks`. To test it, give it rows in the `full_folder`
fixture, whose tables are all exported and imported again; and assert the value and SE as stored.
"""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

Measure = Literal["birds", "whole", "percent", "fraction", "number", "regulation"]
"""What a value is. `birds` may have decimals, and `whole` may not.

`number` is for covariates alone: it may be negative, and has no standard error.
"""
SourceKind = Literal["survey", "hunt", "covariate"]
Text = str | Promise
"""A string, or one that is translated when it is shown."""

QUANTITIES = {
    "adult_survival": _("Adult survival"),
    "young_survival": _("Young survival"),
    "adult_harvest_rate": _("Adult harvest rate"),
    "young_harvest_rate": _("Young harvest rate"),
    "adult_recovery_rate": _("Adult band recovery rate"),
    "young_recovery_rate": _("Young band recovery rate"),
    "reporting_rate": _("Band reporting rate"),
}
"""The names of the rates that the `rates` table can hold, by slug."""
AGES = {"all": _("all ages"), "adult": _("adults"), "young": _("young")}
COMMON_COLUMNS = ("status", "note", "left_out")
"""The columns that every table has."""


@dataclass(frozen=True, eq=False)
class DataTable:
    """One kind of datum: how it is named and measured, and its columns.

    A column's *role* is what it means in any table: `source`, `year`, `value`, `se`, `sample_size`,
    `part`, `age`, `last_year` or `banded_year`. Its name is what a file or the API calls it. In
    `counts`, the column named `survey` has the role `source`.
    """

    name: str
    """As stored, and in routes and file names. At most 20 characters."""
    title: Text
    noun: Text
    """What one value is called."""
    unit: Text
    measure: Measure
    required: dict[str, str]
    """Column names, by role."""
    optional: dict[str, str] = field(default_factory=dict)
    source_kinds: tuple[SourceKind, ...] = ()
    """What can report it. Empty if its series belong to no survey, hunt or covariate."""

    def __post_init__(self) -> None:
        if self.measure == "number" and self.source_kinds != ("covariate",):
            raise ValueError(f"{self.name} needs a measure of its own: `number` is for covariates")

    @cached_property
    def columns(self) -> dict[str, str]:
        """The name of every column, by role, in the order of a file."""
        return self.required | self.optional | {role: role for role in COMMON_COLUMNS}

    @cached_property
    def precision(self) -> str | None:
        """The role of the column that says how well a value is known, if there is one."""
        return next((role for role in ("se", "sample_size") if role in self.optional), None)

    @cached_property
    def ages(self) -> list[str]:
        """The age classes that a row can have. Empty if the table has no ages."""
        if "age" in self.required:
            return ["adult", "young"]
        return list(AGES) if "age" in self.optional else []


COUNTS = DataTable(
    name="counts",
    title=_("Counts"),
    noun=_("Count"),
    unit=_("birds"),
    measure="birds",
    required={"source": "survey", "year": "year", "value": "count"},
    optional={"se": "se", "part": "region"},
    source_kinds=("survey",),
)
AGE_RATIOS = DataTable(
    name="age_ratios",
    title=_("Age ratios"),
    noun=_("Percent young"),
    unit=_("percent, 0 to 100"),
    measure="percent",
    required={"source": "source", "year": "year", "value": "percent_young"},
    optional={"sample_size": "sample_size"},
    source_kinds=("survey", "hunt"),
)
HARVEST = DataTable(
    name="harvest",
    title=_("Harvest"),
    noun=_("Harvest"),
    unit=_("birds retrieved"),
    measure="birds",
    required={"source": "hunt", "year": "year", "value": "harvest"},
    optional={"se": "se", "age": "age"},
    source_kinds=("hunt",),
)
RATES = DataTable(
    name="rates",
    title=_("Rates from banding"),
    noun=_("Rate"),
    unit=_("fraction, 0 to 1"),
    measure="fraction",
    required={"source": "quantity", "year": "year", "value": "estimate"},
    optional={"se": "se", "last_year": "last_year", "part": "site"},
)
BANDINGS = DataTable(
    name="bandings",
    title=_("Bandings"),
    noun=_("Birds banded"),
    unit=_("birds"),
    measure="whole",
    required={"part": "site", "year": "year", "age": "age", "value": "banded"},
)
RECOVERIES = DataTable(
    name="recoveries",
    title=_("Band recoveries"),
    noun=_("Bands recovered"),
    unit=_("birds"),
    measure="whole",
    required={
        "part": "site",
        "banded_year": "banded_year",
        "age": "age",
        "year": "year",
        "value": "recovered",
    },
)
COVARIATES = DataTable(
    name="covariates",
    title=_("Covariates"),
    noun=_("Covariate"),
    unit=_("in its own unit"),
    measure="number",
    required={"source": "covariate", "year": "year", "value": "value"},
    source_kinds=("covariate",),
)
REGULATIONS = DataTable(
    name="regulations",
    title=_("Regulations in force"),
    noun=_("Regulation in force"),
    unit="",
    measure="regulation",
    required={"year": "year", "value": "regulation"},
)

TABLES = {
    table.name: table
    for table in (COUNTS, AGE_RATIOS, HARVEST, RATES, BANDINGS, RECOVERIES, COVARIATES, REGULATIONS)
}
