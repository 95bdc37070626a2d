"""The population model: its parameters, its state, and one season of it.

The state's rows, all on the log scale:

    total on 1 May; each younger age class over the oldest; share of breeding left by mate loss
    productivity, as odds of its ceiling: level, yearly deviation
    yearly deviation of the natural hazard
    yearly deviation that all hunts share, such as the weather's
    for each hunt, the adult kill hazard: level, yearly deviation

Carrying a total and ratios, not each class, makes a count linear in the state. With a row for each
class, a normal cannot say that the total is known well while its parts are not.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.inputs import Effort, Inputs, Regulation, Survey
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.model.covariates import StandardisedCovariate
from modelling.model.cycle import (
    MAX_HAZARD,
    Conditions,
    FixedHarvest,
    Flock,
    Hazards,
    Year,
    run_year,
)
from modelling.model.die_offs import DieOff
from modelling.model.observations import Observation, build_observations
from modelling.model.priors import NormalPrior, ParameterValues, normal_prior
from modelling.model.regulation_effects import RegulationEffects
from modelling.model.schedule import HuntSchedule
from modelling.notices import NoAdvice

MIN_COUNTS = 3
MAX_SEASONS_WITHOUT_COUNT = 10
"""How many seasons after the last count advice is still given."""

_ALWAYS_FITTED = (
    "adult_natural_mortality",
    "young_natural_mortality",
    "retrieval",
    "satiation",
    "additivity",
    "density_dependence",
    "productivity_sd",
    "productivity_drift",
    "mortality_sd",
    "kill_drift",
    "hunting_sd",
)
_NO_NOISE = 1e-5  # keeps the rows that have no noise of their own from being exactly dependent
_REMOVAL_ROUNDS = 3  # each leaves an error of about half the hazard, times the last round's


class Model:
    """The state-space model of `inputs`, from its first count to `last_season`.

    Its methods take parameter `values` and a `state` (state rows, ...), and work on many draws at
    once. `paired`, `productivity`, `mortality`, `hunting` and `kill` are the numbers of the state's
    rows. It raises `NoAdvice` if the objective's counts are too few or too old.
    """

    def __init__(self, inputs: Inputs, last_season: int, *, count_follows: bool = False) -> None:
        self.inputs = inputs
        self.life_history = LIFE_HISTORIES[inputs.life_history]
        self.data = build_observations(inputs, count_follows=count_follows)
        self.schedule = HuntSchedule(inputs, self.data)
        self.survey = inputs.survey(inputs.objective.survey)
        counts = self.data.of("count", self.survey.slug)
        if len(counts) < MIN_COUNTS:
            for doubt in self.data.counts.doubtful:
                if doubt.survey == self.survey.slug and not doubt.low:
                    raise NoAdvice(
                        "too_few_believed",
                        survey=doubt.survey,
                        season=doubt.season,
                        count=doubt.count,
                    )
            raise NoAdvice(
                "too_few_counts", survey=self.survey.slug, number=len(counts), needed=MIN_COUNTS
            )
        if last_season - counts[-1].season > MAX_SEASONS_WITHOUT_COUNT:
            raise NoAdvice(
                "counts_too_old",
                survey=self.survey.slug,
                season=counts[-1].season,
                most=MAX_SEASONS_WITHOUT_COUNT,
            )
        self.seasons = range(self.data.all[0].season, last_season + 1)
        self._counted = {
            survey.slug: [count.season for count in self.data.of("count", survey.slug)]
            for survey in inputs.surveys
        }
        self._anchors = [self._count_nearest(self.schedule.opening(hunt)) for hunt in inputs.hunts]
        self.drivers = [
            StandardisedCovariate(covariate, self.seasons) for covariate in inputs.covariates
        ]
        self._drivers: dict[int, list[StandardisedCovariate]] = defaultdict(list)
        """The usable covariates, by the state's row whose yearly deviation each explains."""

        self.hunts = {hunt.slug: h for h, hunt in enumerate(inputs.hunts)}
        usual = dict.fromkeys(self.hunts, Effort(1.0))
        self.all_open = Regulation("all-open", Effort(1.0), Effort(1.0), by_hunt=usual)
        self.ages = len(self.life_history.fertility)
        self.paired, self.productivity, self.mortality = self.ages, self.ages + 1, self.ages + 3
        self.hunting = self.ages + 4
        self.kill = [self.ages + 5 + 2 * h for h in range(len(inputs.hunts))]
        self.size = self.ages + 5 + 2 * len(inputs.hunts)

        self.effects = RegulationEffects(inputs, self.schedule, self.seasons[:-1])
        self.priors: dict[str, NormalPrior] = {}
        self.fitted: list[str] = []
        """The parameters that the data bear on. The rest keep their priors."""
        self._declare_parameters()

    @cached_property
    def die_offs(self) -> dict[str, list[DieOff]]:
        return self.data.counts.die_offs()

    def _declare(self, key: str, *, fitted: bool, prior: NormalPrior | None = None) -> None:
        self.priors[key] = prior or normal_prior(self.inputs, key)
        if fitted and self.priors[key].sd > 0 and key not in self.fitted:
            self.fitted.append(key)

    def _declare_parameters(self) -> None:
        for key in _ALWAYS_FITTED:
            self._declare(key, fitted=True)
        self._declare("mate_loss", fitted=False)
        for survey in self.inputs.surveys:
            if counted := self._counted[survey.slug]:
                if survey.coverage == "index":
                    self._declare(f"coverage:{survey.slug}", fitted=True)
                for change in survey.method_changes:
                    seen = counted[0] < change <= counted[-1]
                    self._declare(f"method_step:{survey.slug}:{change}", fitted=seen)
        for hunt in self.inputs.hunts:
            used = any(self.schedule.is_open(hunt, season) for season in self.seasons)
            self._declare(f"vulnerability:{hunt.slug}", fitted=used)
            self._declare(f"kill_sd:{hunt.slug}", fitted=used)
            self._declare("mate_loss", fitted=used and hunt.timing == "spring")
        for key, prior in self.effects.priors.items():
            self._declare(key, fitted=key in self.effects.fitted, prior=prior)
        rows = {hunt.slug: row + 1 for hunt, row in zip(self.inputs.hunts, self.kill, strict=True)}
        for driver in self.drivers:
            if driver.usable:
                self._declare(driver.key, fitted=True)
                breeding = driver.covariate.drives == "productivity"
                row = rows.get(driver.covariate.hunt, self.hunting)
                self._drivers[self.productivity + 1 if breeding else row].append(driver)
        for removal in self.data.removals:
            self._declare(removal.error, fitted=False)
        for observation in self.data.all:
            self._declare(observation.error, fitted=True)
            if observation.subject in ("young_survival", "young_recovery_rate"):
                self._declare("fledgling_survival", fitted=True)
            if observation.subject.endswith("_recovery_rate"):
                self._declare_reporting()

    def _declare_reporting(self) -> None:
        if rates := self.data.reporting:
            sd = np.mean([(rate.se or 0.0) / max(rate.estimate, 0.01) for rate in rates])
            self._declare("reporting_bias", fitted=True, prior=NormalPrior(0.0, float(sd)))
        else:
            self._declare("reporting", fitted=True)

    def values(self, scores: dict[str, Array]) -> ParameterValues:
        """Return the parameters for these z-scores. One with no score takes its prior's median."""
        plain = {key: prior.value(scores.get(key, 0.0)) for key, prior in self.priors.items()}
        return plain | self.effects.values(scores)

    def learns(self, key: str) -> bool:
        """Return whether the data bear on a parameter, if only through others."""
        return key in self.fitted or (key in self.effects.priors and bool(self.effects.fitted))

    def coverage(self, values: ParameterValues, survey: Survey, season: int) -> Numbers:
        """Return birds counted per bird alive. "Complete" refers to the latest count's method."""
        coverage: Numbers = values.get(f"coverage:{survey.slug}", 1.0)
        latest = self._counted[survey.slug][-1]
        for change in survey.method_changes:
            step = values[f"method_step:{survey.slug}:{change}"]
            if season < change <= latest:
                coverage = coverage * step
            elif latest < change <= season:
                coverage = coverage / step
        return coverage

    def _count_nearest(self, season: int) -> Observation:
        return min(self.data.of("count"), key=lambda count: abs(count.season - season))

    def rough_size(self, values: ParameterValues, count: Observation) -> Numbers:
        """Return the population that a count implies, taken at face value."""
        return count.value / self.coverage(values, self.inputs.survey(count.subject), count.season)

    def hazards(
        self,
        values: ParameterValues,
        state: Array,
        season: int,
        regulation: Regulation | None = None,
    ) -> Hazards:
        """Return the hunting as it was in `season`, or as it would be under `regulation`."""
        hazards = []
        for hunt, row in zip(self.inputs.hunts, self.kill, strict=True):
            key, effort = self.schedule.effort(hunt, season, regulation)
            multiple = values[key] if effort.multiple and effort.uncertainty else effort.multiple
            if self.drivers:
                multiple = multiple * np.exp(self._driven(values, season, row + 1, self.hunting))
            hazards.append(multiple * np.exp(state[row] + state[row + 1] + state[self.hunting]))
        references = [self.rough_size(values, anchor) for anchor in self._anchors]
        return Hazards(hazards, references, values["satiation"])

    def _driven(self, values: ParameterValues, season: int, *rows: int) -> Numbers:
        drivers = [driver for row in rows for driver in self._drivers.get(row, ())]
        return sum((np.log(values[d.key]) * d.score(season)[0] for d in drivers), 0.0)

    def breeding_outlook(self, values: ParameterValues, season: int) -> Numbers:
        """Return the mean of productivity's yearly deviation, as its covariates predict it."""
        return self._driven(values, season, self.productivity + 1)

    def flock(self, state: Array) -> Flock:
        numbers = np.ones_like(state[: self.ages])
        numbers[:-1] = np.exp(state[1 : self.ages])
        numbers *= np.exp(state[0]) / numbers.sum(axis=0)
        return Flock(numbers, np.exp(state[self.paired]))

    def breeding_level(self, values: ParameterValues, state: Array) -> Array:
        """Return the logit of productivity over its ceiling, in an ordinary year at this size."""
        crowding = state[0] - np.log(self.rough_size(values, self.data.all[0]))
        return np.asarray(state[self.productivity] - values["density_dependence"] * crowding)

    def conditions(self, values: ParameterValues, state: Array) -> Conditions:
        harshness = np.exp(state[self.mortality])
        odds = np.exp(self.breeding_level(values, state) + state[self.productivity + 1])
        return Conditions(
            life_history=self.life_history,
            productivity=self.life_history.most_young * odds / (1 + odds),
            adult_hazard=-np.log1p(-values["adult_natural_mortality"]) * harshness,
            young_hazard=-np.log1p(-values["young_natural_mortality"]) * harshness,
            timings=[hunt.timing for hunt in self.inputs.hunts],
            vulnerabilities=[values[f"vulnerability:{hunt.slug}"] for hunt in self.inputs.hunts],
            retrieval=values["retrieval"],
            additivity=values["additivity"],
            mate_loss=values["mate_loss"],
        )

    def year(self, values: ParameterValues, state: Array, hunting: Hazards | FixedHarvest) -> Year:
        return run_year(self.flock(state), self.conditions(values, state), hunting)

    def regulated_year(
        self,
        values: ParameterValues,
        state: Array,
        season: int,
        regulation: Regulation | None = None,
    ) -> Year:
        """Run a season at the hazards of `regulation`, or of the one that was then in force."""
        return self.year(values, state, self.hazards(values, state, season, regulation))

    def past_year(self, values: ParameterValues, state: Array, season: int) -> Year:
        """Run a season as it was hunted. Where a harvest is only a removal, that many are taken."""
        flock, conditions = self.flock(state), self.conditions(values, state)
        year = run_year(flock, conditions, self.hazards(values, state, season))
        removals = [o for o in self.data.removals if o.season == season]
        for _ in range(_REMOVAL_ROUNDS if removals else 0):
            hazards = list(year.hazards)
            for o in removals:
                h = self.hunts[o.subject]
                per_hazard = conditions.retrieval * year.catchable[h].aged(o.age)
                hazards[h] = np.minimum(o.value / per_hazard, MAX_HAZARD)
            year = run_year(flock, conditions, Hazards(hazards))
        return year

    def next_state(self, state: Array, year: Year) -> Array:
        """Return the state a year on, before its noise: levels carry over and deviations do not."""
        numbers = np.maximum(year.end.numbers, 1e-9)
        moved = np.zeros_like(state[: self.size])
        for level in (self.productivity, *self.kill):
            moved[level] = state[level]
        moved[0] = np.log(numbers.sum(axis=0))
        moved[1 : self.ages] = np.log(numbers[:-1] / numbers[-1])
        moved[self.paired] = np.log(year.end.paired)
        return moved

    def ordinary(self, state: Array) -> Array:
        """Return a copy of the state with no yearly deviations."""
        copy, of_hunts = state.copy(), [row + 1 for row in self.kill]
        copy[[self.productivity + 1, self.mortality, self.hunting, *of_hunts]] = 0.0
        return copy

    def noise(self, values: ParameterValues, season: int) -> Sequence[Numbers]:
        """Return the standard deviation of what is added to each row on entering `season`."""
        rows: list[Numbers] = [_NO_NOISE] * (self.ages + 1)
        rows += [values["productivity_drift"], values["productivity_sd"], values["mortality_sd"]]
        rows += [values["hunting_sd"]]
        for hunt in self.inputs.hunts:
            drifting = self.schedule.established(hunt, season - 1)
            rows += [values["kill_drift"] if drifting else 0.0, values[f"kill_sd:{hunt.slug}"]]
        for o in self.data.removals:
            if o.season == season - 1:  # the error of its report is an error in the birds left
                size = self.rough_size(values, self._count_nearest(o.season))
                error = np.sqrt(o.sampling_variance + values[o.error] ** 2)
                rows[0] = np.hypot(rows[0], error * o.value / (size + o.value))
        for row, drivers in self._drivers.items():
            for driver in drivers:  # where a covariate is not known, its effect is more noise
                unknown = np.log(values[driver.key]) * driver.score(season)[1]
                rows[row] = np.hypot(rows[row], unknown)
        return rows

    def expected_count(
        self, values: ParameterValues, year: Year, survey: Survey, season: int
    ) -> Array:
        """Return what a survey would count in this year, with its coverage and no error."""
        return np.asarray(year.countable(survey) * self.coverage(values, survey, season))
