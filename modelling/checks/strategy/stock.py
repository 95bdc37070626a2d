"""An assessed population, as the closed loop and the policy table take it up."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from modelling.arrays import Array, Numbers
from modelling.fit.likelihood import Likelihood
from modelling.fit.projection import Draws
from modelling.inputs import Inputs, Regulation
from modelling.model import calendar
from modelling.model.cycle import FixedHarvest, Hazards, Year
from modelling.model.observations import Observation
from modelling.model.population import Model
from modelling.model.preparation import prepare_inputs
from modelling.model.priors import ParameterValues

Choice = NDArray[np.intp]
"""An index into the candidates, for each replicate. -1 is a regulation that is none of them."""


class Stock:
    """An assessment's model and draws, with its candidates in order of harvest."""

    def __init__(self, inputs: Inputs, season: int, draws: Draws) -> None:
        known = calendar.known_at_decision(prepare_inputs(inputs)[0], season)
        self.model, self.season, self.draws = Model(known, season), season, draws
        self.objective = known.objective
        self.expected = Likelihood(self.model).expected
        self.in_force = self.model.schedule.regulation(season - 1)
        self.counted_in_winter = self.model.survey.timing == "winter"

        def harvest(regulation: Regulation) -> float:
            year = self.year(draws.values, draws.state, season, regulation)
            return float(np.median(year.total_harvest.total))

        self.candidates = sorted((r for r in known.regulations if r.candidate), key=harvest)
        """The candidate regulations, from the lightest harvest to the heaviest."""
        slugs = [regulation.slug for regulation in self.candidates]
        self.start = slugs.index(self.in_force.slug) if self.in_force.slug in slugs else -1

    def closed(self, season: int) -> NDArray[np.bool_]:
        """Return whether each candidate closes every hunt; and, last, if that in force does."""
        hunts, schedule = self.model.inputs.hunts, self.model.schedule
        offered = [*self.candidates, self.in_force]
        return np.array([not any(schedule.is_open(h, season, r) for h in hunts) for r in offered])

    def some_draws(self, number: int, *purpose: int) -> tuple[ParameterValues, Array]:
        rng, total = self.rng(*purpose), self.draws.state.shape[1]
        some = rng.choice(total, number, replace=number > total)
        return {key: v[some] for key, v in self.draws.values.items()}, self.draws.state[:, some]

    def rng(self, *purpose: int) -> np.random.Generator:
        return np.random.default_rng([self.draws.seed, 7, *purpose])

    def year(
        self,
        values: ParameterValues,
        state: Array,
        season: int,
        plan: Regulation | Choice | FixedHarvest,
    ) -> Year:
        """Run one season. `state` is (rows, replicates, ...) if each has its own choice."""
        if isinstance(plan, Regulation):
            return self.model.regulated_year(values, state, season, plan)
        if isinstance(plan, FixedHarvest):
            return self.model.year(values, state, plan)
        return self.model.year(values, state, self._chosen(values, state, season, plan))

    def _chosen(
        self, values: ParameterValues, state: Array, season: int, choice: Choice
    ) -> Hazards:
        usual = self.model.hazards(values, state, season, self.model.all_open)
        choice = choice.reshape(-1, *[1] * (state.ndim - 2))
        offered = [*self.candidates, self.in_force]  # so that -1 is the one in force
        hazards = []
        for hunt, hazard in zip(self.model.inputs.hunts, usual.values, strict=True):
            efforts = [self.model.schedule.effort(hunt, season, r) for r in offered]
            multiples = [
                np.asarray(values[key] if e.multiple and e.uncertainty else e.multiple)
                for key, e in efforts
            ]
            hazards.append(hazard * np.choose(choice % len(offered), multiples))
        return replace(usual, values=hazards)

    def is_objective(self, datum: Observation) -> bool:
        return (datum.kind, datum.subject) == ("count", self.objective.survey)

    def count(self, values: ParameterValues, year: Year, season: int) -> Array:
        """Return what the objective's survey would count with no error."""
        return self.model.expected_count(values, year, self.model.survey, season)

    def next_state(self, values: ParameterValues, state: Array, year: Year, season: int) -> Array:
        """Return the state on entering `season`, before its noise."""
        moved = self.model.next_state(state, year)
        moved[self.model.productivity + 1] += self.model.breeding_outlook(values, season)
        return moved

    def noise(self, values: ParameterValues, season: int, normals: Array) -> Array:
        """Return what is added to the state on entering `season`."""
        sds: Sequence[Numbers] = self.model.noise(values, season)
        return np.array([sd * z for sd, z in zip(sds, normals, strict=True)])
