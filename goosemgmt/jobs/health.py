"""Health checks: whether the service can do its work."""

import logging
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from datetime import timedelta

from django.conf import settings
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.core.dates import moment
from goosemgmt.jobs import broker, signals
from goosemgmt.jobs.models import Heartbeat, QueuedEmail

logger = logging.getLogger(__name__)

_next_heartbeat: dict[str, float] = {}


@dataclass(frozen=True)
class HealthCheck:
    name: str
    fault: str
    """What is wrong, or "" if nothing is. Only administrators may see it."""

    @property
    def ok(self) -> bool:
        return not self.fault


def record_heartbeat(name: str) -> None:
    """Record that a worker, or a scheduler, is alive. A process writes it at most twice a tick."""
    if time.monotonic() >= _next_heartbeat.get(name, 0):
        Heartbeat.objects.bulk_create(
            [Heartbeat(name, timezone.now())],
            update_conflicts=True,
            update_fields=["seen_at"],
            unique_fields=["name"],
        )
        _next_heartbeat[name] = time.monotonic() + settings.TICK_SECONDS / 2


def _database() -> str:
    Heartbeat.objects.exists()
    return ""


def _broker() -> str:
    try:
        if settings.CELERY_BROKER_URL:
            broker.send(0)
    except broker.BrokerDown:
        return _("Redis does not answer. Jobs stay queued until it does.")
    return ""


def _heartbeat(name: str) -> str:
    if not (last := Heartbeat.objects.filter(name=name).first()):
        return _("None has been seen yet.")
    allowed = timedelta(seconds=max(3 * settings.TICK_SECONDS, settings.SILENCE_SECONDS))
    if timezone.now() - last.seen_at > allowed:
        return _("None has been seen since %(time)s.") % {"time": moment(last.seen_at)}
    return ""


def _calendars() -> str:
    if slugs := signals.overdue_populations.ask(now=timezone.now()):
        return _("A date is overdue in: %(populations)s.") % {"populations": ", ".join(slugs)}
    return ""


def _mail() -> str:
    """Report failing mail: at once for a 5xx answer, and after an hour for a temporary failure."""
    lasting = Q(error__startswith="5") | Q(created_at__lt=timezone.now() - timedelta(hours=1))
    if last := QueuedEmail.objects.exclude(error="").filter(lasting).last():
        values = {"address": last.address, "error": last.error}
        return _("An email to %(address)s could not be sent: %(error)s") % values
    return ""


CHECKS: dict[str, Callable[[], str]] = {
    "database": _database,
    "broker": _broker,
    "worker": lambda: _heartbeat("worker"),
    "scheduler": lambda: _heartbeat("scheduler"),
    "calendars": _calendars,
    "mail": _mail,
}
"""Each check, by name. It returns what is wrong, or ""."""


def run_checks(names: Iterable[str] = CHECKS) -> list[HealthCheck]:
    """Run the named checks. One that raises an exception counts as failing."""
    return [HealthCheck(name, _run_check(name)) for name in names]


def _run_check(name: str) -> str:
    try:
        return CHECKS[name]()
    except Exception as error:
        logger.error("The health check '%s' could not be made: %r", name, error)
        return _("It could not be checked. The server’s log has the details.")
