"""Catching a mistyped variable, whose setting would otherwise keep its default unnoticed."""

import os
from difflib import get_close_matches

from django.core.exceptions import ImproperlyConfigured

_PREFIX = "GOOSEMGMT_"
_SETTINGS = [
    *("ALLOWED_HOSTS", "API_PER_MINUTE", "EMAIL_FROM", "EMAIL_URL", "FOLLOW_UPS", "HOME", "HOST"),
    *("HTTPS", "JOB_SECONDS", "LOG_FORMAT", "LOG_LEVEL", "OIDC_CLIENT_ID", "OIDC_CLIENT_SECRET"),
    *("OIDC_ISSUER", "OIDC_NAME", "PORT", "PROXIES", "SECRET_KEY", "SILENCE_SECONDS", "SITE_URL"),
    *("TICK_SECONDS", "BROKER_PASSWORD", "DATABASE_PASSWORD", "EMAIL_PASSWORD"),
]
_MEANT = {name: _PREFIX + name for name in _SETTINGS} | {
    name: name for name in ("CELERY_BROKER_URL", "DATABASE_URL")
}
VARIABLES = sorted(_MEANT.values())


def refuse_mistyped_variables() -> None:
    """Only near misses: scripts and platforms set other names that begin as ours do."""
    for name in sorted(os.environ):
        if name.startswith(_PREFIX) and name not in _MEANT.values():
            for near in get_close_matches(name.removeprefix(_PREFIX).upper(), _MEANT, 1, 0.8):
                if _MEANT[near] not in os.environ:
                    raise ImproperlyConfigured(
                        f"{name} is not a setting. Did you mean {_MEANT[near]}?"
                    )
