"""Reading settings from the environment. A bad one stops start-up, with a hint."""

import os
import secrets
from pathlib import Path
from typing import Any

import environ
from django.core.exceptions import ImproperlyConfigured
from filelock import FileLock
from platformdirs import user_data_path


def home() -> Path:
    path = Path(os.environ.get("GOOSEMGMT_HOME") or user_data_path("goosemgmt", appauthor=False))
    path = path.expanduser().resolve()
    try:
        path.mkdir(mode=0o700, parents=True, exist_ok=True)
    except OSError as error:
        raise ImproperlyConfigured(
            f"the data folder {path} cannot be made ({error.strerror}). Set GOOSEMGMT_HOME to"
            " another."
        ) from error
    return path


def secret_key(folder: Path) -> str:
    """The one that is set, or else one made on first use and kept in the data folder."""
    if key := os.environ.get("GOOSEMGMT_SECRET_KEY"):
        return key
    path = folder / "secret-key"
    with FileLock(folder / "secret-key.lock"):
        if not path.exists() or not path.read_text():
            path.touch(mode=0o600)
            path.write_text(secrets.token_urlsafe(50))
        return path.read_text()


def database(folder: Path) -> dict[str, Any]:
    config: dict[str, Any] = {
        "ENGINE": "django.db.backends.sqlite3",
        "NAME": folder / "goosemgmt.sqlite3",
    }
    if url := os.environ.get("DATABASE_URL"):
        if not url.startswith(("postgres://", "postgresql://", "sqlite://")):
            raise ImproperlyConfigured(
                "DATABASE_URL must look like postgresql://user:password@host/name."
            )
        config = environ.Env.db_url_config(url)
    if config["ENGINE"].endswith("sqlite3"):
        # Readers never wait, and writers queue up at the start and not fail in the middle.
        config["OPTIONS"] = {
            "transaction_mode": "IMMEDIATE",
            "timeout": 30,
            "init_command": "PRAGMA journal_mode=WAL; PRAGMA cache_size=-32000",
        }
    return config


def mail() -> dict[str, Any]:
    """Django's EMAIL_ settings; none if no mail server is named."""
    if not (url := os.environ.get("GOOSEMGMT_EMAIL_URL")):
        return {}
    try:
        config: dict[str, Any] = environ.Env.email_url_config(url)
    except (ValueError, ImproperlyConfigured):
        config = {}
    if not url.startswith(("smtp://", "smtp+tls://", "smtp+ssl://")) or not config.get(
        "EMAIL_HOST"
    ):
        raise ImproperlyConfigured(
            "GOOSEMGMT_EMAIL_URL must look like smtp+tls://user:password@host:587."
        )
    if "@" not in (sender := os.environ.get("GOOSEMGMT_EMAIL_FROM", "")):
        raise ImproperlyConfigured("GOOSEMGMT_EMAIL_FROM must be the address that mail comes from.")
    port = config["EMAIL_PORT"] or {"smtp": 25, "smtp+tls": 587, "smtp+ssl": 465}[url.split(":")[0]]
    return config | {"EMAIL_PORT": port, "DEFAULT_FROM_EMAIL": sender}


def site_url(default: str) -> str:
    url = os.environ.get("GOOSEMGMT_SITE_URL") or default
    if not url.startswith(("http://", "https://")):
        raise ImproperlyConfigured("GOOSEMGMT_SITE_URL must look like https://geese.example.org.")
    return url.rstrip("/")


def flag(name: str, *, default: bool = False) -> bool:
    value = os.environ.get(name, "").strip().lower()
    if value not in ("", "0", "false", "no", "1", "true", "yes"):
        raise ImproperlyConfigured(f"{name} must be true or false, not '{value}'.")
    return value in ("1", "true", "yes") if value else default


def whole_number(name: str, default: int) -> int:
    value = os.environ.get(name) or str(default)
    if not value.isdecimal() or int(value) < 1:
        raise ImproperlyConfigured(f"{name} must be a whole number above 0, not '{value}'.")
    return int(value)
