"""Warnings that come from people and not from the model: data left out, or not yet final."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.core.stored_text import display_left_out
from goosemgmt.monitoring.errors import join_names
from goosemgmt.monitoring.text import format_value
from goosemgmt.monitoring.values import Entry


def describe_remarks(record: Record, *, public: bool = False) -> list[str]:
    """Return the warnings on data that are left out or provisional, and on the band records.

    An analyst's reason may name a person, so with `public` it is withheld.
    """
    catalogue = record.labels.catalogue()
    warnings = [
        _("Left out of the fit by an analyst: %(datum)s (%(value)s). Reason: %(why)s")
        % {
            "datum": catalogue.datum_title(remark.key),
            "value": format_value(remark.key, Entry(remark.value), catalogue),
            "why": _("on file with the agency.") if public else display_left_out(remark.left_out),
        }
        for remark in record.remarks
        if remark.left_out
    ]
    if names := [
        catalogue.datum_title(remark.key) for remark in record.remarks if not remark.left_out
    ]:
        warnings.append(
            _("These data are provisional: %(names)s.") % {"names": join_names(names, 8, "; ")}
        )
    if record.labels.bands_in_doubt:
        warnings.append(
            _(
                "The selection of band records carried warnings, so the bands may be incomplete or"
                " misleading. An analyst should check them under Banding."
            )
        )
    return warnings
