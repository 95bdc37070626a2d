"""What a run found. It is stored as values, and worded for whoever reads it."""

from dataclasses import dataclass, field

from goosemgmt.core.stored_json import from_json
from goosemgmt.decisions.calendars.models import FORMAT_VERSION, Run
from goosemgmt.monitoring.values import Key
from modelling import Interval


@dataclass(frozen=True)
class AgencyReminder:
    agency: str
    values: int
    """How many it owed."""
    people: int
    """How many of its people were written to."""


@dataclass(frozen=True)
class SpringQuota:
    taken: dict[str, float]
    """By each autumn and winter hunt."""
    se: float
    """Of their sum."""
    remaining: Interval
    overshoot: float
    adopted: bool
    """Whether the quota that was moved is a decision's, and not only advice."""
    provisional: bool


@dataclass(frozen=True)
class RunFacts:
    awaited: list[Key] = field(default_factory=list)
    reminded: list[AgencyReminder] = field(default_factory=list)
    spring: SpringQuota | None = None


def read_facts(run: Run) -> RunFacts:
    if run.format_version != FORMAT_VERSION:
        raise ValueError(f"{run} has format {run.format_version}, which needs a later goosemgmt")
    return from_json(RunFacts, run.facts)
