from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.views.decorators.http import require_safe

from goosemgmt.calendars import showing
from goosemgmt.display.pages import post_data
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role
from goosemgmt.setups.calendar_form import CalendarForm
from goosemgmt.setups.document import CALENDAR, document_of, pieces_of
from goosemgmt.setups.views import edit_page


@require_safe
@role_required(Role.VIEWER)
def calendar(request: HttpRequest, access: Access) -> HttpResponse:
    population = access.population
    context = {
        "access": access,
        "zone": population.time_zone.replace("_", " "),
        "coming": showing.upcoming_dates(population, timezone.now()),
        "done": showing.recent_runs(population),
        "sends_mail": settings.SENDS_MAIL,
    }
    with timezone.override(population.time_zone):
        return render(request, "calendars/calendar.html", context)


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
