"""The form of a population's calendar, whose days are typed in words."""

import re
from contextlib import suppress
from typing import Any

from django import forms
from django.conf import settings
from django.core.exceptions import ValidationError
from django.utils import translation
from django.utils.dates import MONTHS
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.dates import day_of_year
from goosemgmt.core.spreadsheets.strings import fold_name, tidy
from goosemgmt.monitoring.setups.document import Pieces
from goosemgmt.monitoring.setups.fields import TypedField
from goosemgmt.monitoring.setups.forms.pieces import PieceForm
from goosemgmt.populations.days import date_in_year, time_zones
from goosemgmt.populations.models import Occasion

_DAY_FIRST = re.compile(r"(?P<day>\d\d?)(?:er|st|nd|rd|th)?_?(?P<month>[a-z]{3,})\.?")
_MONTH_FIRST = re.compile(r"(?P<month>[a-z]{3,})\.?_?(?P<day>\d\d?)(?:st|nd|rd|th)?")
_PLACES = (
    "Africa/",
    "America/",
    "Arctic/",
    "Asia/",
    "Atlantic/",
    "Australia/",
    "Europe/",
    "Pacific/",
)


def _months_beginning(letters: str) -> set[int]:
    found = set()
    for language, _name in settings.LANGUAGES:
        with translation.override(language):
            found |= {n for n, name in MONTHS.items() if fold_name(str(name)).startswith(letters)}
    return found


def read_day(text: str) -> str:
    """The month must be named, since 07-01 is July to some readers and January to others."""
    match = _DAY_FIRST.fullmatch(fold_name(text)) or _MONTH_FIRST.fullmatch(fold_name(text))
    if match and len(months := _months_beginning(match["month"])) == 1:
        with suppress(ValueError):
            return date_in_year(f"{months.pop():02d}-{int(match['day']):02d}").strftime("%m-%d")
    cause = gettext("“%(text)s” is not a day of the year. Name its month, as in “15 June”.")
    raise ValidationError(cause % {"text": text[:80]})


class DayField(TypedField):
    def to_python(self, value: Any) -> str:
        return read_day(text) if (text := tidy(value or "")) else ""


class DaysField(TypedField):
    def to_python(self, value: Any) -> list[str]:
        texts = dict.fromkeys(map(tidy, re.split("[,;]", value or "")))
        return [read_day(text) for text in texts if text]


class CalendarForm(PieceForm):
    time_zone = forms.ChoiceField(
        label=_("Time zone"), help_text=_("Each date’s work begins at 6 in the morning there.")
    )
    reminders = DaysField(
        label=_("Reminders of data owed"),
        required=False,
        help_text=_(
            "One or more days, as in “15 June, 15 October”. The people of each agency that owes"
            " data get a list by mail."
        ),
    )
    preliminary = DayField(
        label=Occasion.PRELIMINARY.label,
        required=False,
        help_text=_("A day by which the count is usually in, such as “1 July”."),
    )
    final = DayField(
        label=Occasion.FINAL.label,
        required=False,
        help_text=_("A day by which the autumn’s age ratio is usually in."),
    )
    spring_update = DayField(
        label=Occasion.SPRING_UPDATE.label,
        required=False,
        help_text=_(
            "A day before 1 May by which the autumn and winter harvests are usually in. It gives"
            " the spring quota that remains."
        ),
    )
    assess_on_new_data = forms.BooleanField(
        label=_("Also assess whenever the data change"),
        required=False,
        help_text=_("It waits until nothing has been changed for a quarter of an hour."),
    )

    def prepare(self, pieces: Pieces) -> None:
        zones = {zone for zone in time_zones() if zone.startswith(_PLACES)}
        offered = dict.fromkeys(["UTC", *sorted(zones), self.stored["time_zone"]])
        self.fields["time_zone"].choices = {zone: zone.replace("_", " ") for zone in offered}  # type: ignore[attr-defined]
        for name, field in self.fields.items():
            if isinstance(field, DayField | DaysField):
                days = self.stored[name] if isinstance(field, DaysField) else [self.stored[name]]
                self.initial[name] = ", ".join(
                    day_of_year(date_in_year(day)) for day in days if day
                )
