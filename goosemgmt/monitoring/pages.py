"""What the forms that change a population share."""

from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.report import MOST_TOLD, Rejected
from goosemgmt.monitoring.rows import LONGEST_NOTE
from goosemgmt.sheets.sheet import LARGEST_FILE


def reason_field(label: Any, **options: Any) -> forms.CharField:
    options.setdefault("help_text", _("It is kept in the history, with your name."))
    return forms.CharField(label=label, max_length=LONGEST_NOTE, **options)


def file_field(accept: str, most: int = LARGEST_FILE) -> forms.FileField:
    widget = forms.FileInput({"accept": accept, "data-most-megabytes": most // 10**6})
    return forms.FileField(label=_("File"), widget=widget)


def add_faults(form: forms.BaseForm, rejection: Rejected) -> None:
    """Each beside its field, where the form has one."""
    for fault in rejection.faults[:MOST_TOLD]:
        name = fault.column.rpartition(".")[2]
        if name in form.fields and not fault.sheet:
            form.add_error(name, f"{capfirst(fault.cause)}.")
        else:
            form.add_error(None, f"{fault if fault.sheet else capfirst(fault.cause)}.")
