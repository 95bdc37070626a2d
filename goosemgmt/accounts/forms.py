from datetime import timedelta
from typing import Any

from django import forms
from django.conf import settings
from django.contrib.auth.forms import AuthenticationForm, BaseUserCreationForm, PasswordChangeForm
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts import signals, throttling
from goosemgmt.accounts.models import Agency, Event, User


class SignInForm(AuthenticationForm):
    error_messages = AuthenticationForm.error_messages | {
        "invalid_login": _("No active account has that e-mail or username with that password.")
    }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["username"].label = _("E-mail or username")

    def clean(self) -> dict[str, Any]:
        if self.errors:
            return self.cleaned_data
        with throttling.password_attempt(self.cleaned_data["username"]):
            return super().clean()


class ChangePasswordForm(PasswordChangeForm):
    def clean_old_password(self) -> str:
        with throttling.password_attempt(self.user.get_username()):
            return super().clean_old_password()


class ForgottenPasswordForm(forms.Form):
    email = forms.EmailField(label=_("E-mail"))


class WelcomeForm(BaseUserCreationForm):  # type: ignore[type-arg]
    """Makes the site's first administrator."""

    name = forms.CharField(label=_("Your name"), max_length=150)
    email = forms.EmailField(label=_("E-mail"), max_length=150)
    agency_name = forms.CharField(label=_("Your agency"), max_length=200)

    field_order = ["name", "email", "agency_name"]

    class Meta:
        model = User
        fields = ["name", "email"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.fields["password1"].help_text = _("At least 10 characters, and not a common one.")
        self.fields["password2"].help_text = ""


class UserForm(forms.ModelForm):  # type: ignore[type-arg]
    language = forms.ChoiceField(
        label=_("Language"),
        choices=settings.LANGUAGES,
        required=False,
        help_text=_("Of their pages and their mail. They can change it."),
    )

    class Meta:
        model = User
        fields = [
            "name",
            "email",
            "agency",
            "language",
            "creates_populations",
            "is_superuser",
            "is_active",
        ]
        labels = {
            "email": _("E-mail"),
            "is_superuser": _("Administrator"),
            "is_active": _("Active"),
        }
        help_texts = {
            "agency": _("A contributor can change only this agency’s surveys and hunts."),
            "is_superuser": _("Invites people, and is a manager of every population."),
            "is_active": _(
                "Untick to end their password and tokens. What they entered keeps their name."
            ),
        }

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if self.instance.pk is None:
            del self.fields["is_active"]
            self.fields["name"].required = self.fields["email"].required = True

    def clean_language(self) -> str:
        return str(self.cleaned_data["language"] or self.instance.language)


class AgencyForm(forms.ModelForm):  # type: ignore[type-arg]
    class Meta:
        model = Agency
        fields = ["name"]


class EventFilterForm(forms.Form):
    user = forms.ModelChoiceField(
        User.objects.all(), label=_("Person"), empty_label=_("Everyone"), required=False
    )
    kind = forms.ChoiceField(
        label=_("Event"), choices=[("", _("Every kind")), *Event.Kind.choices], required=False
    )


class TokenForm(forms.Form):
    name = forms.CharField(label=_("What the new token is for"), max_length=100)
    may = forms.ChoiceField(
        label=_("It may"),
        choices=[("read", _("Only read")), ("write", _("Read and write"))],
        required=False,
    )
    population: Any = forms.ModelChoiceField(
        None, label=_("Population"), empty_label=_("All of mine"), required=False
    )
    days = forms.ChoiceField(
        label=_("It lasts"),
        choices=[("30", _("30 days")), ("365", _("A year")), ("ever", _("Until it is revoked"))],
        initial="365",
        required=False,
    )

    def __init__(self, user: User, **arguments: Any) -> None:
        super().__init__(**arguments)
        field: Any = self.fields["population"]
        field.queryset = signals.visible_populations.ask(user=user)

    def scope(self) -> dict[str, Any]:
        """Return the token's limits, as keyword arguments for `issue_token`."""
        days = self.cleaned_data["days"] or self.fields["days"].initial
        return {
            "writes": self.cleaned_data["may"] == "write",
            "population": self.cleaned_data["population"],
            "last_day": None if days == "ever" else timezone.localdate() + timedelta(int(days)),
        }
