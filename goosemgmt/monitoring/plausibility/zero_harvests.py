"""Harvests of zero, or next to it, which the model takes to mean that a hunt was not held."""

from bisect import bisect_left
from collections.abc import Mapping
from functools import cached_property
from math import inf
from statistics import median

from django.utils.translation import gettext as _

from goosemgmt.core.figures import about, exact
from goosemgmt.monitoring.catalogue import Source
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.tables import HARVEST, REGULATIONS
from goosemgmt.monitoring.values import Entry, Series

# Of the hunt's third largest harvest, as in `modelling.model.observations`.
_NEGLIGIBLE_SHARE = 0.01
_MIN_DROP = 8  # times: a smaller fall to that level is a small hunt's ordinary variation
_RECENT_SEASONS = 5
_MIN_USUAL_HARVEST = 100  # birds: a survey of hunters can well miss a smaller one


Efforts = tuple[dict[str, float], float, float]
"""A regulation's exceptions by hunt, its spring effort and its autumn effort."""


class Closures:
    """The seasons in which the recorded regulation closes each hunt, once a plan is written.

    `unstored` gives the regulations, by slug, of a population that is not stored yet.
    """

    def __init__(self, plan: EditPlan, unstored: Mapping[str, Efforts] | None = None) -> None:
        self._plan, self._unstored = plan, unstored or {}

    @cached_property
    def _efforts(self) -> dict[int, Efforts]:
        in_force, efforts = {}, self._unstored
        if population := self._plan.population:
            recorded = population.data.known().filter(table=REGULATIONS.name, left_out="")
            in_force = dict(recorded.values_list("season", "regulation"))
            efforts = {
                r.slug: (
                    {e.hunt.slug: e.effort for e in r.efforts.all()},
                    r.spring_effort,
                    r.autumn_effort,
                )
                for r in population.regulations.prefetch_related("efforts__hunt")
            }
        for (series, season), step in self._plan.steps.items():
            if series.table == REGULATIONS.name:
                in_force[season] = (
                    step.after.value if step.after and not step.after.left_out else ""
                )
        return {season: efforts[slug] for season, slug in in_force.items() if slug in efforts}

    def is_closed(self, hunt: Source, season: int) -> bool:
        if season not in self._efforts:
            return False
        exceptions, spring, autumn = self._efforts[season]
        return exceptions.get(hunt.slug, spring if hunt.timing == "spring" else autumn) == 0


class HuntHistory:
    """One hunt's harvests in the seasons when it was open, with those of a plan among them."""

    def __init__(
        self, hunt: Source, data: Mapping[Series, Mapping[int, Entry]], closures: Closures
    ) -> None:
        self._first_season = hunt.first_season
        self._by_age: dict[str, dict[int, float]] = {
            age: {
                season: entry.value
                for season, entry in data.get(Series(HARVEST.name, hunt.slug, age=age), {}).items()
                if not (entry.left_out or closures.is_closed(hunt, season))
            }
            for age in HARVEST.ages
        }
        adults, young = self._by_age["adult"], self._by_age["young"]
        sums = {season: adults[season] + young[season] for season in adults.keys() & young.keys()}
        self._totals = sums | self._by_age["all"]
        largest = sorted(filter(None, self._totals.values()), reverse=True)[:3]
        self._negligible = _NEGLIGIBLE_SHARE * min(largest, default=0)
        # Where a season has no figure for an age, its total stands in.
        self._in_order = {
            age: sorted((self._totals | own).items()) for age, own in self._by_age.items()
        }
        taken = (season for own in self._by_age.values() for season in own if own[season])
        self._first_taken = min(taken, default=inf)

    def warning(self, step: PlanStep) -> str:
        """Return a warning if a harvest would leave the hunt, or one age, with no kill; or ""."""
        series, season = step.proposal.key
        value, total = self._by_age[series.age].get(season), self._totals.get(season)
        if value is None or value > self._negligible:
            return ""
        replaced = [step.before.value] if step.before else []
        if total is not None and total <= self._negligible:
            usual = self._usual("all", season, total, replaced)
            cause = _(
                "a harvest of %(value)s, where about %(usual)s is usual, says that the hunt was not"
                " held. Was it closed, or is the figure missing? If it was closed, have an analyst"
                " record that season’s regulation, or keep the figure with a note. If it is"
                " missing, leave it empty"
            )
        elif value == 0:
            usual = self._usual(series.age, season, 0, replaced)
            cause = _(
                "a harvest of 0 says that no bird of this age was taken, in a hunt that has taken"
                " about %(usual)s. Was none taken, or is the figure missing? If none was, keep the"
                " 0 with a note. If it is missing, leave it empty"
            )
        else:
            return ""
        if usual < _MIN_USUAL_HARVEST:
            return ""
        return cause % {"value": exact(value), "usual": about(usual)}

    def _usual(self, age: str, season: int, value: float, replaced: list[float]) -> float:
        """The median of the recent harvests that are far above `value`; 0 if there is none.

        Before its first harvest a hunt has not begun, unless its set-up says that it has. Its
        next seasons then stand in for the recent ones.
        """
        harvests = self._in_order[age]
        here = bisect_left(harvests, (season,))
        near = harvests[max(here - _RECENT_SEASONS, 0) : here]
        if self._first_season and self._first_season <= season < self._first_taken:
            near = harvests[here + 1 : here + 1 + _RECENT_SEASONS]
        recent = [*(harvest for _season, harvest in near), *replaced]
        return median([other for other in recent if other > _MIN_DROP * value] or [0])
