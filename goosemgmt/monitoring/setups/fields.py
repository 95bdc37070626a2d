"""Form fields that take numbers and years as people write them."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator
from django.utils.translation import gettext as _

from goosemgmt.core.figures import exact
from goosemgmt.core.spreadsheets.form_numbers import input_decimal_mark, localize_number
from goosemgmt.core.spreadsheets.numbers import number_text, read_number, round_for_storage
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.populations.years import is_bare_year, read_season

MAX_TYPED = 250_000
"""The most characters in one input: enough for the longest list of regions."""


class TypedField(forms.Field):
    """The base of a field that parses typed text. It checks the text's length first."""

    def clean(self, value: Any) -> Any:
        if isinstance(value, str):
            MaxLengthValidator(MAX_TYPED)(value)
        return super().clean(value)


class NumberField(TypedField):
    """A number, shown as `scale` times what is stored, so that a fraction is typed in percent.

    Its limits apply to the number as it is typed.
    """

    def __init__(
        self, *, scale: float = 1, least: float = 0, most: float = 1e10, **options: Any
    ) -> None:
        super().__init__(
            widget=forms.TextInput({"inputmode": "decimal", "class": "short"}), **options
        )
        self.scale, self.least, self.most = scale, least, most

    def prepare_value(self, value: Any) -> Any:
        if value is None or isinstance(value, str):
            return value
        shown = round_for_storage(value * self.scale)
        if self.most <= 1000:  # so 1.037 cannot be taken for a thousand
            return localize_number(f"{shown:.12g}")
        if shown >= 1000 and shown % 1 == 0:
            return tidy(exact(shown))
        return localize_number(number_text(shown))

    def to_python(self, value: Any) -> float | None:
        if not (text := tidy(value or "")):
            return None
        try:
            number = read_number(text, input_decimal_mark([text], large=self.most > 1000))
        except ValueError as error:
            raise ValidationError(str(error)) from error
        if not self.least <= number <= self.most:
            cause = _("Give a number from %(least)s to %(most)s.")
            raise ValidationError(cause % {"least": exact(self.least), "most": exact(self.most)})
        return round_for_storage(number / self.scale)


def _year(text: str) -> int | str:
    try:
        season = read_season(text)
    except ValueError as error:
        raise ValidationError(str(error)) from error
    return season if is_bare_year(text) else text


class YearField(TypedField):
    """A year such as 2018, as an integer; or one such as 2018-19, kept as text."""

    widget = forms.TextInput({"class": "short"})

    def to_python(self, value: Any) -> int | str | None:
        return _year(text) if (text := tidy(value or "")) else None


class YearsField(TypedField):
    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[int | str]:
        return [_year(text) for text in (value or "").replace(",", " ").replace(";", " ").split()]


class CodesField(forms.Field):
    """A list of the banding office's codes, for display. Its page gives it checkboxes."""

    def prepare_value(self, value: Any) -> Any:
        return ", ".join(map(str, value)) if isinstance(value, list) else value


class SeasonField(YearField):
    """A season, as the year in which it opens."""

    def to_python(self, value: Any) -> int | None:
        return None if (year := super().to_python(value)) is None else read_season(str(year))


class SeasonsField(YearsField):
    def to_python(self, value: Any) -> list[int | str]:
        return [*sorted({read_season(str(year)) for year in super().to_python(value)})]


class ByYearField(TypedField):
    """A year and a number on each line, as two columns paste from a spreadsheet."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        return "\n".join(
            f"{year} {localize_number(number_text(number))}"
            for year, number in sorted(value.items())
        )

    def to_python(self, value: Any) -> dict[str, float]:
        lines = [tidy(line.replace(";", " ")).partition(" ") for line in (value or "").splitlines()]
        mark = input_decimal_mark([line[2] for line in lines], large=True)
        found: dict[str, float] = {}
        for row, (year, _space, figure) in enumerate(lines, 1):
            try:
                if year and (season := str(read_season(year.rstrip(",:")))) in found:
                    raise ValueError(_("this year is given twice"))
                if year:
                    found[season] = read_number(figure, mark)
            except ValueError as error:
                cause = _("Line %(line)s: %(cause)s.") % {"line": row, "cause": error}
                raise ValidationError(cause) from error
        return found


class LinesField(TypedField):
    """A list of texts, one on each line."""

    widget = forms.Textarea({"rows": 3})

    def prepare_value(self, value: Any) -> Any:
        return "\n".join(value) if isinstance(value, list) else value

    def to_python(self, value: Any) -> list[str]:
        return list(filter(None, map(tidy, (value or "").splitlines())))
