"""A question's inputs as a form. The API fills in the same form, so both are validated alike."""

import re
from typing import Any

from django import forms
from django.core.exceptions import ValidationError
from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.form_numbers import local_decimal_mark, localize_number
from goosemgmt.core.spreadsheets.numbers import is_unknown, number_text
from goosemgmt.monitoring.setups.fields import NumberField
from goosemgmt.scenarios.definitions import Input, Question, Values

_MAX_ROWS = 200


class _NumberInputField(NumberField):
    def __init__(self, spec: Input, *, as_stored: bool, **options: Any) -> None:
        scale = 1 if as_stored else spec.unit.scale
        super().__init__(
            scale=scale, least=spec.minimum * scale, most=spec.maximum * scale, **options
        )
        self.is_integer = spec.unit.is_integer

    def to_python(self, value: Any) -> float | None:
        number = super().to_python(value)
        if self.is_integer and number is not None:
            if number % 1:
                raise ValidationError(_("Give a whole number."))
            return int(number)
        return number


class _TableInputField(forms.Field):
    """A table by year, as typed or as pasted from a spreadsheet."""

    widget = forms.Textarea({"rows": 10, "wrap": "off", "spellcheck": "false"})

    def __init__(self, spec: Input, *, as_stored: bool, **options: Any) -> None:
        super().__init__(error_messages={"required": _("Give a line for each year.")}, **options)
        self.cells = [
            _NumberInputField(c, as_stored=as_stored, label=str(c.label), required=False)
            for c in spec.columns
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
        if len(lines) > _MAX_ROWS:
            raise ValidationError(_("Give at most %(most)s years.") % {"most": _MAX_ROWS})
        rows = {}
        for number, line in lines:
            try:
                row = self._row(line)
                if row[0] in rows or row[0] is None:
                    raise ValidationError(_("Give each year once."))
            except ValidationError as error:
                message = _("Line %(number)s: %(cause)s") % {
                    "number": number,
                    "cause": error.messages[0],
                }
                raise ValidationError(message) from error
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


def label_with_unit(spec: Input) -> str:
    return f"{spec.label} ({spec.unit.name})" if spec.unit.name else str(spec.label)


class QuestionForm(forms.Form):
    """A bound form of a question's inputs: `values`, overridden by any text in `typed`.

    Shares are typed as percentages, or as fractions if `as_stored` is set.
    """

    def __init__(
        self, question: Question, values: Values, typed: dict[str, str], *, as_stored: bool = False
    ) -> None:
        super().__init__({})
        data = {}
        for spec in question.inputs:
            hint = spec.hint
            if spec.columns:
                hint = _("A line for each year, with semicolons between: %(columns)s.")
                hint %= {"columns": "; ".join(map(label_with_unit, spec.columns))}
            field_class = _TableInputField if spec.columns else _NumberInputField
            field = self.fields[spec.name] = field_class(
                spec, as_stored=as_stored, label=label_with_unit(spec), help_text=hint
            )
            data[spec.name] = typed.get(spec.name, field.prepare_value(values.get(spec.name)) or "")
        self.data = data


def as_form_text(value: Any) -> str:
    """Return a JSON number or list of rows as a user would type it. Raises TypeError otherwise."""
    if isinstance(value, list):
        return "\n".join(
            ";".join(map(_cell_text, row if isinstance(row, list) else [{}])) for row in value
        )
    return _cell_text(value)


def _cell_text(value: Any) -> str:
    if value is not None and type(value) not in (int, float):
        raise TypeError
    return number_text(value)
