"""A piece of a set-up in words, with the labels and units of its form."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from goosemgmt.core.spreadsheets.form_numbers import localize_number
from goosemgmt.monitoring.setups import labels
from goosemgmt.monitoring.setups.document import BANDING, CALENDAR, Fields, Piece, Pieces
from goosemgmt.monitoring.setups.forms.banding import BandingForm
from goosemgmt.monitoring.setups.forms.calendar import CalendarForm
from goosemgmt.monitoring.setups.forms.pieces import FORMS, PieceForm
from goosemgmt.populations.defaults import regulation_name

_OWN_FORMS: dict[Piece, type[PieceForm]] = {BANDING: BandingForm, CALENDAR: CalendarForm}


def piece_title(piece: Piece, fields: Fields) -> str:
    name = fields.get("name") or piece.key
    if piece.section == "regulations":
        name = regulation_name(piece.key, name)
    elif piece.section == "priors":
        name = ", ".join(
            filter(None, [str(labels.PARAMETERS[fields["parameter"]][0]), fields["subject"]])
        )
    kind = labels.SECTIONS[piece.section]
    return _("%(kind)s: %(source)s") % {"kind": kind, "source": name} if piece.key else str(kind)


def describe_piece(
    piece: Piece, fields: Fields | None, pieces: Pieces, *, unticked: bool = True
) -> dict[str, str]:
    """Each value as text, by its label. `unticked` includes the boxes that are not ticked."""
    if fields is None:
        return {}
    form = (_OWN_FORMS.get(piece) or FORMS[piece.section])(fields, pieces)
    told = {
        str(bound.label): _text(bound.field, bound.value())
        for bound in form
        if unticked or bound.widget_type != "checkbox" or bound.value()
    }
    if fields.get("share") is not None:
        told[_("Share of the quota, in percent")] = localize_number(f"{100 * fields['share']:g}")
    return told


def _text(field: forms.Field, value: Any) -> str:
    if isinstance(field, forms.BooleanField):
        return _("yes") if value else _("no")
    if isinstance(field, forms.ChoiceField):
        return str(dict(field.choices).get(value, value))  # type: ignore[arg-type]
    return "" if value is None else str(value).replace("\n", "; ")


def describe_differences(
    piece: Piece, before: Fields | None, after: Fields | None, pieces: Pieces
) -> list[tuple[str, str, str]]:
    """The label, the text before and the text after, of each value that differs."""
    is_revision = bool(before and after)
    old, new = (
        describe_piece(piece, fields, pieces, unticked=is_revision) for fields in (before, after)
    )
    pairs = ((label, old.get(label, ""), new.get(label, "")) for label in old | new)
    return [(label, was, now) for label, was, now in pairs if was != now]
