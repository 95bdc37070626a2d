from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.populations.models import Role


class _PersonField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: User) -> str:
        notes = [obj.agency, not obj.is_active and _("deactivated")]
        details = ", ".join(str(note) for note in notes if note)
        return f"{obj} ({details})" if details else str(obj)


class RoleForm(forms.Form):
    user = _PersonField(User.objects.select_related("agency"), label=_("Person"))
    role = forms.ChoiceField(
        label=_("Role"), choices=[*Role.choices, ("", _("None: remove them"))], required=False
    )
