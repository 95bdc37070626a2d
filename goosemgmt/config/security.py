"""The settings that guard the site. docs/explanation/security.md explains them."""

import os
from typing import Any
from urllib.parse import urlsplit

from django.core.exceptions import ImproperlyConfigured

from goosemgmt.config import environment
from goosemgmt.core import addresses

_LOOPBACK = ["localhost", "127.0.0.1", "[::1]"]

PUBLIC_URL = environment.site_url()
HTTPS = environment.flag("GOOSEMGMT_HTTPS", default=PUBLIC_URL.startswith("https://"))


def _host_of(url: str) -> str:
    try:
        host = urlsplit(url).hostname or ""
    except ValueError:
        return ""
    return f"[{host}]" if ":" in host else host


def _secret_key() -> str:
    key = environment.secret_key(environment.home())
    if HTTPS and (len(key) < 50 or len(set(key)) < 5):
        raise ImproperlyConfigured(
            "GOOSEMGMT_SECRET_KEY must be at least 50 random characters. Make one with"
            " 'openssl rand -hex 32', or leave it unset."
        )
    return key


def _behind_proxies() -> dict[str, Any]:
    """Return waitress's options for reading the client's address from our own proxies alone."""
    count = os.environ.get("GOOSEMGMT_PROXIES") or str(int(HTTPS))
    if not count.isdecimal():
        raise ImproperlyConfigured(
            f"GOOSEMGMT_PROXIES must be the number of proxies in front of the site, not '{count}'."
        )
    options = {"trusted_proxy": "*", "trusted_proxy_headers": "x-forwarded-for"}
    return options | {"trusted_proxy_count": int(count)} if int(count) else {}


def _single_sign_on() -> dict[str, str]:
    required = ("issuer", "client_id", "client_secret")
    values = {
        name: os.environ.get(f"GOOSEMGMT_OIDC_{name.upper()}", "").strip() for name in required
    }
    if not any(values.values()):
        return {}
    if missing := [name for name in required if not values[name]]:
        raise ImproperlyConfigured(
            f"single sign-on also needs GOOSEMGMT_OIDC_{missing[0].upper()}."
        )
    host = _host_of(values["issuer"])
    schemes = ("https://", "http://") if host in _LOOPBACK else ("https://",)
    if not (host and values["issuer"].startswith(schemes)):
        raise ImproperlyConfigured(
            "GOOSEMGMT_OIDC_ISSUER must look like https://login.example.org/realms/agency."
        )
    return values | {"name": os.environ.get("GOOSEMGMT_OIDC_NAME") or host}


SECRET_KEY = _secret_key()
ALLOWED_HOSTS = [*_LOOPBACK, *filter(None, [_host_of(PUBLIC_URL)]), *addresses.configured_hosts()]
CSRF_TRUSTED_ORIGINS = ["{}://{}".format(*urlsplit(PUBLIC_URL))] if _host_of(PUBLIC_URL) else []
BEHIND_PROXIES = _behind_proxies()
SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = SECURE_SSL_REDIRECT = HTTPS
SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = HTTPS
SECURE_HSTS_SECONDS = 365 * 24 * 3600 if HTTPS else 0

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": ["'none'"],
        "script-src": ["'self'"],
        "style-src": ["'self'"],
        "img-src": ["'self'", "data:"],  # the style sheets' icons
        "font-src": ["'self'"],  # the manual's equations
        "connect-src": ["'self'"],
        "form-action": ["'self'"],
        "base-uri": ["'none'"],
        "frame-ancestors": ["'none'"],
    }
}

API_PER_MINUTE = environment.positive_int("GOOSEMGMT_API_PER_MINUTE", 600)
SINGLE_SIGN_ON = _single_sign_on()
