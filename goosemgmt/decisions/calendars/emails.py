"""The calendar's emails. Queue each in the transaction that stores its cause."""

from datetime import date

from django.conf import settings
from django.db.models import QuerySet
from django.urls import reverse
from django.utils.translation import gettext as _

from goosemgmt.accounts.models import User
from goosemgmt.core.dates import day
from goosemgmt.decisions.calendars.checklist import outstanding_by_agency
from goosemgmt.decisions.calendars.models import Run
from goosemgmt.decisions.calendars.text import describe_run, run_link
from goosemgmt.decisions.emails import queue_emails
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.populations.models import Population, Role


def _members(population: Population, *roles: Role) -> QuerySet[User]:
    return User.objects.filter(memberships__population=population, memberships__role__in=roles)


def remind_agency(population: Population, agency: str, today: date) -> int:
    """Email the agency's members who can enter data, and return how many were emailed."""

    def compose() -> tuple[str, str]:
        names = {"population": population.name, "agency": agency}
        outstanding = outstanding_by_agency(population, today)[agency]
        paragraphs = [
            _("These values for “%(population)s” are still to come from %(agency)s:") % names,
            "\n".join(f"- {name}" for name in outstanding),
            _("Enter each on its season’s page, or import a file. A provisional value will do."),
            settings.SITE_URL + reverse("find-season", args=[population.slug]),
        ]
        subject = _("%(population)s: data still to come from %(agency)s") % names
        return subject, "\n\n".join(paragraphs)

    people = _members(population, Role.CONTRIBUTOR, Role.ANALYST, Role.MANAGER)
    return queue_emails(population, people.filter(agency__name=agency), compose)


def notify_analysts(run: Run) -> None:
    """Email a run's outcome to analysts and managers, or failing those to the administrators."""
    population = run.population
    catalogue = catalogue_of(population)

    def compose() -> tuple[str, str]:
        if run.outcome == Run.Outcome.UPDATED:
            subject, link = _("%(population)s: the spring quota that remains"), run_link(run)
        else:
            subject = _("%(population)s: the calendar needs attention")
            link = reverse("calendar", args=[population.slug])
        heading = f"{run.get_occasion_display()}, {day(run.due_on)}"
        paragraphs = [heading, " ".join(describe_run(run, catalogue)), settings.SITE_URL + link]
        return subject % {"population": population.name}, "\n\n".join(paragraphs)

    if not queue_emails(population, _members(population, Role.ANALYST, Role.MANAGER), compose):
        queue_emails(population, User.objects.filter(is_superuser=True), compose)
