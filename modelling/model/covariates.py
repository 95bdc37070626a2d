"""A covariate as a standard score for every season, also for those in which it has no value."""

import numpy as np

from modelling.inputs import Covariate

MIN_VALUES = 5


class StandardisedCovariate:
    """A covariate scaled to a mean of 0 and a standard deviation of 1 over `seasons`.

    A gap is predicted from the nearest value, by the series' own autocorrelation, which is low for
    weather and high for licence sales.
    """

    def __init__(self, covariate: Covariate, seasons: range) -> None:
        self.covariate, self.key = covariate, f"covariate:{covariate.slug}"
        known = {s: covariate.values[s] for s in seasons if s in covariate.values}
        values = np.array(list(known.values()), dtype=float)
        self.usable = len(values) >= MIN_VALUES and values.min() < values.max()
        if self.usable:
            values /= np.abs(values).max()
            values = (values - values.mean()) / values.std()
        self.scores: dict[int, float] = dict(zip(known, values.tolist(), strict=True))
        steps = [(x - self.scores[s - 1]) ** 2 for s, x in self.scores.items() if s - 1 in known]
        self._autocorrelation = (
            max(0.0, 1 - float(np.mean(steps)) / 2) if self.usable and steps else 0.0
        )

    def score(self, season: int) -> tuple[float, float]:
        """Return the mean and SD of a season's score. The SD is 0 if it is known."""
        nearest = min(self.scores, key=lambda known: abs(known - season))
        kept = self._autocorrelation ** abs(season - nearest)
        return kept * self.scores[nearest], float(np.sqrt(1 - kept**2))
