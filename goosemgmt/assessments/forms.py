from django import forms

from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR


class CountDecisionForm(forms.Form):
    """The hidden fields of `assessments/_confirm_count.html`."""

    survey = forms.SlugField()
    season = forms.IntegerField(min_value=FIRST_YEAR - 1, max_value=LAST_YEAR)
    total = forms.FloatField(min_value=0)
