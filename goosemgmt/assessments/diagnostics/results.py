"""The stored checks of an assessment, each with its verdict, sentence, table and chart."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.diagnostics import charts, tables, text
from goosemgmt.assessments.diagnostics.models import Diagnosis
from goosemgmt.assessments.diagnostics.services import read_result
from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.core.charts import Spec
from goosemgmt.core.tables import DisplayTable
from modelling.checks.diagnostics import CHECKS, CheckResult


class _Display(NamedTuple):
    title: Any
    sentences: Callable[[Any, Labels], Iterator[str]]
    table: Callable[[Any, Record], DisplayTable]
    chart: Callable[[Any, Record, str], list[Spec]]


_SKILL = (text.describe_skill, tables.forecast_scores, charts.forecasts)
_TRIALS = (tables.sensitivity, charts.sensitivity)
_DISPLAYS = {
    "residuals": _Display(
        _("Fit to each series"), text.describe_residuals, tables.residual_tests, charts.residuals
    ),
    "hindcast": _Display(_("Past forecasts, with all earlier data"), *_SKILL),
    "decision_hindcast": _Display(_("Past forecasts, at decision time"), *_SKILL),
    "retrospective": _Display(
        _("Revisions of past estimates"), text.describe_retrospective, tables.peels, charts.peels
    ),
    "sources": _Display(_("The quota without each source"), text.describe_sources, *_TRIALS),
    "assumptions": _Display(
        _("The quota under other assumptions"), text.describe_assumptions, *_TRIALS
    ),
    "priors": _Display(
        _("What the data have taught"), text.describe_priors, tables.parameters, charts.parameters
    ),
}


@dataclass(frozen=True)
class StoredCheck:
    """A `Diagnosis` as pages and reports show it, in the reader's language."""

    record: Record
    row: Diagnosis

    @property
    def name(self) -> str:
        return self.row.name

    @property
    def verdict(self) -> str:
        return self.row.verdict

    @property
    def verdict_name(self) -> str:
        return str(text.VERDICTS[self.verdict])

    @property
    def title(self) -> str:
        return str(_DISPLAYS[self.name].title)

    @cached_property
    def result(self) -> CheckResult:
        return read_result(self.row)

    @property
    def sentence(self) -> str:
        return " ".join(_DISPLAYS[self.name].sentences(self.result, self.record.labels))

    @property
    def table(self) -> DisplayTable:
        """The check's figures. There are no rows if it had too few data."""
        return _DISPLAYS[self.name].table(self.result, self.record)

    def chart(self, width: str = "wide") -> list[Spec]:
        """Return the layers of the check's chart. There are none if it had too few data."""
        return _DISPLAYS[self.name].chart(self.result, self.record, width)


def check_results(record: Record) -> list[StoredCheck]:
    """Return the checks that have been stored so far, in the order of `CHECKS`."""
    rows = {row.name: row for row in record.row.diagnoses.all()}
    return [StoredCheck(record, rows[name]) for name in CHECKS if name in rows]
