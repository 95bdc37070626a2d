"""The checks that warn of an improbable value. Its author can keep the value, with a note.

To add a warning, yield a lower-case phrase with no full stop from the table's `_check_` method of
`_SeriesChecker`. The grid, the API, imports and folders all show it. The checks that all tables
share, such as that of the standard error, are in `_SeriesChecker.warnings`.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from statistics import median, quantiles

from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact, limits, two_figures
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import join_first_names
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.plausibility.wrong_units import UnitCheck
from goosemgmt.monitoring.plausibility.zero_harvests import Closures, HuntHistory
from goosemgmt.monitoring.tables import AGE_RATIOS, COUNTS, COVARIATES, HARVEST, RATES
from goosemgmt.monitoring.values import Entry, Key, Series, StoredVersions
from goosemgmt.populations.models import Population
from modelling import Interval
from modelling.inputs.screening import improbable_counts

Forecasts = dict[Key, Interval]

_REVISION_FACTOR = 3  # times the stored value, or that fraction of it
_COUNT_JUMP_FACTOR = 5
_HARVEST_JUMP_FACTOR = 8
_FORECAST_REACH = 1.8  # times the 95% range on the log scale: about 3.5 standard deviations
_MAX_YOUNG_IN_FLOCKS = 65  # percent: about every adult raising two young
_MIN_SAMPLE = 10
_MIN_ADULT_SURVIVAL = 0.4
_MAX_HARVEST_RATE = 0.5  # as a yearly harvest or recovery rate
_FEW_BIRDS = 100  # birds: a larger estimate may well have decimals
_AGE_SUM_FACTOR = 1.1
_REGION_SUM_TOLERANCE = 0.01
_MIN_OTHER_VALUES = 5
_OUTLIER_IQRS = 6  # interquartile ranges beyond a quartile


def latest_forecasts(population: Population) -> Forecasts:
    """Return the latest assessment's forecast of the next count, if there is one."""
    return dict(signals.count_forecasts.ask(population=population))


def check_plausibility(
    plan: EditPlan,
    stored: StoredVersions,
    catalogue: Catalogue,
    forecasts: Forecasts,
    closures: Closures | None = None,
) -> None:
    """Give each step that adds or revises a value its warnings."""
    data, closures = plan.outcome(stored), closures or Closures(plan)
    by_series: dict[Series, list[PlanStep]] = {}
    for (series, _season), step in plan.steps.items():
        if step.before is None or step.revises:
            by_series.setdefault(series, []).append(step)
    for series, steps in by_series.items():
        checker = _SeriesChecker(series, data, plan, catalogue, forecasts, closures)
        for step in steps:
            if step.after:
                step.warnings = tuple(checker.warnings(step, step.proposal.key.season, step.after))
    _check_regions(plan, data, catalogue, forecasts)


def _describe_ratio(value: float, other: float, what: str) -> str:
    params = {"value": exact(value), "what": what, "other": exact(other)}
    if value >= other:
        cause = _("%(value)s is %(times)s times %(what)s (%(other)s)")
        return cause % (params | {"times": two_figures(value / other)})
    cause = _("%(value)s is only %(percent)s%% of %(what)s (%(other)s)")
    return cause % (params | {"percent": two_figures(100 * value / other)})


def _differ_by_factor(value: float, other: float, times: float) -> bool:
    return value > 0 and other > 0 and max(value / other, other / value) >= times


def _forecast_warning(forecast: Interval | None, count: float) -> str:
    """Return a phrase if the count is far outside its forecast, or else ""."""
    if forecast is None or forecast.low <= 0:
        return ""
    low, high = (
        forecast.median * (end / forecast.median) ** _FORECAST_REACH
        for end in (forecast.low, forecast.high)
    )
    if low <= count <= high:
        return ""
    return _("far outside the forecast of %(range)s") % {"range": limits(forecast)}


