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
    """One season's advice and decision, beside the harvest and the count that followed."""

    record: Record
    """The assessment that was decided on, or else the season's last."""
    decision: Decision | None
    recorded_regulation: str | None
    """The regulation that the data give for the season."""
    harvest_by_hunt: dict[str, float]
    unreported: list[str]
    """The hunts that were expected to take birds, and have no total harvest yet."""
    forecast: Interval
    forecast_for: str
    """The regulation of the forecast: the recorded one if a candidate, else the recommended."""
    count: float | None

    @property
    def harvest(self) -> float | None:
        return sum(self.harvest_by_hunt.values()) if self.harvest_by_hunt else None


def harvests_by_hunt(inputs: Inputs, season: int) -> dict[str, Harvest]:
    """Return each hunt's total harvest of all ages in a season, by the hunt's slug."""
    return {h.hunt: h for h in harvest_totals(inputs)[0] if h.season == season and h.age == "all"}


def season_records(population: Population) -> list[SeasonRecord]:
    """Return a record of each season that was assessed, latest first."""
    inputs = build_inputs(population)
    decisions = {d.season: d for d in decisions_in_force(population)}
    latest_ids = dict(population.assessments.reverse().values_list("season", "pk"))
    assessment_ids = latest_ids | {
        season: decision.assessment_id for season, decision in decisions.items()
    }
    seasons = []
    for record in map(records.read, population.assessments.filter(pk__in=assessment_ids.values())):
        advice, survey = record.advice, record.inputs.survey(record.inputs.objective.survey)
        recorded = inputs.past_regulations.get(advice.season)
        harvests = harvests_by_hunt(inputs, advice.season)
        option = record.option_for(recorded)
        open_hunts = [slug for slug, birds in option.harvest_by_hunt.items() if birds.high]
        count = count_totals(inputs, survey)[0].get(advice.season + 1)
        seasons.append(
            SeasonRecord(
                record,
                decisions.get(advice.season),
                recorded,
                {slug: harvest.harvest for slug, harvest in harvests.items()},
                [slug for slug in open_hunts if slug not in harvests],
                option.next_count,
                option.regulation,
                count.count if count else None,
            )
        )
    return seasons
