"""What a run did, in sentences, for the page, the API and emails."""

from collections.abc import Iterator
from urllib.parse import urlencode

from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext

from goosemgmt.core.dates import day
from goosemgmt.core.figures import about, exact, limits
from goosemgmt.core.spreadsheets.numbers import number_text
from goosemgmt.decisions.calendars.facts import AgencyReminder, RunFacts, SpringQuota, read_facts
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import join_names
from goosemgmt.populations.years import season_label

_MAX_NAMES = 8


def run_state(run: Run) -> str:
    """Return the run's outcome or, until it has one, its job's status."""
    return run.outcome or (run.job.status if run.job else Job.Status.QUEUED)


def describe_run(run: Run, catalogue: Catalogue) -> list[str]:
    if run.outcome:
        return list(_describe_outcome(run, read_facts(run), catalogue))
    if run.job and run.job.status == Job.Status.FAILED:
        return [_("It failed."), run.job.translated_error]
    return [
        _("It was cancelled.") if run_state(run) == Job.Status.CANCELLED else _("It is under way.")
    ]


def run_link(run: Run) -> str:
    """Return the path of the page that has the run's figures, or "" if there is none."""
    if not run.assessment_id or run.outcome == Run.Outcome.LACKING:
        return ""
    if spring := read_facts(run).spring:
        harvests = {f"hunt-{slug}": number_text(birds) for slug, birds in spring.taken.items()}
        query = urlencode(harvests | {"se": number_text(spring.se)})
        return f"{reverse('allocation', args=[run.assessment_id])}?{query}"
    return reverse("assessment", args=[run.assessment_id])


def _describe_outcome(run: Run, facts: RunFacts, catalogue: Catalogue) -> Iterator[str]:
    season = {"season": season_label(run.assessment.season)} if run.assessment else {}
    if run.outcome == Run.Outcome.ASSESSED:
        yield _("It made new advice for %(season)s.") % season
    elif run.outcome == Run.Outcome.UNCHANGED:
        yield _("Nothing had changed, so the advice for %(season)s stands.") % season
    elif run.outcome == Run.Outcome.REMINDED:
        yield from list(map(_describe_reminder, facts.reminded)) or [_("No agency owed anything.")]
    elif facts.spring:
        yield from _describe_spring_quota(facts.spring)
    elif not facts.awaited:
        yield _("The season has no advice, so there is no quota to update.")
    if facts.awaited:
        names = [
            f"{catalogue.datum_title(k)} ({catalogue.agency(k.series) or '–'})"
            for k in facts.awaited
        ]
        yield _("These had not come in: %(names)s.") % {
            "names": join_names(names, _MAX_NAMES, "; ")
        }
    if run.waits and facts.awaited:
        yield _("It will run again if they come by %(day)s.") % {"day": day(run.waits_until)}


def _describe_reminder(reminder: AgencyReminder) -> str:
    owed = ngettext(
        "%(agency)s owed %(values)s value.", "%(agency)s owed %(values)s values.", reminder.values
    )
    emailed = ngettext(
        "%(people)s person there was reminded.",
        "%(people)s people there were reminded.",
        reminder.people,
    )
    if not reminder.people:
        emailed = _("Nobody there could be reached by mail.")
    return f"{owed} {emailed}" % vars(reminder)


def _describe_spring_quota(spring: SpringQuota) -> Iterator[str]:
    figures = {
        "autumn": exact(sum(spring.taken.values())),
        "spring": about(spring.remaining.median),
        "over": about(spring.overshoot),
    }
    if spring.overshoot:
        sentence = _(
            "The autumn and winter harvest of %(autumn)s overshoots the whole quota by about"
            " %(over)s geese. The spring quota is zero."
        )
    else:
        sentence = _(
            "After an autumn and winter harvest of %(autumn)s, the spring quota that remains is"
            " about %(spring)s geese."
        )
    yield sentence % figures
    if about(spring.remaining.low) != about(spring.remaining.high):
        caveat = _("Its 95%% range is %(range)s, leaving out the uncertainty in the quota itself.")
        yield caveat % {"range": limits(spring.remaining)}
    if spring.provisional:
        yield _("Some of that harvest is provisional.")
    if spring.adopted:
        yield _("The adopted quota stays in force until a manager supersedes the decision.")
    else:
        yield _("No decision had been made, so this starts from the advised quota.")
