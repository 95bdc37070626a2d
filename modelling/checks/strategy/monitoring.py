"""The series that will go on being collected, and changes to that programme."""

from collections import defaultdict
from dataclasses import dataclass, replace
from statistics import median

import numpy as np

from modelling.arrays import Array
from modelling.checks.strategy.stock import Stock
from modelling.model.cycle import Year
from modelling.model.observations import Observation
from modelling.model.priors import ParameterValues, normal_prior

RECENT = 5
"""A series goes on if it has a datum in this many seasons before the assessment's."""

USUAL = "usual"
CHANGES = ("alternate-counts", "halved-error", "no-banding")


@dataclass(frozen=True)
class MonitoredSeries:
    """A series of data that the simulated surveys go on collecting."""

    last_datum: Observation
    """The series' last datum, which gives its scale."""
    sampling_variance: float
    before_hunts: bool
    hunt: int | None
    """The hunt that must be open for there to be a datum."""
    error_scale: float = 1.0
    every: int = 1
    """Seasons from one datum to the next; 0 if there are no more."""

    def due(self, seasons_on: int) -> bool:
        return self.every > 0 and seasons_on % self.every == 0

    def error(self, values: ParameterValues) -> Array:
        """Return the standard deviation of a datum, on the series' own scale."""
        extra = values.get(self.last_datum.error, 0.0)
        return np.asarray(self.error_scale * np.sqrt(self.sampling_variance + extra**2))

    def exact(self, stock: Stock, values: ParameterValues, year: Year, season: int) -> Array:
        """Return the datum with no error, before it is put on its scale."""
        return np.asarray(stock.expected(values, year, replace(self.last_datum, season=season)))


def programme(stock: Stock, change: str = USUAL) -> list[MonitoredSeries]:
    """Return the monitored series, the objective's count first. A change keeps their order."""
    count, *others = _monitored_series(stock)
    if change == "alternate-counts":
        count = replace(count, every=2)
    elif change == "halved-error":
        count = replace(count, error_scale=0.5)
    elif change == "no-banding":
        others = [replace(s, every=0) if s.last_datum.kind == "rate" else s for s in others]
    return [count, *others]


def possible_changes(stock: Stock) -> list[str]:
    return [change for change in CHANGES if programme(stock, change) != programme(stock)]


def _monitored_series(stock: Stock) -> list[MonitoredSeries]:
    model = stock.model
    hunts = model.hunts
    early = {survey.slug for survey in model.inputs.surveys if survey.timing != "winter"}
    by_series: dict[tuple[str, str, str], list[Observation]] = defaultdict(list)
    by_series["count", model.survey.slug, "all"] = []
    for o in sorted([*model.data.all, *model.data.removals], key=lambda o: o.season):
        by_series[o.kind, o.subject, o.age].append(o)

    monitored: list[MonitoredSeries] = []
    for data in by_series.values():
        last = data[-1]
        if not monitored or last.season >= stock.season - RECENT:
            # Several sites in a season are worth one datum with a share of the variance.
            sites = sum(o.season == last.season for o in data)
            variance = median(map(_yearly_variance, data[-RECENT:])) / sites
            last_datum = replace(last, span=1, shared=())
            monitored.append(
                MonitoredSeries(
                    last_datum, variance, last.subject in early, hunts.get(last.subject)
                )
            )
    for hunt in model.inputs.hunts:
        if not model.schedule.established(hunt, stock.season - 1):
            new = Observation("harvest", hunt.slug, stock.season, 0.0, offset=1.0)
            error = float(normal_prior(model.inputs, new.error).value(0.0))
            monitored.append(MonitoredSeries(new, error**2, False, hunts[hunt.slug]))
    return monitored


def _yearly_variance(o: Observation) -> float:
    return o.span * (o.sampling_variance + sum(weight**2 for _number, weight in o.shared))
