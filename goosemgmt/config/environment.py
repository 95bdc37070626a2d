"""Settings read from the environment. A bad one raises `ImproperlyConfigured`, with a hint."""

import os
import re
import secrets
from pathlib import Path
from typing import Any
from urllib.parse import SplitResult, quote, urlsplit

import environ
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path

_DATABASE_SCHEMES = ("postgres", "postgresql", "sqlite")
_MAIL_PORTS = {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}
_PASSWORD_HINT = (
    "Leave the password out of it, and put that in {}, where no character needs escaping."
)
# A server that has vanished is given up on in about a minute, and not in the system's two hours.
_POSTGRES_TIMEOUTS = {
    "connect_timeout": 10,
    "keepalives_idle": 30,
    "keepalives_interval": 10,
    "keepalives_count": 3,
}


def home() -> Path:
    """Return the data folder, after creating it if need be and checking that it is writable."""
    path = Path(os.environ.get("GOOSEMGMT_HOME") or user_data_path("goosemgmt", appauthor=False))
    path = path.expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"the data folder {path} cannot be made ({error.strerror}). Set GOOSEMGMT_HOME to"
            " another."
        ) from error
    probe = path / f"{secrets.token_hex(8)}.tmp"  # on Windows, os.access ignores permissions
    try:
        probe.touch()
        probe.unlink()
    except OSError as error:
        raise ImproperlyConfigured(
            f"the data folder {path} cannot be written to ({error.strerror}). Give it to this user,"
            " or set GOOSEMGMT_HOME to another."
        ) from error
    return path


def secret_key(folder: Path) -> str:
    """Return `GOOSEMGMT_SECRET_KEY`, or else a key made on first use and kept in `folder`."""
    if key := os.environ.get("GOOSEMGMT_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.read_text("utf-8"):
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50), "utf-8")
        return path.read_text("utf-8")


def database(folder: Path) -> dict[str, Any]:
    """Return Django's settings for `DATABASE_URL`, or else for a SQLite file in `folder`."""
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "goosemgmt.sqlite3",
    }
    if url := os.environ.get("DATABASE_URL"):
        if re.match(r"sqlite://[A-Za-z]:", url):  # the drive would be dropped, as if it were a host
            raise ImproperlyConfigured(
                "DATABASE_URL must look like sqlite:///C:/folder/file, with three slashes."
            )
        url = _server_url(url, "GOOSEMGMT_DATABASE_PASSWORD", *_DATABASE_SCHEMES)
        config = environ.Env.db_url_config(url) if url else {}
        if config.get("NAME", "") in ("", ":memory:"):
            raise ImproperlyConfigured(
                "DATABASE_URL must look like postgresql://user@host/name. "
                + _PASSWORD_HINT.format("GOOSEMGMT_DATABASE_PASSWORD")
            )
    if config["ENGINE"].endswith("sqlite3"):
        # Readers never wait, and writers queue up at the start and not fail in the middle.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000",
        }
    else:
        config["OPTIONS"] = _POSTGRES_TIMEOUTS | config.get("OPTIONS", {})
        config = {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True} | config  # not one for each page
    return config


def broker() -> str:
    """Return the URL of Celery's broker, or "" if the embedded runner is to run the jobs."""
    if url := os.environ.get("CELERY_BROKER_URL", ""):
        parts = urlsplit(url := _server_url(url, "GOOSEMGMT_BROKER_PASSWORD", "redis", "rediss"))
        if not (parts.hostname and re.fullmatch(r"/?\d*", parts.path)):
            raise ImproperlyConfigured(
                "CELERY_BROKER_URL must look like redis://host:6379/0. "
                + _PASSWORD_HINT.format("GOOSEMGMT_BROKER_PASSWORD")
            )
    return url


def _server_url(url: str, password_variable: str, *schemes: str) -> str:
    """Return the URL with the variable's password escaped into it, unless it has its own.

    Return "" if it is malformed, as when an unescaped / or # cuts its password short.
    """
    if not (parts := _split_url(url, *schemes)):
        return ""
    if parts.scheme == "sqlite":
        return url
    if parts.netloc and "@" in parts.path + parts.fragment:
        return ""
    if parts.password or not (password := os.environ.get(password_variable)):
        return url
    host = parts.netloc.rpartition("@")[2]
    netloc = f"{parts.username or ''}:{quote(password, safe='')}@{host}"
    return parts._replace(netloc=netloc).geturl()


def _split_url(url: str, *schemes: str) -> SplitResult | None:
    try:
        parts = urlsplit(url)
        parts.port  # noqa: B018 - reading it checks it
    except ValueError:
        return None
    return parts if parts.scheme in schemes else None


def mail() -> dict[str, Any]:
    """Return Django's `EMAIL_` settings, which are empty if no mail server is named."""
    if not (url := os.environ.get("GOOSEMGMT_EMAIL_URL")):
        return {}
    parts = urlsplit(url := _server_url(url, "GOOSEMGMT_EMAIL_PASSWORD", *_MAIL_PORTS))
    if not parts.hostname:
        raise ImproperlyConfigured(
            "GOOSEMGMT_EMAIL_URL must look like smtp+tls://user@host:587. "
            + _PASSWORD_HINT.format("GOOSEMGMT_EMAIL_PASSWORD")
        )
    config: dict[str, Any] = environ.Env.email_url_config(url)
    if "@" not in (sender := os.environ.get("GOOSEMGMT_EMAIL_FROM", "")):
        raise ImproperlyConfigured("GOOSEMGMT_EMAIL_FROM must be the address that mail comes from.")
    port = config["EMAIL_PORT"] or _MAIL_PORTS[parts.scheme]
    return config | {"EMAIL_PORT": port, "DEFAULT_FROM_EMAIL": sender}


def site_url() -> str:
    """Return `GOOSEMGMT_SITE_URL` with no final slash, or "" if it is not set."""
    url = os.environ.get("GOOSEMGMT_SITE_URL", "")
    if url and not ((parts := _split_url(url, "http", "https")) and parts.hostname):
        raise ImproperlyConfigured("GOOSEMGMT_SITE_URL must look like https://geese.example.org.")
    return url.rstrip("/")


def flag(name: str, *, default: bool = False) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "false", "no", "1", "true", "yes"):
        raise ImproperlyConfigured(f"{name} must be true or false, not '{value}'.")
    return value in ("1", "true", "yes") if value else default


def choice(name: str, choices: list[str], default: str) -> str:
    value = os.environ.get(name, "").strip().lower() or default
    if value not in choices:
        raise ImproperlyConfigured(f"{name} must be one of {', '.join(choices)}, not '{value}'.")
    return value


def positive_int(name: str, default: int) -> int:
    value = os.environ.get(name) or str(default)
    if not value.isdecimal() or int(value) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not '{value}'.")
    return int(value)