@dataclass
class _SeriesChecker:
    """Checks new values against the rest of their series, as it would be after the edit."""

    series: Series
    data: dict[Series, dict[int, Entry]]
    plan: EditPlan
    catalogue: Catalogue
    forecasts: Forecasts
    closures: Closures

    def __post_init__(self) -> None:
        self.source = self.catalogue.source(self.series)
        self.method_changes = self.source.method_changes if self.source else []
        self.values = {
            s: e.value for s, e in self.data.get(self.series, {}).items() if not e.left_out
        }
        self.this_year = timezone.localdate().year

    def warnings(self, step: PlanStep, season: int, entry: Entry) -> Iterator[str]:
        """Yield a sentence for each reason why the entry is improbable."""
        table = self.series.table
        if season > self.this_year:
            yield _("its year is still to come")
        if isinstance(entry.value, str) or entry.left_out:
            return
        if table == COVARIATES.name:  # whose ratios mean nothing, since its zero is arbitrary
            yield from self._check_covariate(entry)
            return
        checks = {
            COUNTS.name: self._check_count,
            AGE_RATIOS.name: self._check_age_ratio,
            HARVEST.name: self._check_harvest,
            RATES.name: self._check_rate,
        }
        warnings = list(checks[table](step, season, entry)) if table in checks else []
        if (
            not warnings
            and step.before
            and _differ_by_factor(entry.value, step.before.value, _REVISION_FACTOR)
        ):
            yield _describe_ratio(entry.value, step.before.value, _("the value that it replaces"))
        yield from warnings
        if table in (COUNTS.name, HARVEST.name) and entry.value < _FEW_BIRDS and entry.value % 1:
            yield _("%(value)s is not a number of birds; is it a ratio, or in thousands?") % {
                "value": exact(entry.value)
            }
        if entry.se and entry.se > (3 if table == HARVEST.name else 1) * entry.value > 0:
            yield _("its standard error is larger than the value itself")

    @cached_property
    def _isolated(self) -> set[int]:
        return set(improbable_counts(self.values, self.method_changes))

    def _neighbour(self, season: int) -> int | None:
        """Return the nearest season with a count by the same method, preferring an earlier one."""
        for near in (season - 1, season - 2, season - 3, season + 1, season + 2, season + 3):
            first, last = sorted((near, season))
            if self.values.get(near) and not any(first < c <= last for c in self.method_changes):
                return near
        return None

    def _check_count(self, step: PlanStep, season: int, entry: Entry) -> Iterator[str]:
        if entry.value == 0:
            yield _("a count of 0 says that no bird was there; leave it empty if none was made")
            return
        reasons, near = [], self._neighbour(season)
        if near is not None:
            jumps = near < season and near not in self._isolated
            if season in self._isolated or (
                jumps and _differ_by_factor(entry.value, self.values[near], _COUNT_JUMP_FACTOR)
            ):
                when = self.catalogue.when(Key(self.series, near))
                what = _("the count of %(year)s") % {"year": when}
                reasons.append(_describe_ratio(entry.value, self.values[near], what))
        elif season in self._isolated:
            reasons.append(_("it is far from the counts around it"))
        if season not in self.method_changes and (
            far := _forecast_warning(self.forecasts.get(Key(self.series, season)), entry.value)
        ):
            reasons.append(far if reasons else _("it is %(far)s") % {"far": far})
        if reasons:
            yield _(", and ").join(reasons)

    @cached_property
    def _units(self) -> UnitCheck:
        return UnitCheck(self.series, self.source, self.values, self.plan)

    def _check_age_ratio(self, step: PlanStep, season: int, entry: Entry) -> Iterator[str]:
        params = {"value": exact(entry.value)}
        if cause := self._units.age_ratio(step, entry.value):
            yield cause
        elif self.source and not self.source.is_hunt and entry.value > _MAX_YOUNG_IN_FLOCKS:
            yield _("%(value)s%% young is very high for flocks; is it from the harvest?") % params
        if entry.sample_size and entry.sample_size < _MIN_SAMPLE:
            yield _("a sample of %(size)s birds is very small") % {"size": entry.sample_size}

    @cached_property
    def _hunt(self) -> HuntHistory:
        return HuntHistory(self.catalogue.sources[self.series.source], self.data, self.closures)

    def _check_harvest(self, step: PlanStep, season: int, entry: Entry) -> Iterator[str]:
        around = [value for n in (-2, -1, 1, 2) if (value := self.values.get(season + n))]
        if len(around) > 1 and all(_differ_by_factor(entry.value, value, 2) for value in around):
            usual = median(around)
            if _differ_by_factor(entry.value, usual, _HARVEST_JUMP_FACTOR) and not (
                entry.value < usual and self.source and self.closures.is_closed(self.source, season)
            ):
                yield _describe_ratio(entry.value, usual, _("the harvest of the years around it"))
        if self.source and (cause := self._hunt.warning(step)):
            yield cause
        ages = [
            self.data.get(self.series._replace(age=age), {}).get(season) for age in HARVEST.ages
        ]
        if len(values := [e.value for e in ages if e]) == 3 and _differ_by_factor(
            values[0], sum(values[1:]), _AGE_SUM_FACTOR
        ):
            cause = _("adults and young add up to %(sum)s, but all ages are %(all)s")
            yield cause % {"sum": exact(sum(values[1:])), "all": exact(values[0])}
        if entry.value and self.source and season < (self.source.first_season or 0):
            yield _(
                "it is before this hunt's first year, so the hunt is taken to have opened earlier"
            )

    @cached_property
    def _quartiles(self) -> list[float]:
        return quantiles(self.values.values(), method="inclusive")

    def _check_covariate(self, entry: Entry) -> Iterator[str]:
        if len(self.values) > _MIN_OTHER_VALUES:
            low, middle, high = self._quartiles
            if max(low - entry.value, entry.value - high) > _OUTLIER_IQRS * (high - low) > 0:
                cause = _(
                    "%(value)s is far from the usual %(usual)s; is it in another unit, or a code"
                    " for a missing value?"
                )
                yield cause % {"value": exact(entry.value), "usual": two_figures(middle)}

    def _check_rate(self, step: PlanStep, season: int, entry: Entry) -> Iterator[str]:
        quantity, params = self.series.source, {"value": exact(entry.value)}
        if cause := self._units.rate(step, entry.value):
            yield cause
        elif quantity == "adult_survival" and entry.value < _MIN_ADULT_SURVIVAL:
            yield _("%(value)s is very low for adult geese; is it a mortality?") % params
        elif (
            quantity.endswith(("harvest_rate", "recovery_rate")) and entry.value > _MAX_HARVEST_RATE
        ):
            yield _("%(value)s is over half of the birds; is it a percentage?") % params


