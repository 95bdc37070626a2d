"""Francis 2000: what one bird shot in spring is worth in birds shot in autumn."""

from dataclasses import dataclass, replace

import numpy as np

from modelling import matrix
from modelling.arrays import Array, Numbers
from modelling.inputs.life_history import LifeHistory
from modelling.model.cycle import SUMMER, Conditions, Flock, Hazards, Year, projection, run_year
from modelling.published.errors import NoAnswer, require_fractions, require_positive
from modelling.published.rockwell import LA_PEROUSE_BAY
from modelling.solving import harvest_for

ONLY_ADULTS = 0.0
"""The vulnerability of young in a hunt that takes only adults."""
ONLY_YOUNG = 1e6
"""The vulnerability of young in a hunt that takes only young."""

_MAX_KILL_SHARE = 0.9  # of the more vulnerable age
_SLIGHT = 1e-4
# He prints no fertilities. These are his breeding shares, and his loss of a quarter of the young
# in August, with the broods of Rockwell et al. 1997.
_BROODS = replace(LA_PEROUSE_BAY, breeding=(0.9 * 0.43, 0.9 * 0.87, 0.9, 0.9)).life_table


@dataclass(frozen=True)
class Seasons:
    """Francis's seasonal model, which compares a kill in autumn with a kill in spring.

    Arrays give one answer for each of their elements. Its methods raise `NoAnswer` if there are too
    few vulnerable birds for the kill.
    """

    autumn_vulnerability: Numbers = 1.0
    """A young bird's chance of being shot in autumn, over an adult's."""
    spring_vulnerability: Numbers = 1.0
    """A young bird's chance of being shot in spring, over an adult's."""
    mate_loss: Numbers = 0.0
    """The share of birds widowed in spring that then fail to breed."""
    adult_mortality: Numbers = 0.08
    """The share of adults that die naturally in a year from 1 September."""
    young_mortality: Numbers = 0.25
    """The share of young that die naturally in that year."""
    kill_rate: Numbers = 0.05
    """The autumn kill to be matched, as a share of the flight."""
    young_per_bird: tuple[float, ...] = tuple(0.75 * float(n) for n in _BROODS.fledglings)
    """Young on 1 September per bird of age 1, 2, ..."""
    yearling_survival: float = 0.95
    """Natural survival in a bird's second year, over that of older birds."""

    def __post_init__(self) -> None:
        require_fractions(mate_loss=self.mate_loss, kill_rate=self.kill_rate)
        require_fractions(
            adult_mortality=self.adult_mortality, young_mortality=self.young_mortality
        )
        require_positive(kill_rate=self.kill_rate, young=max(self.young_per_bird))
        require_positive(survival=(1 - self.adult_mortality) * (1 - self.young_mortality))
        if np.any(np.minimum(self.autumn_vulnerability, self.spring_vulnerability) < 0):
            raise ValueError("a vulnerability cannot be negative")

    @property
    def _shape(self) -> tuple[int, ...]:
        varied = (value for value in vars(self).values() if not isinstance(value, tuple))
        return np.broadcast_shapes(*map(np.shape, varied))

    def _hunted(self, autumn: Numbers, spring: Numbers) -> tuple[Conditions, Hazards]:
        """Return the year in which these shares of the more vulnerable age are killed.

        Francis divides a kill in proportion to vulnerability, where the cycle so divides a hazard.
        """
        hazards, ratios = [], []
        vulnerabilities = (self.autumn_vulnerability, self.spring_vulnerability)
        for killed, vulnerability in zip((autumn, spring), vulnerabilities, strict=True):
            adults = np.maximum(killed, 1e-12) / np.maximum(vulnerability, 1)
            hazards.append(-np.log1p(-adults) + np.zeros(self._shape))
            ratios.append(np.log1p(-adults * vulnerability) / np.log1p(-adults))
        young = self.young_per_bird
        history = LifeHistory(young, young, np.inf, {}, self.yearling_survival)
        conditions = Conditions(
            history,
            productivity=1.0,
            adult_hazard=-np.log1p(-self.adult_mortality),
            young_hazard=-np.log1p(-self.young_mortality),
            timings=["autumn", "spring"],
            vulnerabilities=ratios,
            # His widows are a share of the autumn's birds, not of those still alive in spring.
            mate_loss=self.mate_loss * (1 - self.adult_mortality) ** (1 - SUMMER),
        )
        return conditions, Hazards(hazards)

    def _steady(self, autumn: Numbers, spring: Numbers) -> Year:
        conditions, hazards = self._hunted(autumn, spring)
        matrices, paired = projection(conditions, hazards)
        flock = Flock(np.moveaxis(matrix.stable_stages(matrices), -1, 0), paired)
        return run_year(flock, conditions, hazards)

    def _autumn_kill(self) -> Array:
        most = np.full(self._shape, _MAX_KILL_SHARE)
        if np.any(_taken(self._steady(most, 0.0)) < self.kill_rate):
            raise NoAnswer("too_few_to_kill")
        return harvest_for(lambda x: -_taken(self._steady(x, 0.0)), -self.kill_rate, most)

    def growth(self) -> Array:
        """Return the yearly growth with the whole kill in autumn."""
        return _growth(self._steady(self._autumn_kill(), 0.0))

    def spring_impact(self) -> Array:
        """Return the autumn kill over the spring kill that gives the same growth every year."""
        wanted, most = self.growth(), np.full(self._shape, _MAX_KILL_SHARE)
        if np.any(_growth(self._steady(0.0, most)) > wanted):
            raise NoAnswer("too_few_to_kill")
        spring = harvest_for(lambda x: _growth(self._steady(0.0, x)), wanted, most)
        return np.asarray(self.kill_rate / _taken(self._steady(0.0, spring)))

    def impact_in_one_season(self, before: Numbers = 1.0, after: Numbers = 1.0) -> Array:
        """Return the spring impact of a few more birds in a single season (section 3.5).

        `before` and `after` are the young of the summers on either side, as multiples of the usual.
        """
        shape = np.broadcast_shapes(self._shape, np.shape(before), np.shape(after))
        if shape != self._shape:
            widened = replace(self, kill_rate=np.full(shape, self.kill_rate))
            return widened.impact_in_one_season(before, after)
        autumn = self._autumn_kill()
        usual = self._steady(autumn, 0.0)
        later = replace(usual.conditions, productivity=after), Hazards(usual.hazards)
        worth = matrix.reproductive_values(projection(usual.conditions, later[1])[0])

        def outcome(autumn: Numbers, spring: Numbers) -> Array:
            conditions, hazards = self._hunted(autumn, spring)
            year = run_year(usual.start, replace(conditions, productivity=before), hazards)
            left = np.moveaxis(run_year(year.end, *later).end.numbers, 0, -1)
            return np.array([(worth * left).sum(axis=-1), year.total_harvest.total])

        in_autumn, in_spring = (
            outcome(*kills) - outcome(autumn, 0.0)
            for kills in ((autumn + _SLIGHT, 0), (autumn, _SLIGHT))
        )
        return np.asarray(in_spring[0] / in_spring[1] / (in_autumn[0] / in_autumn[1]))


def _growth(year: Year) -> Array:
    return np.asarray(year.end.numbers.sum(axis=0) / year.start.numbers.sum(axis=0))


def _taken(year: Year) -> Array:
    return np.asarray(year.total_harvest.total / year.flight.total)


def spring_allowance(quota: Numbers, autumn: Numbers, impact: Numbers) -> Numbers:
    """Return the birds left for spring of a `quota` set in autumn birds: the sliding scale.

    `autumn` birds have been taken, and one spring bird is worth `impact` of them.
    """
    require_positive(impact=impact)
    return np.maximum(quota - autumn, 0) / impact
