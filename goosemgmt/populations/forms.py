from django import forms
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.populations.models import Role


class _PersonField(forms.ModelChoiceField):  # type: ignore[type-arg]
    def label_from_instance(self, obj: User) -> str:
        details = ", ".join(
            map(str, filter(None, [obj.agency, not obj.is_active and _("deactivated")]))
        )
        return f"{obj} ({details})" if details else str(obj)


class RoleForm(forms.Form):
    user = _PersonField(User.objects.select_related("agency"), label=_("Person"))
    role = forms.ChoiceField(
        label=_("Role"), choices=[*Role.choices, ("", _("None: remove them"))], required=False
    )
