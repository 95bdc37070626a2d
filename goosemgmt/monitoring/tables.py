"""The kinds of datum, and the columns that each has in files and in the API."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

from django.utils.functional import Promise
from django.utils.translation import gettext_lazy as _

Measure = Literal["birds", "whole", "percent", "fraction", "number", "regulation"]
Text = str | Promise

QUANTITIES = {
    "adult_survival": _("Adult survival"),
    "young_survival": _("Young survival"),
    "adult_harvest_rate": _("Adult harvest rate"),
    "young_harvest_rate": _("Young harvest rate"),
    "adult_recovery_rate": _("Adult band recovery rate"),
    "young_recovery_rate": _("Young band recovery rate"),
    "reporting_rate": _("Band reporting rate"),
}
AGES = {"all": _("all ages"), "adult": _("adults"), "young": _("young")}
COMMON_COLUMNS = ("status", "note", "left_out")
"""The columns that every table has."""


@dataclass(frozen=True, eq=False)
class DataTable:
    name: str
    title: Text
    noun: Text
    unit: Text
    measure: Measure
    required: dict[str, str]
    """Column names, by the role that each plays."""
    optional: dict[str, str]

    @cached_property
    def columns(self) -> dict[str, str]:
        return self.required | self.optional | {role: role for role in COMMON_COLUMNS}

    @cached_property
    def precision(self) -> str | None:
        """The role of the column that says how well a value is known."""
        return next((role for role in ("se", "sample_size") if role in self.optional), None)

    @cached_property
    def ages(self) -> list[str]:
        if "age" in self.required:
            return ["adult", "young"]
        return list(AGES) if "age" in self.optional else []


COUNTS = DataTable(
    "counts",
    _("Counts"),
    _("Count"),
    _("birds"),
    "birds",
    {"source": "survey", "year": "year", "value": "count"},
    {"se": "se", "part": "region"},
)
AGE_RATIOS = DataTable(
    "age_ratios",
    _("Age ratios"),
    _("Percent young"),
    _("percent, 0 to 100"),
    "percent",
    {"source": "source", "year": "year", "value": "percent_young"},
    {"sample_size": "sample_size"},
)
HARVEST = DataTable(
    "harvest",
    _("Harvest"),
    _("Harvest"),
    _("birds retrieved"),
    "birds",
    {"source": "hunt", "year": "year", "value": "harvest"},
    {"se": "se", "age": "age"},
)
RATES = DataTable(
    "rates",
    _("Rates from banding"),
    _("Rate"),
    _("fraction, 0 to 1"),
    "fraction",
    {"source": "quantity", "year": "year", "value": "estimate"},
    {"se": "se", "last_year": "last_year", "part": "site"},
)
BANDINGS = DataTable(
    "bandings",
    _("Bandings"),
    _("Birds banded"),
    _("birds"),
    "whole",
    {"part": "site", "year": "year", "age": "age", "value": "banded"},
    {},
)
RECOVERIES = DataTable(
    "recoveries",
    _("Band recoveries"),
    _("Bands recovered"),
    _("birds"),
    "whole",
    {
        "part": "site",
        "banded_year": "banded_year",
        "age": "age",
        "year": "year",
        "value": "recovered",
    },
    {},
)
COVARIATES = DataTable(
    "covariates",
    _("Covariates"),
    _("Covariate"),
    _("in its own unit"),
    "number",
    {"source": "covariate", "year": "year", "value": "value"},
    {},
)
REGULATIONS = DataTable(
    "regulations",
    _("Regulations in force"),
    _("Regulation in force"),
    "",
    "regulation",
    {"year": "year", "value": "regulation"},
    {},
)

TABLES = {
    table.name: table
    for table in (COUNTS, AGE_RATIOS, HARVEST, RATES, BANDINGS, RECOVERIES, COVARIATES, REGULATIONS)
}
