"""The model laid out for the Kalman filter, whose likelihood is then that of all the data.

Gauthier & Lebreton 2004 multiply the counts' likelihood by a normal approximation to the banding
likelihood. Here rates vary by year with the state, so that product is taken inside the filter: each
estimate is an observation, with its sampling covariance.

Two kinds of row ride behind the model's state while they are needed: the running sum of a rate
whose mean over a span is still to be observed, and a standard normal that is part of the sampling
error of some correlated estimates. Bands share errors between neighbouring seasons only, so a long
study needs no more rows than a short one.
"""

from collections import defaultdict
from collections.abc import Sequence
from functools import cached_property, partial
from itertools import chain

import numpy as np

from modelling.arrays import Array, Numbers
from modelling.banding.reporting import Reporting
from modelling.kalman import Filtered, FilterStep, Gaussian, run_filter
from modelling.model.cycle import Year
from modelling.model.die_offs import die_off_shock
from modelling.model.observations import Observation
from modelling.model.population import Model
from modelling.model.priors import ParameterValues, normal_prior

_Carried = tuple[str, int]
"""(quantity, first season) for a running sum; (_ERROR, number) for a shared error."""
_ERROR = "error"

_FIRST_TOTAL_SD = 1.0  # vague, so that centring it on the first count does not use that count twice
_FIRST_AGES_SD = 0.5
_TYPICAL_AGEING = 0.8  # survival over growth, which sets the first age structure


