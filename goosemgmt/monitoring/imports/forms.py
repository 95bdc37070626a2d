from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.forms import file_field, reason_field


class UploadForm(forms.Form):
    file = file_field(".csv,.tsv,.txt,.xlsx,.xlsm,.xls,.ods,.inp")


class ConfirmForm(forms.Form):
    """Confirms an import. It asks for a note only if some values were `queried` as improbable."""

    reason = reason_field(_("Reason for this import"), required=False)
    note = reason_field(
        _("Why the improbable values are right"),
        required=False,
        help_text=_("It is kept as the note of each. If one is wrong, correct the file instead."),
    )

    def __init__(self, *, queried: bool = True, **binding: Any) -> None:
        super().__init__(**binding)
        if not queried:
            del self.fields["note"]
