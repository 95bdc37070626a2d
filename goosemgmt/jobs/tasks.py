"""What Celery's workers and its beat do."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from typing import Any

from celery import beat, signals
from django.conf import settings
from django.db import connection
from filelock import FileLock, Timeout
from kombu.transport import redis

from goosemgmt.jobs import broker, services, worker
from goosemgmt.jobs.celery_app import app

logger = logging.getLogger(__name__)

# Otherwise a worker that loses Redis during a job tries to hand its message back, and dies of it.
redis.Channel.do_restore = False

_slots: list[Path] = []
"""Lock files, one fewer than this worker's processes. A job that is not urgent must hold one."""


def _require_broker() -> None:
    if not settings.CELERY_BROKER_URL:
        sys.exit(
            "goosemgmt cannot start: Celery needs CELERY_BROKER_URL, as in redis://host:6379/0."
            " Without one, 'goosemgmt serve' runs the jobs itself."
        )


def _create_slots(sender: Any, **_: Any) -> None:
    _require_broker()
    folder = Path(mkdtemp(prefix="goosemgmt-worker-"))
    _slots.extend(folder / f"{n}.lock" for n in range(max(1, sender.concurrency - 1)))


def _remove_slots(**_: Any) -> None:
    rmtree(_slots[0].parent, ignore_errors=True)


signals.worker_init.connect(_create_slots)
signals.worker_shutdown.connect(_remove_slots)


@contextmanager
def _take_slot() -> Iterator[bool]:
    """Hold a slot if one is free, and yield whether one was. A killed process's slot is freed."""
    for path in _slots:
        try:
            taken = FileLock(path).acquire(blocking=False)
        except Timeout:
            continue
        with taken:
            yield True
        return
    yield False


def _work() -> None:
    if not (worked := worker.work(settings.JOB_LANES[:1])):
        with _take_slot() as free:
            worked = free and worker.work(settings.JOB_LANES[1:])
    if worked and services.queue().exists():
        # A single message could go to a busy worker's spare process, and leave this one idle.
        broker.wake(broker.MAX_MESSAGES)


work = app.task(_work, name=broker.TASK)


class TickScheduler(beat.Scheduler):  # type: ignore[misc]
    """Runs each tick in beat's own process, so that it needs neither the broker nor a worker."""

    def setup_schedule(self) -> None:
        _require_broker()

    def tick(self, *args: Any, **kwargs: Any) -> float:
        try:
            services.tick()
        except Exception:
            logger.exception("The scheduler could not reach its jobs, and will try again")
        connection.close()
        return float(settings.TICK_SECONDS)
