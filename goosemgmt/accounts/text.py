"""The sentences of the audit log, and of a single sign-on that fails."""

from datetime import date
from typing import Any

from django.apps import apps
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import Event
from goosemgmt.core.dates import day

_SIGN_IN_METHODS = {
    "password": _("With a password"),
    "link": _("With a link"),
    "single_sign_on": _("By single sign-on"),
}
_REFUSAL_REASONS = {
    "password": _("Wrong password"),
    "unknown": _("No such account"),
    "deactivated": _("Deactivated"),
    "throttled": _("Too many tries"),
    "unverified": _("The provider has not verified the address"),
    "other_identity": _("The address now belongs to someone else at the provider"),
    "provider": _("The provider’s answer was not accepted"),
}
_FIELDS = {
    "email": _("E-mail"),
    "agency": _("Agency"),
    "creates_populations": _("May set up new populations"),
    "is_administrator": _("Administrator"),
    "is_active": _("Active"),
}
_NO_ACCOUNT = _("No active account here has your address. Ask an administrator to invite you.")
SIGN_ON_REFUSALS = {
    "provider": _("Single sign-on did not work. Try again, or use your password."),
    "unverified": _("Your provider has not verified your e-mail address. Use your password."),
    "other_identity": _("Your address is linked to another identity. Ask an administrator."),
    "unknown": _NO_ACCOUNT,
    "deactivated": _NO_ACCOUNT,
}
"""What a person is shown when single sign-on fails, by `SignOnRefused.why`."""


def describe_event(event: Event) -> list[Any]:
    """Return an event's facts as lines for an administrator to read."""
    facts = event.facts
    lines = [
        _SIGN_IN_METHODS.get(facts.get("way")),
        _REFUSAL_REASONS.get(facts.get("why")),
        facts.get("email"),
    ]
    lines += [
        _describe_change(_FIELDS[name], *pair) for name, pair in facts.get("changes", {}).items()
    ]
    if "mail_error" in facts:
        lines.append(_("It could not be mailed: %(error)s") % {"error": facts["mail_error"]})
    if "role" in facts:
        field: Any = apps.get_model("populations.Membership")._meta.get_field("role")
        lines.append(
            _describe_change(facts["population"], *map(dict(field.choices).get, facts["role"]))
        )
    if "token" in facts:
        scope = _("Read and write") if facts["writes"] else _("Only read")
        lines += [facts["token"], scope, facts["population"]]
        if facts["last_day"]:
            lines.append(_("Until %(day)s") % {"day": day(date.fromisoformat(facts["last_day"]))})
    return list(filter(None, lines))


def _describe_change(what: Any, old: Any, new: Any) -> str:
    if old in (None, ""):
        return _("%(what)s: %(new)s") % {"what": what, "new": _describe_value(new)}
    return _("%(what)s: %(old)s → %(new)s") % {
        "what": what,
        "old": _describe_value(old),
        "new": _describe_value(new),
    }


def _describe_value(value: Any) -> Any:
    return (_("yes") if value else _("no")) if isinstance(value, bool) else value or "–"
