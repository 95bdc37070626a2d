from django.urls import path

from goosemgmt.calendars import views
from goosemgmt.calendars.api import Calendar

pages = [
    path("populations/<slug:slug>/calendar/", views.calendar, name="calendar"),
    path("populations/<slug:slug>/calendar/change/", views.change, name="change-calendar"),
]
api = [path("populations/<slug:slug>/calendar/", Calendar.as_view(), name="calendar")]
