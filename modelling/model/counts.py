"""Which counts a fit uses, and which of them are doubtful.

An old outlier has later counts to refute it, and is set aside. A latest count has none. If it is
implausible, the geese get the benefit of the doubt: a low one is used and a high one is not, until
an analyst confirms it. One that is high, but less so, is capped.
"""

from dataclasses import dataclass, replace
from math import log

from modelling.inputs import Count, Inputs, Survey
from modelling.inputs.screening import improbable_counts
from modelling.inputs.totals import count_totals
from modelling.model.calendar import SURVEY_PHASES, Moment
from modelling.model.die_offs import CountSeries, DieOff
from modelling.model.priors import normal_prior
from modelling.notices import Fact, Notice, notice

_SURPRISING, _UNLIKELY = 0.01, 0.001  # chances of a count so far off on one side
_LOW, _HIGH = 2 / 3, 2.0  # of the count expected; between them a count is never doubtful
_MAX_EARLIER_COUNTS = 40  # counts, from which the latest is predicted


@dataclass(frozen=True)
class DoubtfulCount:
    """A survey's latest count, where it is implausible and no analyst has confirmed it."""

    survey: str
    season: int
    count: float
    expected: float
    """The count that the survey's earlier counts predict."""

    @property
    def low(self) -> bool:
        return self.count < self.expected


class ScreenedCounts:
    """The counts that a fit uses, the doubtful ones, and a warning for each that is left out."""

    def __init__(self, inputs: Inputs) -> None:
        self._inputs = inputs
        self.used: dict[str, list[Count]] = {}
        """Each survey's totals, in order of season."""
        self.doubtful: list[DoubtfulCount] = []
        self.notices: list[Notice] = []
        main = inputs.survey(inputs.objective.survey)
        self._last_main_count = Moment(0, SURVEY_PHASES[main.timing])
        for survey in sorted(inputs.surveys, key=lambda survey: survey is not main):
            used = self.used[survey.slug] = self._screen(survey)
            if survey is main and used:
                self._last_main_count = self._last_main_count._replace(season=used[-1].season)

    def is_new(self, moment: Moment) -> bool:
        """Return whether the objective's survey has yet to count the geese after this moment."""
        return moment >= self._last_main_count

    def _is_latest(self, survey: Survey, season: int) -> bool:
        return self.is_new(Moment(season, SURVEY_PHASES[survey.timing]))

    def _screen(self, survey: Survey) -> list[Count]:
        totals, lacking = count_totals(self._inputs, survey)
        for region in sorted(set().union(*lacking.values())):
            seasons = [season for season, regions in lacking.items() if region in regions]
            self.notices.append(
                notice("region_missing", survey=survey.slug, region=region, seasons=seasons)
            )
        series = {season: total.count for season, total in totals.items()}
        improbable = improbable_counts(series, survey.method_changes)
        last = max(totals, default=0)
        latest = totals.pop(last) if len(totals) > 1 and self._is_latest(survey, last) else None
        for season in filter(totals.__contains__, improbable):
            count = totals.pop(season).count
            self.notices.append(
                notice("count_set_aside", survey=survey.slug, season=season, count=count)
            )
        used = list(totals.values())
        if latest is None or not used:
            return [*used, latest] if latest and latest.count else used
        return [*used, *self._latest(survey, used, latest, improbable=last in improbable)]

    def _latest(
        self, survey: Survey, earlier: list[Count], latest: Count, *, improbable: bool
    ) -> list[Count]:
        """Return the latest count as the fit should take it, or nothing if it is left out."""
        adjusted = _on_log_scale(latest, earlier[-1])
        if latest.confirmed:
            return [adjusted]
        series = self._series(survey, [*earlier[-_MAX_EARLIER_COUNTS:], adjusted])
        chances = (_UNLIKELY, 0.5, 1 - _SURPRISING, 1 - _UNLIKELY)
        lowest, expected, high, highest = (
            adjusted.count * x for x in series.predicted_quantiles(*chances)
        )
        credible = min(lowest, _LOW * expected) <= latest.count <= max(highest, _HIGH * expected)
        if improbable or not credible:
            doubtful = DoubtfulCount(survey.slug, latest.season, latest.count, expected)
            self.doubtful.append(doubtful)
            return [adjusted] if doubtful.low else []
        if latest.count <= high:
            return [adjusted]
        # Past this, a count would teach the fit to distrust the survey, and so lower the quota.
        facts: dict[str, Fact] = {"survey": survey.slug, "season": latest.season}
        self.notices.append(notice("high_count", count=latest.count, birds=high, **facts))
        return [replace(latest, count=high, se=latest.se and latest.se * high / latest.count)]

    def _series(self, survey: Survey, counts: list[Count]) -> CountSeries:
        return CountSeries(
            [c.season for c in counts],
            [c.count for c in counts],
            [((c.se or 0.0) / c.count) ** 2 for c in counts],
            survey.method_changes,
            normal_prior(self._inputs, f"count_error:{survey.slug}"),
        )

    def die_offs(self) -> dict[str, list[DieOff]]:
        """Return the possible die-offs, by survey.

        They are all that the objective's survey suggests, and any in another survey since its last
        count.
        """
        found = {}
        for survey in self._inputs.surveys:
            main, counts = survey.slug == self._inputs.objective.survey, self.used[survey.slug]
            if len(counts) > 1 and (main or self._is_latest(survey, counts[-1].season)):
                suggested = self._series(survey, counts).die_offs()
                found[survey.slug] = [
                    one for one in suggested if main or self._is_latest(survey, one.season)
                ]
        return found


def _on_log_scale(latest: Count, before: Count) -> Count:
    """Adjust the latest count so that it can be used on the log scale.

    A count of 0 becomes 1. The SE of a count that has fallen far is a large share of it, and would
    explain away any fall, so it is shrunk to leave the fall about as many SEs in logs as in birds.
    """
    count, low = max(latest.count, 1.0), _LOW * before.count
    if not latest.se or count >= low:
        return replace(latest, count=count)
    per_bird = log(low / count) / (low - count)
    return replace(latest, count=count, se=latest.se * count * per_bird)


def confirm_counts(inputs: Inputs, doubts: list[DoubtfulCount]) -> Inputs:
    """Return the inputs with the doubtful counts marked as confirmed."""
    counts = (replace(c, confirmed=True) if _is_among(c, doubts) else c for c in inputs.counts)
    return replace(inputs, counts=tuple(counts))


def drop_counts(inputs: Inputs, doubts: list[DoubtfulCount]) -> Inputs:
    """Return the inputs without the doubtful counts."""
    return replace(inputs, counts=tuple(c for c in inputs.counts if not _is_among(c, doubts)))


def _is_among(part: Count, doubts: list[DoubtfulCount]) -> bool:
    """Return whether `part` is one of the doubtful counts, or a region of one."""
    return any((part.survey, part.season) == (doubt.survey, doubt.season) for doubt in doubts)
