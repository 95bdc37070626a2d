"""Moving a quota between autumn and spring, with the same effect on the population."""

from collections import defaultdict
from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.assessments.draws import load_projector
from goosemgmt.assessments.records import Record
from goosemgmt.decisions.models import Decision
from goosemgmt.decisions.services import decision_in_force_on
from goosemgmt.monitoring.errors import InputError, InputMessage
from modelling.advice.review.allocation import Allocation, allocate


@dataclass(frozen=True)
class CurrentQuota:
    """An assessment's quota: the adopted one if a decision on it is in force, else the advised."""

    record: Record
    decision: Decision | None

    @classmethod
    def of(cls, record: Record) -> "CurrentQuota":
        return cls(record, decision_in_force_on(record.row))

    @property
    def by_hunt(self) -> dict[str, float]:
        return self.decision.quota_by_hunt if self.decision else self.record.quota_by_hunt

    @property
    def autumn_hunts(self) -> list[str]:
        """The slugs of the autumn and winter hunts."""
        return [hunt.slug for hunt in self.record.advice.hunts if hunt.timing != "spring"]

    @property
    def autumn(self) -> float:
        """The quota of the autumn and winter hunts together, in geese retrieved."""
        return sum(self.by_hunt.get(slug, 0.0) for slug in self.autumn_hunts)

    def reallocate(self, autumn: float | dict[str, float] | None, se: float = 0.0) -> Allocation:
        """Return the spring harvest that keeps the quota's effect after an autumn harvest.

        `autumn` is a total in geese, the harvest of each autumn and winter hunt, or None for the
        quota's own. `se` is the total's standard error. Raises InputError if it names other hunts,
        or leaves one out.
        """
        if isinstance(autumn, dict) and autumn.keys() != set(self.autumn_hunts):
            message = _("give the harvest of each of these hunts: %(known)s")
            raise InputError(
                InputMessage(message % {"known": ", ".join(self.autumn_hunts)}, column="taken")
            )
        autumn = self.autumn if autumn is None else autumn
        return allocate(load_projector(self.record), self.by_hunt, autumn, se)

    def by_agency(self, allocation: Allocation) -> dict[str, float]:
        birds: dict[str, float] = defaultdict(float)
        for slug, number in allocation.by_hunt.items():
            birds[self.record.labels.agency(slug)] += number
        return {agency: number for agency, number in birds.items() if agency or number}
