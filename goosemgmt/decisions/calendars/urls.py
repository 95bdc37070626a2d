from django.urls import path

from goosemgmt.calendars import views
from goosemgmt.calendars.api import CalendarView

pages = [
    path("populations/<slug:slug>/calendar/", views.calendar, name="calendar"),
    path("populations/<slug:slug>/calendar/change/", views.change_calendar, name="change-calendar"),
]
api = [path("populations/<slug:slug>/calendar/", CalendarView.as_view(), name="calendar")]