def _check_regions(
    plan: EditPlan, data: dict[Series, dict[int, Entry]], catalogue: Catalogue, forecasts: Forecasts
) -> None:
    """Compare the regions of each count that changes with their total, and with its forecast."""
    touched: dict[Key, PlanStep] = {}
    for (series, season), step in plan.steps.items():
        if series.table == COUNTS.name and step.after and (step.before is None or step.revises):
            total_key = Key(series._replace(part=""), season)
            if total_key not in touched or not series.part:
                touched[total_key] = step
    reported: dict[Key, dict[str, float]] = {}
    for total_series in {key.series for key in touched}:
        for region in catalogue.sources[total_series.source].regions:
            for season, entry in data.get(total_series._replace(part=region), {}).items():
                reported.setdefault(Key(total_series, season), {})[region] = entry.value
    for (series, season), step in touched.items():
        if not (parts := reported.get(Key(series, season))):
            continue
        regions = catalogue.sources[series.source].regions
        lacking, total = len(regions) - len(parts), sum(parts.values())
        missing = (region for region in regions if region not in parts)
        stated = data.get(series, {}).get(season)
        params = {"lacking": join_first_names(missing, lacking, 5), "sum": exact(total)}
        if stated:
            agrees = abs(total - stated.value) <= _REGION_SUM_TOLERANCE * stated.value
            if lacking and agrees:
                cause = _("the total is the sum of some regions only: %(lacking)s did not report")
                step.warnings += (cause % params,)
            elif not agrees and (not lacking or total > stated.value):
                cause = _("the total is not the sum of its regions (%(sum)s); the total is used")
                step.warnings += (cause % params,)
        elif lacking:
            cause = _("%(lacking)s did not report, so this year has no total")
            plan.report.warnings.append(step.message(cause % params, ""))
        elif season not in catalogue.sources[series.source].method_changes and (
            far := _forecast_warning(forecasts.get(Key(series, season)), total)
        ):
            cause = _("with the other regions it makes %(sum)s, %(far)s")
            step.warnings += (cause % (params | {"far": far}),)
