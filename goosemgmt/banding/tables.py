"""The analysis's findings as tables of text. A cell is a figure, and the small print under it."""

from django.utils.formats import number_format
from django.utils.translation import gettext as _

from goosemgmt.banding.text import AGES, READINGS, WITHHELD
from goosemgmt.core.figures import exact, format_range, percent, ratio, two_figures
from goosemgmt.core.tables import EMPTY_CELL, Cell, DisplayTable, interval_cell
from goosemgmt.populations.years import season_label
from modelling import Advice, Interval
from modelling.banding import Causes, Findings, Study
from modelling.banding.mortality import SeasonMortality
from modelling.banding.recovery import RateEstimate


def _percentage(fraction: float) -> str:
    return number_format(round(100 * fraction, 1), decimal_pos=1)


def _rate_cell(interval: Interval | None) -> Cell:
    if interval is None:
        return EMPTY_CELL
    figure = _("%(percent)s%%") % {"percent": _percentage(interval.median)}
    return figure, format_range(interval.low, interval.high, _percentage)


def _estimate_cell(estimate: RateEstimate) -> Cell:
    if estimate.value is None:
        return "–", _("cannot be estimated")
    if estimate.status == "boundary":
        return percent(estimate.value), _("at its limit")
    return _rate_cell(estimate.interval)


def _cohort_cell(season: int, age: str) -> Cell:
    return season_label(season), str(AGES[age])


def _count_cell(number: float) -> Cell:
    return exact(number), ""


def mortality_table(years: list[SeasonMortality]) -> DisplayTable:
    return DisplayTable(
        [
            _("Season"),
            _("Survival"),
            _("Recovery rate"),
            _("Harvest rate"),
            _("Kill rate"),
            _("Natural mortality"),
        ],
        [
            [
                _cohort_cell(y.survival.season, y.survival.age),
                *map(_estimate_cell, (y.survival, y.recovery)),
                *map(_rate_cell, (y.harvest, y.kill, y.natural)),
            ]
            for y in years
        ],
    )


def direct_recovery_table(findings: Findings, study: Study) -> DisplayTable:
    reporting, young = study.reporting_in_force, findings.vulnerability.seasons
    return DisplayTable(
        [
            *(_("Season"), _("Banded"), _("Recovered"), _("Recovery rate"), _("Reporting rate")),
            *(_("Harvest rate"), _("Kill rate"), _("Young over adults")),
        ],
        [
            [
                _cohort_cell(r.season, r.age),
                *map(_count_cell, (r.banded, r.recovered)),
                _rate_cell(r.recovery),
                (
                    percent(round(reported := reporting.rate(r.season), 2)),
                    _("SE %(se)s") % {"se": two_figures(100 * reported * reporting.cv(r.season))},
                ),
                *map(_rate_cell, (r.harvest, r.kill)),
                interval_cell(young.get(r.season) if r.age == "young" else None, ratio),
            ]
            for r in findings.direct
        ],
    )


def lincoln_table(findings: Findings, study: Study, advice: Advice | None) -> DisplayTable:
    fitted = {e.season: e.abundance for e in advice.history} if advice else {}
    return DisplayTable(
        [
            *(_("Season"), _("Banded"), _("Recovered"), _("Corrected harvest"), _("Lincoln")),
            *(_("Count"), _("Advice, 1 May")),
        ],
        [
            [
                _cohort_cell(e.season, e.age),
                *map(_count_cell, (e.banded, e.recovered, round(e.harvest))),
                interval_cell(e.abundance),
                _count_cell(count)
                if (count := study.abundance.get(e.season)) and adult
                else EMPTY_CELL,
                interval_cell(fitted.get(e.season) if adult else None),
            ]
            for e in findings.lincoln
            for adult in [e.age == "adult"]
        ],
    )


def correlation_table(causes: Causes) -> DisplayTable:
    return DisplayTable(
        [_("Birds"), _("Correlation"), _("Reading")],
        [
            [
                (str(AGES[c.age]), format_range(c.first_season, c.last_season, str)),
                interval_cell(None if c.withheld else c.rho, ratio),
                (str(READINGS[c.reading]), str(WITHHELD[c.withheld]) if c.withheld else ""),
            ]
            for c in causes.correlations
        ],
    )


def causes_table(causes: Causes) -> DisplayTable:
    unknown = [("–", _("cannot be estimated"))] * 3
    return DisplayTable(
        [_("Season"), _("Killed by hunters"), _("Other deaths"), _("Survival")],
        [
            [
                _cohort_cell(y.season, y.age),
                *(map(_rate_cell, (y.hunting, y.other, y.survival)) if y.informed else unknown),
            ]
            for y in causes.years
        ],
    )
