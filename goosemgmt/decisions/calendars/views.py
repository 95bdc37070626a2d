from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.core.pages import post_data
from goosemgmt.decisions.calendars import schedule
from goosemgmt.monitoring.setups.document import CALENDAR, document_of, pieces_of
from goosemgmt.monitoring.setups.forms.calendar import CalendarForm
from goosemgmt.monitoring.setups.views import edit_page
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


@require_safe
@role_required(Role.VIEWER)
def calendar(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    context = {
        "access": access,
        "zone": population.time_zone.replace("_", " "),
        "coming": schedule.upcoming_dates(population, timezone.now()),
        "done": schedule.recent_runs(population),
        "sends_mail": settings.SENDS_MAIL,
    }
    with timezone.override(population.time_zone):
        return render(request, "decisions/calendars/calendar.html", context)


@role_required(Role.ANALYST)
def change_calendar(request: HttpRequest, access: Access) -> HttpResponse:
    pieces = pieces_of(document_of(access.population))
    form = CalendarForm(pieces[CALENDAR], pieces, **post_data(request))
    context = {
        "title": _("Change the calendar"),
        "intro": _("These dates come back every year. Leave one empty to do without it."),
        "tab": "calendar",
        "back": reverse("calendar", args=[access.population.slug]),
    }
    return edit_page(
        request, access, form, [CALENDAR], lambda now: {CALENDAR: form.piece()}, context
    )
