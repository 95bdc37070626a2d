"""The environment variables that are settings, and a check for mistyped ones."""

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
_FULL_NAMES = {name: _PREFIX + name for name in _SETTINGS} | {
    name: name for name in ("CELERY_BROKER_URL", "DATABASE_URL")
}
VARIABLES = sorted(_FULL_NAMES.values())


def refuse_mistyped_variables() -> None:
    """Raise `ImproperlyConfigured` for a near miss of a setting, which would else go unnoticed.

    Other names with our prefix pass, since scripts and platforms set some.
    """
    for name in sorted(os.environ):
        if name.startswith(_PREFIX) and name not in _FULL_NAMES.values():
            for near in get_close_matches(name.removeprefix(_PREFIX).upper(), _FULL_NAMES, 1, 0.8):
                if _FULL_NAMES[near] not in os.environ:
                    raise ImproperlyConfigured(
                        f"{name} is not a setting. Did you mean {_FULL_NAMES[near]}?"
                    )
