"""A population's set-up: its surveys, hunts, regulations, objective and priors."""

from dataclasses import dataclass, field
from typing import Literal

SurveyTiming = Literal["spring", "breeding", "autumn", "winter"]
HuntTiming = Literal["autumn", "winter", "spring"]
Coverage = Literal["complete", "index"]
Counted = Literal["all", "adults", "breeders"]
AimPath = Literal["fixed-rate", "fixed-number"]


@dataclass(frozen=True)
class Survey:
    """A survey that counts the geese, or the young in their flocks, at one time of year.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in the data. No other survey or hunt may have the same one."""
    timing: SurveyTiming
    """When it is made: "spring" (1 May), "breeding" (on the colonies), "autumn" (before the hunts)
    or "winter" (after the autumn and winter hunts)."""
    coverage: Coverage = "complete"
    """"complete" if it finds every bird, or "index" if it finds a share that must be fitted."""
    counts: Counted = "all"
    """Which birds it counts: "all", "adults" or "breeders"."""
    method_changes: tuple[int, ...] = ()
    """The first season of each new method, at which coverage may change."""
    regions: tuple[str, ...] = ()
    """Regions that must all report to make a total, beside those that the counts name."""


@dataclass(frozen=True)
class Hunt:
    """A hunt with its own harvest figures, such as one country's autumn season.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in the data. No other survey or hunt may have the same one."""
    timing: HuntTiming
    """When it is held: "autumn", "winter" or "spring". The spring hunt ends a season."""
    first_season: int | None = None
    """The season in which it opened, or None if it is older than the data."""
    proposed: bool = False
    """Whether it has yet to be held. It is closed until it reports a harvest or a regulation opens
    it."""
    share: float | None = None
    """Its agreed share of the quota, as a fraction. If no hunt has one, the quota is split as
    hunters would take it."""


@dataclass(frozen=True)
class Effort:
    """How hard a regulation lets a hunt be hunted, as a multiple of its usual kill hazard.

    Source: the manual's explanation of the model.
    """

    multiple: float
    """The multiple, which has no unit: 0 is closed, and 1 is the usual effort."""
    uncertainty: float = 0.0
    """The standard deviation of the multiple's logarithm. With 0, the multiple is not fitted."""


@dataclass(frozen=True)
class Regulation:
    """A package of hunting rules, described by the effort that it gives each hunt.

    Source: the manual's explanation of the model.
    """

    slug: str
    """Its name in `Inputs.past_regulations` and in the advice."""
    autumn: Effort
    """The effort in autumn and winter hunts."""
    spring: Effort
    """The effort in spring hunts."""
    opens_new_hunts: bool = False
    """Whether it opens hunts that are only proposed."""
    by_hunt: dict[str, Effort] = field(default_factory=dict)
    """Exceptions to those efforts, by the hunt's slug. They apply to a proposed hunt too."""
    candidate: bool = True
    """Whether it can be recommended. False for a past regulation that is not on offer."""

    def effort(self, hunt: Hunt, *, established: bool) -> Effort:
        """Return the effort in a hunt. `established` says whether it is already being held."""
        if hunt.slug in self.by_hunt:
            return self.by_hunt[hunt.slug]
        if not (established or self.opens_new_hunts):
            return Effort(0.0)
        return self.spring if hunt.timing == "spring" else self.autumn

    def closes(self, hunt: Hunt) -> bool:
        """Return whether it gives an established hunt no effort at all."""
        return self.effort(hunt, established=True).multiple == 0


DEFAULT_PAST_REGULATION = Regulation("current", Effort(1.0), Effort(1.0))
"""The regulation assumed for a season that has none recorded."""

DEFAULT_REGULATIONS = (
    Regulation("closed", Effort(0.0), Effort(0.0)),
    Regulation("restrictive", Effort(0.6, 0.2), Effort(0.6, 0.2)),
    DEFAULT_PAST_REGULATION,
    Regulation("liberal", Effort(1.5, 0.2), Effort(1.0)),
    Regulation("liberal-spring", Effort(1.5, 0.2), Effort(1.5, 0.2), opens_new_hunts=True),
)
"""Five illustrative regulations, for a population that has not described its own.

As multiples of the usual kill hazard in autumn and in spring, they are "closed" (0, 0),
"restrictive" (0.6, 0.6), "current" (1, 1), "liberal" (1.5, 1) and "liberal-spring" (1.5, 1.5),
which also opens proposed hunts.

Source: assumed, not measured. See the manual's explanation of the model.
"""


@dataclass(frozen=True)
class Objective:
    """The range in which managers want the population, and the limits on how to get there.

    Its counts are birds as one survey counts them, which for an index is not the whole population.
    `assess` raises `ValueError` unless `0 <= low <= high`, `high > 0` and `0 < max_decline <= 1`.

    Source: the manual's explanation of the decision rule; Rockwell & Ankney 2000 for the
    fixed-number path.
    """

    survey: str
    """The slug of the survey in whose units it is stated."""
    low: float
    """The lower end of the range, in birds counted."""
    high: float
    """The upper end of the range, in birds counted."""
    by_season: int | None = None
    """The season whose count should be in the range. With None, or once it has passed, the rule
    allows two years."""
    path: AimPath = "fixed-rate"
    """How to get there by then: at a "fixed-rate" of growth, or with a "fixed-number" of birds
    harvested each year."""
    floor: float | None = None
    """A count to stay above, in birds counted; or None."""
    risk: float = 0.1
    """The accepted probability that the next count is under the floor."""
    max_quota_change: float | None = None
    """The largest change from the quota of the last open season, as a fraction of it; or None."""
    max_decline: float = 0.2
    """The largest planned fall of the count in a year, as a fraction."""

    @property
    def middle(self) -> float:
        """The midpoint of the range, in birds counted."""
        return (self.low + self.high) / 2


@dataclass(frozen=True)
class Prior:
    """What is believed of a parameter before the data are seen, as 95% limits.

    The prior is normal on the logit scale for a fraction, and otherwise on the log scale. Equal
    limits fix the parameter. `assess` raises `ValueError` for limits that it cannot have.

    Source: the manual's explanation of the model.
    """

    low: float
    """The lower limit, in the parameter's own units."""
    high: float
    """The upper limit, in the parameter's own units."""
    source: str = ""
    """Where the limits come from. The advice shows it beside them."""
