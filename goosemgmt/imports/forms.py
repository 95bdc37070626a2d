from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.pages import reason_field
from goosemgmt.sheets.sheet import LARGEST_FILE


def file_field(accept: str) -> forms.FileField:
    megabytes = LARGEST_FILE // 10**6
    widget = forms.FileInput({"accept": accept, "data-most-megabytes": megabytes})
    return forms.FileField(label=_("File"), widget=widget)


class UploadForm(forms.Form):
    file = file_field(".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods")


class ConfirmForm(forms.Form):
    reason = reason_field(_("Reason for this import"), required=False)
    note = reason_field(
        _("Why the queried values are right"),
        required=False,
        help_text=_("It is kept as the note of each. If one is wrong, mend the file instead."),
    )

    def __init__(self, *, queried: bool = True, **binding: Any) -> None:
        super().__init__(**binding)
        if not queried:
            del self.fields["note"]
