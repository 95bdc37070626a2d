"""Age ratios and rates that fit their series better in another unit than the one they came in."""

from bisect import bisect_right
from collections.abc import Mapping
from functools import cached_property
from math import log
from statistics import median

from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact, two_figures
from goosemgmt.core.spreadsheets.numbers import round_for_storage
from goosemgmt.monitoring.catalogue import Source
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.values import Key, Series, UnitAlternative

_MAX_YOUNG_PER_ADULT = 10  # 91% young: a larger number is a percentage
_BREEDING_FAILURE = 5  # percent young, or fewer
_MIN_FAILURES = 2  # stored years as poor, after which another is no surprise
# What a series with no history is set against. They need only be right to a factor of two or so.
_PERCENT_YOUNG_IN_FLOCKS, _PERCENT_YOUNG_IN_HARVEST = 25, 50
_USUAL_HARVEST_RATE, _USUAL_OTHER_RATE = 0.05, 0.6


def _is_nearer(other: float, value: float, usual: float) -> bool:
    """Whether the fraction `other` is nearer than `value` to `usual`, on the logit scale."""

    def logit(fraction: float) -> float:
        fraction = min(max(fraction, 1e-6), 1 - 1e-6)
        return log(fraction / (1 - fraction))

    return abs(logit(other) - logit(usual)) < abs(logit(value) - logit(usual))


def _four_figures(number: float) -> float:
    return float(f"{number:.4g}")


class UnitCheck:
    """Checks one series for values that were given in the wrong unit.

    Each check returns a warning, or "" if there is none, and sets the step's `alternatives`.
    """

    def __init__(
        self, series: Series, source: Source | None, values: Mapping[int, float], plan: EditPlan
    ) -> None:
        self._series, self._source, self._values, self._plan = series, source, values, plan

    @cached_property
    def _accepted(self) -> list[float]:
        """The values that were stored before, in order. New ones may all share one mistake."""
        steps = {s: self._plan.steps.get(Key(self._series, s)) for s in self._values}
        return sorted(
            self._values[season]
            for season, step in steps.items()
            if step is None or (step.before and step.before.value == self._values[season])
        )

    @cached_property
    def _clear_percents(self) -> list[float]:
        """The age ratios that neither mistake of unit can have made."""
        ceiling = 100 * _MAX_YOUNG_PER_ADULT / (1 + _MAX_YOUNG_PER_ADULT)
        return [value for value in self._values.values() if _MAX_YOUNG_PER_ADULT < value < ceiling]

    @cached_property
    def _usual_share(self) -> float:
        is_hunt = self._source and self._source.is_hunt
        default = _PERCENT_YOUNG_IN_HARVEST if is_hunt else _PERCENT_YOUNG_IN_FLOCKS
        return median(self._clear_percents or [default]) / 100

    def _has_years_as_poor(self, percent: float) -> bool:
        poor = bisect_right(self._accepted, max(_BREEDING_FAILURE, 2 * percent))
        return poor >= _MIN_FAILURES and bool(self._clear_percents)

    def age_ratio(self, step: PlanStep, percent: float) -> str:
        if not 0 < percent < 100 or step.proposal.unit == "fraction":
            return ""
        if step.proposal.unit == "young_per_adult":
            return self._percent_as_ratio(step, percent)
        as_ratio = 100 * percent / (1 + percent)
        if percent > 1 and (
            percent > _MAX_YOUNG_PER_ADULT
            or not _is_nearer(as_ratio / 100, percent / 100, self._usual_share)
            or self._has_years_as_poor(percent)
        ):
            return ""
        step.alternatives = (UnitAlternative("young_per_adult", _four_figures(as_ratio)),)
        params = {"value": exact(percent), "ratio": two_figures(as_ratio)}
        if percent < 1:
            step.alternatives += (UnitAlternative("fraction", round_for_storage(100 * percent)),)
            cause = _(
                "is this %(value)s%% young; or %(value)s young per adult, which is %(ratio)s%%"
                " young; or a fraction, which is %(fraction)s%% young? In percent, write a quarter"
                " as 25, not 0.25"
            )
            return cause % (params | {"fraction": exact(round_for_storage(100 * percent))})
        cause = _(
            "is this %(value)s%% young, a breeding failure; or %(value)s young per adult, which is"
            " %(ratio)s%% young?"
        )
        return cause % params

    def _percent_as_ratio(self, step: PlanStep, percent: float) -> str:
        number = _four_figures(percent / (100 - percent))
        if not (1 < number <= 100 and _is_nearer(number / 100, percent / 100, self._usual_share)):
            return ""
        step.alternatives = (UnitAlternative("percent", number),)
        cause = _(
            "is this %(value)s young per adult, which is %(ratio)s%% young; or %(value)s%% young?"
        )
        return cause % {"value": exact(number), "ratio": two_figures(percent)}

    @cached_property
    def _usual_rate(self) -> float:
        is_harvest = self._series.source.endswith(("harvest_rate", "recovery_rate"))
        default = _USUAL_HARVEST_RATE if is_harvest else _USUAL_OTHER_RATE
        return median([rate for rate in self._accepted if rate] or [default])

    def rate(self, step: PlanStep, rate: float) -> str:
        in_percent = step.proposal.unit == "percent"
        other = round_for_storage(rate * 100 if in_percent else rate / 100)
        if not (0 < other <= 1 and _is_nearer(other, rate, self._usual_rate)):
            return ""
        step.alternatives = (UnitAlternative("fraction" if in_percent else "percent", other),)
        number = max(rate, other)
        cause = _("is this %(value)s%%; or the fraction %(value)s, which is %(percent)s%%?")
        return cause % {"value": exact(number), "percent": exact(round_for_storage(100 * number))}
