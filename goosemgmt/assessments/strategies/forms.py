from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.assessments.strategies import services
from goosemgmt.core.figures import exact


class EvaluationSizeForm(forms.Form):
    replicates = forms.TypedChoiceField(label=_("Simulated futures"), coerce=int, initial=1000)
    years = forms.TypedChoiceField(
        label=_("Years in each"), coerce=int, initial=services.DEFAULT_YEARS
    )

    def __init__(self, **binding: Any) -> None:
        super().__init__(**binding)
        offered = {
            "replicates": (services.DEFAULT_REPLICATES, 300, 1000, services.MAX_REPLICATES),
            "years": (services.MIN_YEARS, 10, 20, services.DEFAULT_YEARS, services.MAX_YEARS),
        }
        for name, numbers in offered.items():
            self.fields[name].choices = [(str(n), exact(n)) for n in numbers]  # type: ignore[attr-defined]
