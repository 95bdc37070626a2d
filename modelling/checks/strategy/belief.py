"""The assessment inside the loop: the sigma-point filter, run for every replicate at once.

A whole fit for each replicate and year would take days. So the parameters that set the means
(mortality, coverage, each regulation's effect and so on) ride behind the state, and each year's
data update them with it. Those that set variances stay as the real assessment found them. A count
that falls far below its forecast is weighed as a die-off, once, when it comes in.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
from scipy.special import expit, logit

from modelling.arrays import Array
from modelling.checks.strategy.monitoring import MonitoredSeries
from modelling.checks.strategy.stock import Choice, Stock
from modelling.inputs.parameters import VARIANCE_SUFFIXES
from modelling.kalman import Filtered, FilterStep, Gaussian, run_filter
from modelling.model.die_offs import die_off_shock, die_off_size
from modelling.model.priors import ParameterValues

_MAY_BE_ZERO = ("satiation", "density_dependence")
_SLIGHT = 0.04  # a die-off that adds less noise is not worth filtering again for

_Scale = tuple[Callable[[Array], Array], Callable[[Array], Array]]


@dataclass(frozen=True)
class SimulatedDatum:
    """One season's value of a series, in every replicate."""

    series: MonitoredSeries
    season: int
    scaled: Array
    """The value on the series' own scale, for each replicate; NaN where there is none."""


class Assessor:
    """Updates each replicate's belief: a normal over the state and the learned parameters."""

    def __init__(self, stock: Stock) -> None:
        self.stock, self.size = stock, stock.model.size
        drawn = stock.draws.values
        self.learned = {
            key: self._scale(key)
            for key, draws in drawn.items()
            if not key.split(":")[0].endswith(VARIANCE_SUFFIXES) and np.ptp(draws) > 0
        }
        self.fixed: ParameterValues = {
            key: np.sqrt(np.mean(draws**2))
            for key, draws in drawn.items()
            if key not in self.learned
        }

    def _scale(self, key: str) -> _Scale:
        if key == "additivity":
            return np.asarray, lambda row: np.clip(row, 0.0, 1.0)
        if key in _MAY_BE_ZERO:
            return np.asarray, np.asarray
        return (logit, expit) if self.stock.model.priors[key].scale == "logit" else (np.log, np.exp)

    def today(self, replicates: int) -> Gaussian:
        """Return the real assessment's belief, as the mean and covariance of its draws."""
        draws = self.stock.draws
        rows = np.vstack(
            [draws.state, *(onto(draws.values[key]) for key, (onto, _) in self.learned.items())]
        )
        covariance = np.cov(rows) + 1e-12 * np.eye(len(rows))
        return Gaussian(
            np.tile(rows.mean(axis=1), (replicates, 1)), np.tile(covariance, (replicates, 1, 1))
        )

    def split(self, points: Array) -> tuple[ParameterValues, Array]:
        """Split points (rows, replicates, ...) into parameters and state."""
        rows = zip(self.learned.items(), points[self.size :], strict=True)
        return self.fixed | {key: back(row) for (key, (_, back)), row in rows}, points[: self.size]

    def centre(self, belief: Gaussian) -> tuple[ParameterValues, Array]:
        return self.split(belief.mean.T)

    def noise(self, belief: Gaussian, season: int) -> Array:
        """Return the SDs (replicates, state rows) of the noise on entering `season`."""
        values, state = self.centre(belief)
        return self.stock.noise(values, season, np.ones_like(state)).T

    def year_on(
        self,
        belief: Gaussian,
        season: int,
        choice: Choice,
        late: Sequence[SimulatedDatum],
        early: Sequence[SimulatedDatum],
    ) -> tuple[Gaussian, Array]:
        """Update a belief with this season's late data and the next season's early data.

        Also return the estimate of the objective's last count before that next decision.
        """
        stock = self.stock

        def advance(points: Array) -> Array:
            values, state = self.split(points)
            year = stock.year(values, state, season, choice)
            moved = stock.next_state(values, state, year, season + 1)
            return np.concatenate([moved, points[self.size :]])

        winter = stock.counted_in_winter

        def filtered(loss: Array) -> Filtered:
            """Filter with variance `loss` added to the log total, before the main count."""
            noise, start = np.zeros_like(belief.covariance), belief.covariance.copy()
            noise[:, range(self.size), range(self.size)] = self.noise(belief, season + 1) ** 2
            (start if winter else noise)[:, 0, 0] += loss
            steps = [
                FilterStep(*self._observing(data, when, choice), advance, noise)
                for data, when in ((late, season), (early, season + 1))
            ]
            return run_filter(Gaussian(belief.mean, start), steps)

        found = filtered(np.zeros(len(choice)))
        place = 0 if winter else len(late)
        if (new_data := [*late, *early][place:]) and stock.is_objective(
            new_data[0].series.last_datum
        ):
            spread = np.exp(found.log_spreads[:, place])
            loss = die_off_shock(die_off_size(-found.residuals[:, place] * spread, spread**2))[1]
            if loss.max() > _SLIGHT:
                found = filtered(np.where(loss > _SLIGHT, loss, 0.0) ** 2)
        after_hunts, next_decision = found.states
        values, state = self.centre(after_hunts if winter else next_decision)
        counted = season if winter else season + 1
        year = stock.year(values, state, counted, choice)
        return next_decision, stock.count(values, year, counted)

    def _observing(
        self, data: Sequence[SimulatedDatum], season: int, choice: Choice
    ) -> tuple[Array, Callable[[Array], Array], Array]:
        """Return a filter step's data, their prediction and their covariance.

        The filter takes one datum for a whole batch, so each replicate's error of prediction is
        observed to be zero. For a missing datum it is zero whatever the state, which adds nothing.
        """

        def misses(points: Array) -> Array:
            values, state = self.split(points)
            year = self.stock.year(values, state, season, choice)
            rows = []
            for datum in data:
                series, seen = datum.series, datum.scaled[:, None]
                exact = series.last_datum.scaled(series.exact(self.stock, values, year, season))
                rows.append(np.where(np.isnan(seen), 0.0, exact - seen))
            return np.array(rows)

        variances = np.diag([float(datum.series.error(self.fixed)) ** 2 for datum in data])
        return np.zeros(len(data)), misses, np.tile(variances, (len(choice), 1, 1))
