"""What each occasion does. One that is done again, after an interruption, doubles nothing."""

from collections.abc import Callable
from datetime import date, timedelta
from math import hypot

from goosemgmt.assessments import records
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.calendars import letters
from goosemgmt.calendars.awaiting import Ledger, owed_by_agency, season_of
from goosemgmt.calendars.facts import Facts, Reminded, SpringQuota
from goosemgmt.calendars.models import Run
from goosemgmt.decisions.allocating import Quota
from goosemgmt.decisions.seasons import harvests_of
from goosemgmt.decisions.services import decision_for
from goosemgmt.monitoring.tables import HARVEST
from goosemgmt.monitoring.values import Key, Series
from goosemgmt.populations.days import local_date
from goosemgmt.populations.models import Occasion, Population
from goosemgmt.populations.services import steady
from goosemgmt.populations.years import season_on
from modelling.assessment.calendar import default_season

Report = Callable[[str, int], None]

_LONGEST_WAIT = timedelta(days=180)


def remind(run: Run, report: Report) -> None:
    population = run.population
    with steady(population):
        if _is_done(run):
            return
        today = local_date(population.time_zone)
        reminded = [
            Reminded(agency, len(names), letters.remind(population, agency, today))
            for agency, names in owed_by_agency(population, today).items()
        ]
        _record(run, Run.Outcome.REMINDED, Facts(reminded=reminded))
        if not all(one.people for one in reminded):
            letters.tell_analysts(run)


def assess(run: Run, report: Report) -> None:
    """A date that lacks data gives the best advice that there is, and again when they come."""
    population, awaited = run.population, list[Key]()
    if run.occasion != Occasion.NEW_DATA:
        awaited = Ledger(population).awaited(run.occasion, run.due_on)
    row = Assessment.objects.filter(
        job=run.job
    ).first()  # an interrupted attempt may have stored it
    if row:
        outcome = Run.Outcome.ASSESSED
    elif row := _up_to_date(population):
        outcome = Run.Outcome.UNCHANGED
    elif awaited and run.is_repeat:
        outcome = Run.Outcome.LACKING
    else:
        outcome = Run.Outcome.ASSESSED
        row = assessments.assess(population, job=run.job, report=report).row
    with steady(population):
        if not _is_done(run):
            _record(run, outcome, Facts(awaited), row, waits=bool(awaited))
            if awaited and not run.is_repeat:
                letters.tell_analysts(run)


def _up_to_date(population: Population) -> Assessment | None:
    """The last assessment of the season that is due, unless anything has changed since."""
    with steady(population):
        inputs, labels = assessments.present(population.pk)
    if not inputs.counts:
        return None
    row = population.assessments.filter(season=default_season(inputs)).first()
    return None if not row or assessments.is_outdated(records.read(row), (inputs, labels)) else row


def update_spring(run: Run, report: Report) -> None:
    """From the decision in force; or, if there is none, from the season's last advice."""
    report("projecting", 50)
    population = run.population
    season = season_of(population, run.due_on)
    decision = decision_for(population, season)
    row = decision.assessment if decision else population.assessments.filter(season=season).first()
    facts = _spring(population, Quota(records.read(row), decision)) if row else Facts()
    with steady(population):
        if not _is_done(run):
            outcome = Run.Outcome.UPDATED if facts.spring else Run.Outcome.LACKING
            _record(run, outcome, facts, row, waits=not facts.spring)
            if facts.spring or not run.is_repeat:
                letters.tell_analysts(run)


def _spring(population: Population, quota: Quota) -> Facts:
    """A hunt that has not reported took nothing only if it was closed and had no quota."""
    season = quota.record.advice.season
    with steady(population):
        ledger, (inputs, labels) = Ledger(population), assessments.present(population.pk)
    entered = harvests_of(inputs, season)
    held = {key.series.source for key in ledger.expected(season, HARVEST.name)}
    if awaited := [
        Key(Series(HARVEST.name, slug, age="all"), season)
        for slug in quota.autumn_hunts
        if slug not in entered and (slug in held or quota.by_hunt.get(slug))
    ]:
        return Facts(awaited)
    known = [entered[slug] for slug in quota.autumn_hunts if slug in entered]
    taken = dict.fromkeys(quota.autumn_hunts, 0.0) | {h.hunt: h.harvest for h in known}
    se = round(hypot(*(h.se or 0 for h in known)))
    found = quota.moved(taken, se)
    provisional = any(
        (r.table, r.season) == (HARVEST.name, season) and r.source in taken and not r.left_out
        for r in labels.remarks
    )
    adopted = quota.decision is not None
    return Facts(spring=SpringQuota(taken, se, found.spring, found.overshoot, adopted, provisional))


def _is_done(run: Run) -> bool:
    """Ask under the population's lock."""
    return not Run.objects.filter(pk=run.pk, outcome="").exists()


def _record(
    run: Run, outcome: str, facts: Facts, row: Assessment | None = None, *, waits: bool = False
) -> None:
    run.outcome, run.facts, run.assessment = outcome, records.to_json(facts), row
    if waits and run.occasion == Occasion.SPRING_UPDATE:  # whose quota ends with its season
        run.waits_until = date(season_on(run.due_on) + 1, 4, 30)
    elif waits:
        run.waits_until = run.due_on + _LONGEST_WAIT
    run.save(update_fields=["outcome", "facts", "assessment", "waits_until"])


WORK: dict[str, Callable[[Run, Report], None]] = {
    Occasion.REMINDER: remind,
    Occasion.PRELIMINARY: assess,
    Occasion.FINAL: assess,
    Occasion.SPRING_UPDATE: update_spring,
    Occasion.NEW_DATA: assess,
}
