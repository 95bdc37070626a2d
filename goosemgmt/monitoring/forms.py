"""Fields and error handling shared by the forms that change a population."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django import forms
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.spreadsheets.sheet import MAX_FILE_BYTES
from goosemgmt.monitoring.errors import MAX_MESSAGES, InputError
from goosemgmt.monitoring.rows import MAX_NOTE_LENGTH


def reason_field(label: Any, **options: Any) -> forms.CharField:
    options.setdefault("help_text", _("It is kept in the history, with your name."))
    return forms.CharField(label=label, max_length=MAX_NOTE_LENGTH, **options)


def file_field(accept: str, max_bytes: int = MAX_FILE_BYTES) -> forms.FileField:
    """Return a file input. The browser checks `max_bytes` before it sends the file."""
    widget = forms.FileInput({"accept": accept, "data-most-megabytes": max_bytes // 10**6})
    return forms.FileField(label=_("File"), widget=widget)


def add_errors(form: forms.BaseForm, rejection: InputError) -> None:
    """Add each error to the form: beside its field if there is one, or else at the top."""
    for error in rejection.errors[:MAX_MESSAGES]:
        name = error.column.rpartition(".")[2]
        if name in form.fields and not error.sheet:
            form.add_error(name, f"{capfirst(error.cause)}.")
        else:
            form.add_error(None, f"{error if error.sheet else capfirst(error.cause)}.")


@contextmanager
def showing_errors(form: forms.BaseForm) -> Iterator[None]:
    """Catch an `InputError` in the block, and add its errors to the form."""
    try:
        yield
    except InputError as rejection:
        add_errors(form, rejection)
