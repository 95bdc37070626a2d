"""Season by season: what was advised, decided, taken, forecast and counted."""

from dataclasses import dataclass

from goosemgmt.assessments import records
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.records import Record
from goosemgmt.decisions.models import Decision
from goosemgmt.decisions.services import decisions_in_force
from goosemgmt.populations.models import Population
from modelling import Harvest, Inputs, Interval
from modelling.inputs.totals import count_totals, harvest_totals


@dataclass(frozen=True)
class SeasonRecord:
    record: Record
    """The assessment that was decided on; or else the season's last."""
    decision: Decision | None
    recorded: str | None
    """The regulation that the data give for the season."""
    harvest_by_hunt: dict[str, float]
    unreported: list[str]
    """Hunts that have a quota, or were expected to take birds, and have no whole harvest yet."""
    forecast: Interval
    forecast_for: str
    """The regulation that is recorded, if it was a candidate; or else that recommended."""
    count: float | None

    @property
    def harvest(self) -> float | None:
        return sum(self.harvest_by_hunt.values()) if self.harvest_by_hunt else None


def harvests_by_hunt(inputs: Inputs, season: int) -> dict[str, Harvest]:
    return {h.hunt: h for h in harvest_totals(inputs)[0] if h.season == season and h.age == "all"}


def season_records(population: Population) -> list[SeasonRecord]:
    """The latest first."""
    inputs, decisions = (
        build_inputs(population),
        {d.season: d for d in decisions_in_force(population)},
    )
    last = dict(population.assessments.reverse().values_list("season", "pk"))
    wanted = last | {season: decision.assessment_id for season, decision in decisions.items()}
    found = []
    for record in map(records.read, population.assessments.filter(pk__in=wanted.values())):
        advice, survey = record.advice, record.inputs.survey(record.inputs.objective.survey)
        recorded, taken = (
            inputs.past_regulations.get(advice.season),
            harvests_by_hunt(inputs, advice.season),
        )
        option = record.option_for(recorded)
        held = [slug for slug, birds in option.harvest_by_hunt.items() if birds.high]
        count = count_totals(inputs, survey)[0].get(advice.season + 1)
        found.append(
            SeasonRecord(
                record,
                decisions.get(advice.season),
                recorded,
                {slug: harvest.harvest for slug, harvest in taken.items()},
                [slug for slug in held if slug not in taken],
                option.next_count,
                option.regulation,
                count.count if count else None,
            )
        )
    return found
