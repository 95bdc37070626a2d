"""A question's inputs as a form. The API fills in the same form, so both are checked alike."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.form_numbers import local_decimal_mark, localize_number
from goosemgmt.core.spreadsheets.numbers import is_unknown, number_text
from goosemgmt.monitoring.setups.fields import NumberField
from goosemgmt.scenarios.definitions import Input, Question, Values

_MOST_ROWS = 200


class _Number(NumberField):
    def __init__(self, one: Input, *, as_stored: bool, **options: Any) -> None:
        scale = 1 if as_stored else one.unit.scale
        super().__init__(scale=scale, least=one.least * scale, most=one.most * scale, **options)
        self.whole = one.unit.whole

    def to_python(self, value: Any) -> float | None:
        number = super().to_python(value)
        if self.whole and number is not None:
            if number % 1:
                raise ValidationError(_("Give a whole number."))
            return int(number)
        return number


class _Rows(forms.Field):
    """A table by year, as typed or as pasted from a spreadsheet."""

    widget = forms.Textarea({"rows": 10, "wrap": "off", "spellcheck": "false"})

    def __init__(self, one: Input, *, as_stored: bool, **options: Any) -> None:
        super().__init__(error_messages={"required": _("Give a line for each year.")}, **options)
        self.cells = [
            _Number(c, as_stored=as_stored, label=str(c.label), required=False) for c in one.columns
        ]

    def prepare_value(self, value: Any) -> Any:
        if not isinstance(value, list):
            return value
        rows = (
            [n and float(f"{n * c.scale:.10g}") for n, c in zip(row, self.cells, strict=True)]
            for row in value
        )
        return localize_number(
            "\n".join("; ".join(map(number_text, row)).rstrip("; ") for row in rows)
        )

    def to_python(self, value: Any) -> list[list[Any]]:
        lines = [(n, line) for n, line in enumerate((value or "").splitlines(), 1) if line.strip()]
        if lines and not re.match(r"\s*\d", lines[0][1]):  # headings
            del lines[0]
        if len(lines) > _MOST_ROWS:
            raise ValidationError(_("Give at most %(most)s years.") % {"most": _MOST_ROWS})
        rows = {}
        for number, line in lines:
            try:
                row = self._row(line)
                if row[0] in rows or row[0] is None:
                    raise ValidationError(_("Give each year once."))
            except ValidationError as error:
                cause = _("Line %(number)s: %(cause)s") % {
                    "number": number,
                    "cause": error.messages[0],
                }
                raise ValidationError(cause) from error
            rows[row[0]] = row
        return [rows[year] for year in sorted(rows)]

    def _row(self, line: str) -> list[Any]:
        cells = re.split("[\t;]", line)
        if len(cells) == 1:
            cells = re.split(" +", line.strip())  # a no-break space stays inside its number
            if local_decimal_mark() == "," and re.search(r" \d{1,3} \d{3}(?!\d)", line):
                raise ValidationError(
                    _("A space may part thousands. Put semicolons between cells.")
                )
        if any(cell.strip() for cell in cells[len(self.cells) :]):
            raise ValidationError(_("It has too many cells. Put semicolons between them."))
        row: list[Any] = []
        for field, cell in zip(self.cells, cells + [""] * len(self.cells), strict=False):
            try:
                row.append(None if is_unknown(cell.strip()) else field.clean(cell))
            except ValidationError as error:
                raise ValidationError(
                    _("%(kind)s: %(source)s") % {"kind": field.label, "source": error.messages[0]}
                ) from error
        return row


def label_with_unit(one: Input) -> str:
    return f"{one.label} ({one.unit.name})" if one.unit.name else str(one.label)


class QuestionForm(forms.Form):
    """`typed` is text, by name, in place of some of `values`."""

    def __init__(
        self, question: Question, values: Values, typed: dict[str, str], *, as_stored: bool = False
    ) -> None:
        super().__init__({})
        data = {}
        for one in question.inputs:
            hint = one.hint
            if one.columns:
                hint = _("A line for each year, with semicolons between: %(columns)s.")
                hint %= {"columns": "; ".join(map(label_with_unit, one.columns))}
            kind = _Rows if one.columns else _Number
            field = self.fields[one.name] = kind(
                one, as_stored=as_stored, label=label_with_unit(one), help_text=hint
            )
            data[one.name] = typed.get(one.name, field.prepare_value(values.get(one.name)) or "")
        self.data = data


def as_form_text(value: Any) -> str:
    """A value from the API, as the form would be given it. Raises TypeError."""
    if isinstance(value, list):
        return "\n".join(
            ";".join(map(_cell, row if isinstance(row, list) else [{}])) for row in value
        )
    return _cell(value)


def _cell(value: Any) -> str:
    if value is not None and type(value) not in (int, float):
        raise TypeError
    return number_text(value)
