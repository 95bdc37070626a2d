"""The forms that undo a change, restore a version, or leave a value out of the fit."""

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.monitoring.forms import reason_field


class ReasonForm(forms.Form):
    reason = reason_field(_("Reason"), required=False)


class DatumForm(ReasonForm):
    seen = forms.IntegerField(widget=forms.HiddenInput)
    restore = forms.IntegerField(required=False)
    left_out = reason_field("", required=False)