class Likelihood:
    """The likelihood of a model's data, computed by the Kalman filter for many parameter sets."""

    def __init__(self, model: Model) -> None:
        self.model = model
        self._observed: dict[int, list[Observation]] = defaultdict(list)
        self._carried: dict[int, list[_Carried]] = defaultdict(list)
        first_used: dict[int, int] = {}
        for o in model.data.all:
            self._observed[o.season].append(o)
            self._carry((o.subject, o.first_season), o.first_season + 1, o.season)
            for number, _weight in o.shared:
                self._carry((_ERROR, number), first_used.setdefault(number, o.season), o.season)
        self._reported = Reporting(model.data.reporting)

    def _carry(self, key: _Carried, first: int, last: int) -> None:
        for season in range(first, last + 1):
            if key not in self._carried[season]:
                self._carried[season].append(key)

    @cached_property
    def _losses(self) -> dict[int, float]:
        """The size of the die-off with which each season may have opened."""
        sizes: dict[int, float] = defaultdict(float)
        for one in chain(*self.model.die_offs.values()):
            sizes[one.season] = max(sizes[one.season], one.size)
        return sizes

    def _missed_die_off(self, o: Observation) -> float:
        """Return the size of a die-off that a datum may have missed, which widens its error.

        The hunts between two counts may have come before the die-off; and no other survey may
        explain away a fall in the objective's latest count.
        """
        model, sizes = self.model, [0.0]
        for slug, die_offs in model.die_offs.items():
            if o.kind == "harvest":
                season = o.season - (model.inputs.survey(slug).timing == "winter")
                sizes += [one.size for one in die_offs if one.after <= season < one.season]
            elif o.kind == "count" and o.subject != slug == model.survey.slug:
                sizes += [2 * one.size for one in die_offs[-1:] if o.season >= one.season]
        return max(sizes)

    @cached_property
    def _known_variances(self) -> dict[int, list[float]]:
        """The variances of each season's data, apart from the fitted error of their series."""
        return {
            season: [
                o.sampling_variance + self._missed_die_off(o) ** 2 for o in self._observed[season]
            ]
            for season in self.model.seasons
        }

    def _noise(self, values: ParameterValues, season: int) -> list[Numbers]:
        """Return the standard deviation of every row's noise on entering `season`."""
        before = self._carried[season - 1]
        new = [key[0] == _ERROR and key not in before for key in self._carried[season]]
        total, *others = self.model.noise(values, season)
        total = np.hypot(total, die_off_shock(self._losses[season])[1])
        return [total, *others, *(1.0 if error else 1e-6 for error in new)]

    def filter(self, scores: Array) -> Filtered:
        """Filter once for each row of `scores` (sets, fitted parameters)."""
        model, sets = self.model, len(scores)
        values = model.values(dict(zip(model.fitted, scores.T[..., None], strict=True)))
        steps = []
        for season in model.seasons:
            observed = self._observed[season]
            known = zip(observed, self._known_variances[season], strict=True)
            errors = [variance + values[o.error] ** 2 for o, variance in known]
            steps.append(
                FilterStep(
                    observed=np.array([o.scaled(o.value) for o in observed]),
                    observe=partial(self._observe, values, season),
                    observation_covariance=_diagonal(_columns(errors, sets)),
                    advance=partial(self._advance, values, season),
                    process_covariance=_diagonal(
                        _columns(self._noise(values, season + 1), sets) ** 2
                    ),
                )
            )
        return run_filter(self._initial(values, sets), steps)

    def _initial(self, values: ParameterValues, sets: int) -> Gaussian:
        model = self.model
        sd = self._noise(values, model.seasons[0])
        mean: list[Numbers] = [0.0] * len(sd)
        mean[0] = np.log(model.rough_size(values, model.data.all[0]))
        sd[0] = _FIRST_TOTAL_SD
        for age in range(1, model.ages):
            mean[age] = np.log((1 - _TYPICAL_AGEING) / _TYPICAL_AGEING ** (model.ages - age))
            sd[age] = _FIRST_AGES_SD
        mean[model.productivity + 1] = model.breeding_outlook(values, model.seasons[0])
        levels = {model.productivity: "productivity"}
        levels |= {model.kill[h]: f"kill_rate:{slug}" for slug, h in self.model.hunts.items()}
        for row, key in levels.items():
            prior = normal_prior(model.inputs, key)
            limits = prior.value(np.array([-1.0, 1.0]))
            if key == "productivity":
                share = np.minimum(limits / model.life_history.most_young, 0.95)
                low, high = np.log(share / (1 - share))
            else:
                low, high = np.log(-np.log1p(-limits))
            mean[row], sd[row] = (low + high) / 2, max((high - low) / 2, 1e-6)
        return Gaussian(_columns(mean, sets), _diagonal(_columns(sd, sets) ** 2))

    def _carried_rows(self, season: int, state: Array) -> dict[_Carried, Array]:
        return dict(zip(self._carried[season], state[self.model.size :], strict=True))

    def _advance(self, values: ParameterValues, season: int, state: Array) -> Array:
        year = self.model.past_year(values, state, season)
        carried = self._carried_rows(season, state)
        moved = self.model.next_state(state, year)
        moved[0] += die_off_shock(self._losses[season + 1])[0]
        moved[self.model.productivity + 1] = self.model.breeding_outlook(values, season + 1)
        rows = [
            carried.get(key, np.zeros_like(moved[0]))
            + (0.0 if key[0] == _ERROR else self._rate(values, year, key[0], season))
            for key in self._carried[season + 1]
        ]
        return np.concatenate([moved, np.array(rows)]) if rows else moved

    def _observe(self, values: ParameterValues, season: int, state: Array) -> Array:
        year = self.model.regulated_year(values, state, season)
        carried, rows = self._carried_rows(season, state), []
        for o in self._observed[season]:
            expected = self.expected(values, year, o)
            if o.span > 1:
                expected = np.maximum(expected + carried[o.subject, o.first_season], 0.0) / o.span
            shared = sum(weight * carried[_ERROR, number] for number, weight in o.shared)
            rows.append(o.scaled(expected) + shared)
        return np.array(rows)

    def expected(self, values: ParameterValues, year: Year, o: Observation) -> Numbers:
        """Return what the model predicts for a datum, in its own units and with no error."""
        if o.kind == "rate":
            return self._rate(values, year, o.subject, o.season)
        if o.subject not in self.model.hunts:
            survey = self.model.inputs.survey(o.subject)
            if o.kind == "count":
                return self.model.expected_count(values, year, survey, o.season)
            return year.present(survey).share_young
        if o.kind == "age_ratio":
            return year.catchable[self.model.hunts[o.subject]].share_young
        return year.harvest(self.model.hunts[o.subject]).aged(o.age)

    def _rate(self, values: ParameterValues, year: Year, quantity: str, season: int) -> Numbers:
        """Predict a rate. Young are banded before they fledge, so not all join the flight."""
        if quantity == "adult_survival":
            return year.survival.adults
        if quantity == "young_survival":
            return year.survival.young * values["fledgling_survival"]
        harvest = year.total_harvest
        young = quantity.startswith("young")
        rate = harvest.young / year.flight.young if young else harvest.adults / year.flight.adults
        if quantity.endswith("harvest_rate"):
            return rate
        return (
            rate
            * self._reporting(values, season)
            * (values["fledgling_survival"] if young else 1.0)
        )

    def _reporting(self, values: ParameterValues, season: int) -> Numbers:
        if not self._reported:
            return values["reporting"]
        return self._reported.rate(season) * values["reporting_bias"]


def _columns(rows: Sequence[Numbers], sets: int) -> Array:
    """Stack scalars and (sets, 1) arrays side by side, as (sets, len(rows))."""
    columns = np.empty((sets, len(rows)))
    for index, row in enumerate(rows):
        columns[:, index : index + 1] = row
    return columns


def _diagonal(variances: Array) -> Array:
    sets, size = variances.shape
    matrices = np.zeros((sets, size, size))
    matrices[:, range(size), range(size)] = variances
    return matrices
