"""Where each population stands: its advice, the data still owed, and what awaits a person."""

from collections import defaultdict
from dataclasses import dataclass
from datetime import date

from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.records import Record
from goosemgmt.decisions import services
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.monitoring import expected
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.services import versions
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import season_label
from modelling.assessment.calendar import default_season

# The first day by which each has been held: years after its season opens, and the month.
_HELD = {"spring": (0, 6), "breeding": (0, 9), "autumn": (0, 12), "winter": (1, 2)}
_HUNTED = {"autumn": (1, 1), "winter": (1, 3), "spring": (1, 6)}


@dataclass(frozen=True)
class Owed:
    agency: str
    season: int
    data: list[str]


@dataclass(frozen=True)
class Task:
    code: str
    text: str
    link: str


@dataclass(frozen=True)
class Standing:
    access: Access
    record: Record | None
    outdated: bool
    decision: Decision | None
    owed: list[Owed]
    tasks: list[Task]


def owed_for(population: Population) -> list[Owed]:
    """The missing values, in this season and the last, of surveys and hunts that have been held.

    A historical population stands at the last autumn of its data.
    """
    catalogue, present = catalogue_of(population), expected.present_season(population)
    today = date(present, 12, 1) if population.historical else timezone.localdate()
    history = expected.by_series(versions(population.data.known()))
    owed = defaultdict(list)
    for season in (present - 1, present):
        for key in expected.season_data(population, catalogue, history, season).expected:
            if (source := catalogue.source(key.series)) and season not in history.get(
                key.series, {}
            ):
                years, month = (_HUNTED if source.is_hunt else _HELD)[source.timing]
                if date(season + years, month, 1) <= today:
                    owed[source.agency, season].append(catalogue.named(key))
    return [Owed(*whose, data) for whose, data in sorted(owed.items())]


def standing_of(access: Access) -> Standing:
    population = access.population
    record, owed = assessments.latest(population), owed_for(population)
    outdated = bool(record and assessments.is_outdated(record))
    decision = services.decision_for(population, record.advice.season) if record else None
    own = access.contributes and access.user and access.user.agency and access.user.agency.name
    tasks = [
        Task(
            "enter",
            _("Enter your agency’s data for %(season)s") % {"season": season_label(debt.season)},
            reverse("season", args=[population.slug, debt.season]),
        )
        for debt in owed
        if debt.agency == own
    ]
    if task := _next_step(access, record, decision, outdated):
        tasks.append(task)
    return Standing(access, record, outdated, decision, owed, tasks)


def _next_step(
    access: Access, record: Record | None, decision: Decision | None, outdated: bool
) -> Task | None:
    population = access.population
    advice_page = reverse("population", args=[population.slug])
    if record is None:
        return (
            Task("assess", _("Make the first assessment"), advice_page) if access.analyses else None
        )
    undecided = population.assessments.filter(season=record.advice.season, decisions=None)
    since = decision.created_at if decision else population.created_at
    for row in undecided.filter(
        notes__kind=Note.Kind.FORWARD, notes__created_at__gte=since
    ).distinct():
        if services.stage(row) == Note.Kind.FORWARD:
            text = _("Decide on the advice") if access.manages else _("Review the advice")
            return Task(
                "decide" if access.manages else "review", text, reverse("decide", args=[row.pk])
            )
    if not access.analyses:
        return None
    if outdated and (not decision or _next_season_is_due(record)):
        return Task("assess", _("Assess again: the data have changed"), advice_page)
    link, recent = (
        reverse("decide", args=[record.row.pk]),
        record.row.notes.filter(created_at__gte=since),
    )
    if services.stage(record.row) == Note.Kind.SENT_BACK and recent.filter(
        kind=Note.Kind.SENT_BACK
    ):
        return Task("sent_back", _("See why the advice was sent back"), link)
    return None if decision else Task("forward", _("Put the advice forward"), link)


def _next_season_is_due(record: Record) -> bool:
    inputs = assessments.present(record.row.population_id)[0]
    return bool(inputs.counts) and default_season(inputs) > record.advice.season
