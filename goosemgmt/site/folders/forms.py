"""The form that uploads an exported population."""

from django import forms

from goosemgmt.monitoring.forms import file_field


class LoadForm(forms.Form):
    file = file_field(".xlsx,.zip")
