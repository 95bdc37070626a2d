"""What a run found. It is stored as values, so that each reader gets it in their own language."""

from dataclasses import dataclass, field

from goosemgmt.core.stored_json import from_json
from goosemgmt.decisions.calendars.models import FORMAT_VERSION, Run
from goosemgmt.monitoring.values import Key
from modelling import Interval


@dataclass(frozen=True)
class AgencyReminder:
    agency: str
    values: int
    """The number of values that the agency had yet to enter."""
    people: int
    """The number of its members who were emailed."""


@dataclass(frozen=True)
class SpringQuota:
    """The spring quota that remains after the autumn and winter harvest, in geese retrieved."""

    taken: dict[str, float]
    """The harvest of each autumn and winter hunt."""
    se: float
    """The standard error of their sum."""
    remaining: Interval
    overshoot: float
    adopted: bool
    """Whether it starts from a decision's quota, and not from the advised one."""
    provisional: bool


@dataclass(frozen=True)
class RunFacts:
    """The contents of `Run.facts`."""

    awaited: list[Key] = field(default_factory=list)
    """The values that the run needed, and that had not been entered."""
    reminded: list[AgencyReminder] = field(default_factory=list)
    spring: SpringQuota | None = None


def read_facts(run: Run) -> RunFacts:
    """Return a run's stored facts. Raises ValueError if a later release wrote them."""
    if run.format_version != FORMAT_VERSION:
        raise ValueError(f"{run} has format {run.format_version}, which needs a later goosemgmt")
    return from_json(RunFacts, run.facts)
