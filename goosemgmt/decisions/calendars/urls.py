from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.decisions.calendars import views
from goosemgmt.decisions.calendars.api import CalendarView

page_patterns = [
    path(POPULATION + "calendar/", views.calendar, name="calendar"),
    path(POPULATION + "calendar/change/", views.change_calendar, name="change-calendar"),
]
api_patterns = [path(POPULATION + "calendar/", CalendarView.as_view(), name="calendar")]
