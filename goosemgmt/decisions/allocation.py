"""Moving a quota between autumn and spring, with the same effect on the population."""

from collections import defaultdict
from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.assessments.draws import load_futures
from goosemgmt.assessments.records import Record
from goosemgmt.decisions.models import Decision
from goosemgmt.decisions.services import decision_in_force_on
from goosemgmt.monitoring.errors import InputError, InputMessage
from modelling.advice.review.allocation import Allocation, allocate


@dataclass(frozen=True)
class CurrentQuota:
    """That which is being moved: the decision's, while one on this assessment is in force."""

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
        return [hunt.slug for hunt in self.record.advice.hunts if hunt.timing != "spring"]

    @property
    def autumn(self) -> float:
        return sum(self.by_hunt.get(slug, 0.0) for slug in self.autumn_hunts)

    def moved(self, autumn: float | dict[str, float] | None, se: float = 0.0) -> Allocation:
        if isinstance(autumn, dict) and autumn.keys() != set(self.autumn_hunts):
            cause = _("give the harvest of each of these hunts: %(known)s")
            raise InputError(
                InputMessage(cause % {"known": ", ".join(self.autumn_hunts)}, column="taken")
            )
        autumn = self.autumn if autumn is None else autumn
        return allocate(load_futures(self.record), self.by_hunt, autumn, se)

    def by_agency(self, found: Allocation) -> dict[str, float]:
        birds: dict[str, float] = defaultdict(float)
        for slug, number in found.by_hunt.items():
            birds[self.record.labels.agency(slug)] += number
        return {agency: number for agency, number in birds.items() if agency or number}
