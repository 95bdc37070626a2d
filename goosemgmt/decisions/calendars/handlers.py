"""The work done on each kind of occasion. After an interruption, each can safely run again."""

from collections.abc import Callable
from datetime import date, timedelta
from math import hypot

from goosemgmt.assessments import records
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.core import stored_json
from goosemgmt.decisions.allocation import CurrentQuota
from goosemgmt.decisions.calendars import emails
from goosemgmt.decisions.calendars.checklist import (
    DataChecklist,
    outstanding_by_agency,
    season_for_date,
)
from goosemgmt.decisions.calendars.facts import AgencyReminder, RunFacts, SpringQuota
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.decisions.seasons import harvests_by_hunt
from goosemgmt.decisions.services import decision_for_season
from goosemgmt.jobs.services import ProgressCallback
from goosemgmt.monitoring.tables import HARVEST
from goosemgmt.monitoring.values import Key, Series
from goosemgmt.populations.days import local_date
from goosemgmt.populations.models import Occasion, Population
from goosemgmt.populations.services import locked
from goosemgmt.populations.years import season_on
from modelling.model.calendar import default_season

_MAX_WAIT = timedelta(days=180)


def send_reminders(run: Run, report: ProgressCallback) -> None:
    """Remind each agency of its outstanding data, and tell analysts if one cannot be reached."""
    population = run.population
    with locked(population):
        if _is_done(run):
            return
        today = local_date(population.time_zone)
        reminded = [
            AgencyReminder(agency, len(names), emails.remind_agency(population, agency, today))
            for agency, names in outstanding_by_agency(population, today).items()
        ]
        _save_outcome(run, Run.Outcome.REMINDED, RunFacts(reminded=reminded))
        if not all(reminder.people for reminder in reminded):
            emails.notify_analysts(run)


def assess(run: Run, report: ProgressCallback) -> None:
    """Assess the population, unless its advice is up to date.

    If the date's data are missing, it advises on those that there are, and runs again when the rest
    arrive.
    """
    population, awaited = run.population, list[Key]()
    if run.occasion != Occasion.NEW_DATA:
        awaited = DataChecklist(population).awaited(run.occasion, run.due_on)
    # An interrupted attempt may have stored its assessment already.
    if row := Assessment.objects.filter(job=run.job).first():
        outcome = Run.Outcome.ASSESSED
    elif row := _up_to_date_assessment(population):
        outcome = Run.Outcome.UNCHANGED
    elif awaited and run.is_repeat:
        outcome = Run.Outcome.LACKING
    else:
        outcome = Run.Outcome.ASSESSED
        row = assessments.assess(population, job=run.job, report=report).row
    with locked(population):
        if not _is_done(run):
            _save_outcome(run, outcome, RunFacts(awaited), row, waits=bool(awaited))
            if awaited and not run.is_repeat:
                emails.notify_analysts(run)


def _up_to_date_assessment(population: Population) -> Assessment | None:
    """Return the last assessment of the season that is due, unless its data have changed."""
    with locked(population):
        inputs, labels = assessments.current_inputs(population.pk)
    if not inputs.counts:
        return None
    row = population.assessments.filter(season=default_season(inputs)).first()
    return None if not row or assessments.is_outdated(records.read(row), (inputs, labels)) else row


def update_spring_quota(run: Run, report: ProgressCallback) -> None:
    """Work out the remaining spring quota, from the decision in force or else the last advice."""
    report("projecting", 50)
    population = run.population
    season = season_for_date(population, run.due_on)
    decision = decision_for_season(population, season)
    row = decision.assessment if decision else population.assessments.filter(season=season).first()
    facts = (
        _spring_facts(population, CurrentQuota(records.read(row), decision)) if row else RunFacts()
    )
    with locked(population):
        if not _is_done(run):
            outcome = Run.Outcome.UPDATED if facts.spring else Run.Outcome.LACKING
            _save_outcome(run, outcome, facts, row, waits=not facts.spring)
            if facts.spring or not run.is_repeat:
                emails.notify_analysts(run)


def _spring_facts(population: Population, quota: CurrentQuota) -> RunFacts:
    """Return the remaining spring quota, or the harvests that are needed first.

    A hunt that has not reported is taken as zero only if it was closed and had no quota.
    """
    season = quota.record.advice.season
    with locked(population):
        checklist = DataChecklist(population)
        inputs, labels = assessments.current_inputs(population.pk)
    entered = harvests_by_hunt(inputs, season)
    expected_hunts = {key.series.source for key in checklist.expected(season, HARVEST.name)}
    if awaited := [
        Key(Series(HARVEST.name, slug, age="all"), season)
        for slug in quota.autumn_hunts
        if slug not in entered and (slug in expected_hunts or quota.by_hunt.get(slug))
    ]:
        return RunFacts(awaited)
    known = [entered[slug] for slug in quota.autumn_hunts if slug in entered]
    taken = dict.fromkeys(quota.autumn_hunts, 0.0) | {h.hunt: h.harvest for h in known}
    se = round(hypot(*(h.se or 0 for h in known)))
    allocation = quota.reallocate(taken, se)
    provisional = any(
        (r.table, r.season) == (HARVEST.name, season) and r.source in taken and not r.left_out
        for r in labels.remarks
    )
    adopted = quota.decision is not None
    return RunFacts(
        spring=SpringQuota(taken, se, allocation.spring, allocation.overshoot, adopted, provisional)
    )


def _is_done(run: Run) -> bool:
    """Return whether the run has a stored outcome. Call it under the population's lock."""
    return not Run.objects.filter(pk=run.pk, outcome="").exists()


def _save_outcome(
    run: Run, outcome: str, facts: RunFacts, row: Assessment | None = None, *, waits: bool = False
) -> None:
    run.outcome, run.facts, run.assessment = outcome, stored_json.to_json(facts), row
    if waits and run.occasion == Occasion.SPRING_UPDATE:  # the quota ends with its season
        run.waits_until = date(season_on(run.due_on) + 1, 4, 30)
    elif waits:
        run.waits_until = run.due_on + _MAX_WAIT
    run.save(update_fields=["outcome", "facts", "assessment", "waits_until"])


HANDLERS: dict[str, Callable[[Run, ProgressCallback], None]] = {
    Occasion.REMINDER: send_reminders,
    Occasion.PRELIMINARY: assess,
    Occasion.FINAL: assess,
    Occasion.SPRING_UPDATE: update_spring_quota,
    Occasion.NEW_DATA: assess,
}
