"""Forecasting past counts, each from a fit that saw only what came before it."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from modelling.fit.posterior import Settings, fit_model
from modelling.fit.projection import Projector
from modelling.inputs import Inputs
from modelling.inputs.totals import objective_counts
from modelling.model import calendar
from modelling.model.calendar import SURVEY_PHASES, Moment, Phase
from modelling.model.population import MIN_COUNTS, Model
from modelling.model.preparation import prepare_inputs
from modelling.notices import NoAdvice, Notice

_SETTINGS = Settings(starts=1, parameter_sets=100)


@dataclass(frozen=True)
class Forecast:
    """A past count beside its forecast, in birds counted.

    `low` and `high` are the forecast's 95% limits, and `low80` and `high80` its 80% limits.
    """

    season: int
    observed: float
    previous: float
    """The count a year earlier: the naive forecast."""
    median: float
    low: float
    high: float
    low80: float
    high80: float


@dataclass(frozen=True)
class Hindcast:
    """Forecasts of past counts, each made from earlier data only, and their scores.

    Source: the manual's explanation of the diagnostics.
    """

    forecasts: list[Forecast]
    """One forecast for each count, in order of season."""
    skipped: dict[int, Notice]
    """Seasons for which no fit could be made, and why."""

    def _errors(self, forecast: Callable[[Forecast], float]) -> list[float]:
        return [float(np.log(forecast(f) / f.observed)) for f in self.forecasts]

    @property
    def mase(self) -> float | None:
        """The mean absolute log error, over that of repeating the last count. None if that is 0."""
        naive = np.abs(self._errors(lambda f: f.previous)).sum()
        return float(np.abs(self._errors(lambda f: f.median)).sum() / naive) if naive else None

    @property
    def bias(self) -> float:
        """The mean log of forecast over count: positive where forecasts ran high."""
        return float(np.mean(self._errors(lambda f: f.median)))

    @property
    def coverage80(self) -> float:
        """The share of counts that fell within their 80% limits."""
        return float(np.mean([f.low80 <= f.observed <= f.high80 for f in self.forecasts]))

    @property
    def coverage95(self) -> float:
        """The share of counts that fell within their 95% limits."""
        return float(np.mean([f.low <= f.observed <= f.high for f in self.forecasts]))


def hindcast(
    inputs: Inputs,
    *,
    first: int | None = None,
    decision_time: bool = False,
    settings: Settings | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Hindcast:
    """Forecast each past count of the objective's survey from the data that came before it.

    A count is forecast if three counts precede it, one of them in the year before.

    Source: the manual's explanation of the diagnostics.

    Args:
        inputs: The population's set-up and data.
        first: The first season to forecast. By default, the earliest possible.
        decision_time: Whether each fit sees only what an assessment before the last hunts would
            have seen. Otherwise it weighs all earlier data, the last harvests among them.
        settings: The settings of each fit. By default, one start and 100 parameter sets.
        progress: Called before each fit with the share of the work that is done.

    Returns:
        The forecasts, in birds counted, and their scores.

    Raises:
        NoAdvice: No count could be forecast.
        ValueError: The inputs contradict themselves.
    """
    inputs, _ = prepare_inputs(inputs)
    survey = inputs.survey(inputs.objective.survey)
    counts = objective_counts(inputs)
    forecasts, skipped, fit = [], {}, None
    for season in list(counts)[MIN_COUNTS:]:
        if season - 1 not in counts or (first is not None and season < first):
            continue
        progress(list(counts).index(season) / len(counts))
        cut = Moment(season, SURVEY_PHASES[survey.timing])
        if decision_time:
            cut = calendar.decision_time(calendar.season_after(survey, season) - 1)
        last_season = cut.season - (cut.phase == Phase.SPRING_COUNT)
        try:
            known = calendar.known_before(inputs, cut)
            model = Model(known, last_season, count_follows=not decision_time)
            fit = fit_model(model, settings or _SETTINGS, near=fit)
        except NoAdvice as refusal:
            skipped[season], fit = refusal.notice, None
            continue
        limits = map(
            Projector.of(fit).outcome(None, season).quantile, (0.5, 0.025, 0.975, 0.1, 0.9)
        )
        forecasts.append(Forecast(season, counts[season], counts[season - 1], *limits))
    if not forecasts:
        raise NoAdvice("nothing_to_hindcast", survey=survey.slug, needed=MIN_COUNTS)
    return Hindcast(forecasts, skipped)
