"""Each population's status: its advice, its overdue data, and what a user should do next."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.cache.backends.locmem import LocMemCache
from django.db.models import OuterRef, QuerySet, Subquery
from django.db.models.functions import JSONArray
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import get_language
from django.utils.translation import gettext as _

from goosemgmt.accounts.models import Agency, User
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.decisions import services
from goosemgmt.decisions.models import Decision, Note
from goosemgmt.decisions.text import describe_decision
from goosemgmt.monitoring import expected
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.services import read_versions
from goosemgmt.populations.access import Access, get_accesses
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import season_label
from modelling.model.calendar import default_season

# By timing, when the data fall due: on the first of (years after the season opens, month).
_SURVEY_DUE = {"spring": (0, 6), "breeding": (0, 9), "autumn": (0, 12), "winter": (1, 2)}
_HUNT_DUE = {"autumn": (1, 1), "winter": (1, 3), "spring": (1, 6)}

_FORWARD = Note.Kind.FORWARD
# Summaries have their own cache, since charts would crowd them out of the default one.
_SUMMARIES = LocMemCache("summaries", {"TIMEOUT": 24 * 3600, "OPTIONS": {"MAX_ENTRIES": 5000}})


@dataclass(frozen=True)
class OverdueData:
    """The names of the values that one agency has yet to enter for one season."""

    agency: str
    season: int
    data: list[str]


@dataclass(frozen=True)
class UserTask:
    code: str
    text: str
    link: str


@dataclass(frozen=True)
class PopulationSummary:
    """The part of a status that is the same for every user of one language, and so is cached."""

    owed: list[OverdueData]
    tags_html: str
    assessment: int | None = None
    advice: str | None = None
    outdated: bool = False
    decision: int | None = None
    decision_text: str | None = None
    awaiting_decision: int | None = None
    """The id of an assessment that has been put forward since the last decision."""
    needs_assessment: bool = False
    """Whether new data call for new advice."""
    sent_back: bool = False


@dataclass(frozen=True)
class PopulationStatus:
    """A population as one user's home page shows it."""

    access: Access
    summary: PopulationSummary
    tasks: list[UserTask]


def overdue_data(population: Population) -> list[OverdueData]:
    """Return the values missing from finished surveys and hunts, in this season and the last.

    For a historical population, today is taken to be 1 December of its last season.
    """
    catalogue, this_season = catalogue_of(population), expected.current_season(population)
    today = date(this_season, 12, 1) if population.historical else timezone.localdate()
    history = expected.entries_by_series(read_versions(population.data.known()))
    owed = defaultdict(list)
    for season in (this_season - 1, this_season):
        for key in expected.season_data(population, catalogue, history, season).expected:
            source = catalogue.source(key.series)
            if source and season not in history.get(key.series, {}):
                years, month = (_HUNT_DUE if source.is_hunt else _SURVEY_DUE)[source.timing]
                if date(season + years, month, 1) <= today:
                    owed[source.agency, season].append(catalogue.datum_title(key))
    return [
        OverdueData(*agency_and_season, data) for agency_and_season, data in sorted(owed.items())
    ]


def with_change_stamp(populations: QuerySet[Population]) -> QuerySet[Population]:
    """Annotate each population with a `stamp` that changes whenever its summary could.

    The stamp is its last edit, assessment, decision and note. Those rows are never rewritten.
    """

    def last(rows: QuerySet[Any], link: str = "population") -> Subquery:
        return Subquery(rows.filter(**{link: OuterRef("pk")}).order_by("-pk").values("pk")[:1])

    stamp = JSONArray(
        last(Edit.objects.all()),
        last(Assessment.objects.all()),
        last(Decision.objects.all()),
        last(Note.objects.all(), "assessment__population"),
    )
    return populations.annotate(stamp=stamp)


def population_statuses(user: User, populations: Iterable[Population]) -> list[PopulationStatus]:
    """Return the user's status for each population, which must come from `with_change_stamp`.

    A summary reads all of a population's data, so it is cached until the stamp changes.
    """
    shared = [timezone.localdate(), get_language(), list(Agency.objects.values_list("pk", "name"))]
    statuses = []
    for access in get_accesses(user, populations):
        population: Any = access.population
        state = repr([population.pk, population.created_at, population.stamp, shared])
        key = hashlib.sha256(state.encode()).hexdigest()
        if (summary := _SUMMARIES.get(key)) is None:
            _SUMMARIES.set(key, summary := _summarise(population))
        statuses.append(PopulationStatus(access, summary, _tasks(access, summary)))
    return statuses


def _summarise(population: Population) -> PopulationSummary:
    owed, template = overdue_data(population), "assessments/_tags.html"
    if not (record := assessments.latest(population)):
        return PopulationSummary(owed, render_to_string(template, {"population": population}))
    row, current = record.row, assessments.current_inputs_for(record)
    outdated = assessments.is_outdated(record, current)
    decision = services.decision_for_season(population, row.season)
    since = decision.created_at if decision else population.created_at
    forwarded = population.assessments.filter(
        season=row.season, decisions=None, notes__kind=_FORWARD, notes__created_at__gte=since
    )
    awaiting = (
        a.pk for a in forwarded.only("pk").distinct() if services.review_stage(a) == _FORWARD
    )
    context = {"record": record, "labels": record.labels, "advice": record.advice}
    return PopulationSummary(
        owed,
        render_to_string(template, context | {"outdated": outdated}),
        assessment=row.pk,
        advice=describe_advice(record),
        outdated=outdated,
        decision=decision.pk if decision else None,
        decision_text=describe_decision(decision) if decision else None,
        awaiting_decision=next(awaiting, None),
        needs_assessment=outdated
        and (not decision or (bool(current[0].counts) and default_season(current[0]) > row.season)),
        sent_back=services.review_stage(row) == Note.Kind.SENT_BACK
        and row.notes.filter(created_at__gte=since, kind=Note.Kind.SENT_BACK).exists(),
    )


def _tasks(access: Access, summary: PopulationSummary) -> list[UserTask]:
    user_agency = (
        access.contributes and access.user and access.user.agency and access.user.agency.name
    )
    tasks = [
        UserTask(
            "enter",
            _("Enter your agency’s data for %(season)s") % {"season": season_label(overdue.season)},
            reverse("season", args=[access.population.slug, overdue.season]),
        )
        for overdue in summary.owed
        if overdue.agency == user_agency
    ]
    step = _next_step(access, summary)
    return [*tasks, step] if step else tasks


def _next_step(access: Access, summary: PopulationSummary) -> UserTask | None:
    """Return the user's next task on the way from assessment to decision, if there is one."""
    if summary.awaiting_decision:
        link = reverse("decide", args=[summary.awaiting_decision])
        if access.manages:
            return UserTask("decide", _("Decide on the advice"), link)
        return UserTask("review", _("Review the advice"), link)
    if not access.analyses:
        return None
    advice_page = reverse("population", args=[access.population.slug])
    if not summary.assessment:
        return UserTask("assess", _("Make the first assessment"), advice_page)
    if summary.needs_assessment:
        return UserTask("assess", _("Assess again: the data have changed"), advice_page)
    link = reverse("decide", args=[summary.assessment])
    if summary.sent_back:
        return UserTask("sent_back", _("See why the advice was sent back"), link)
    return None if summary.decision else UserTask("forward", _("Put the advice forward"), link)
