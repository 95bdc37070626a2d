"""Runs the next job under a watchdog, in a process that can be ended without harm."""

import faulthandler
import logging
import os
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

from django.conf import settings
from django.db import Error, connection
from django.utils.translation import gettext as _

from goosemgmt.jobs import health, services
from goosemgmt.jobs.models import Job

logger = logging.getLogger(__name__)

_MAX_HEARTBEAT_SECONDS = 5


def work(lanes: list[list[str]]) -> bool:
    """Run the most urgent job of these lanes, and return whether there was one."""
    health.record_heartbeat("worker")
    while job_id := services.queue(lanes).values_list("pk", flat=True).first():
        if job := services.claim(job_id):
            with _watchdog(job):
                services.perform(job)
            return True
    return False


@contextmanager
def _watchdog(job: Job) -> Iterator[None]:
    ended = threading.Event()
    watch = threading.Thread(target=_watch, args=[job, ended], name="watch", daemon=True)
    _reset_kill_timer()
    watch.start()
    try:
        yield
    finally:
        ended.set()
        watch.join()
        faulthandler.cancel_dump_traceback_later()


def _reset_kill_timer() -> None:
    """Restart the timer that ends the process if the watchdog is stuck. It needs no GIL to fire."""
    seconds = 2 * settings.SILENCE_SECONDS
    faulthandler.dump_traceback_later(seconds, exit=True, file=sys.__stderr__ or sys.stderr)


def _watch(job: Job, ended: threading.Event) -> None:
    """Keep the job's row fresh, and end the process if the job is cancelled, lost or too slow."""
    interval = min(_MAX_HEARTBEAT_SECONDS, settings.TICK_SECONDS / 2, settings.SILENCE_SECONDS / 6)
    began = time.monotonic()
    with services.log_context(job):
        while not ended.wait(interval):
            try:
                if time.monotonic() - began > settings.JOB_SECONDS:
                    services.fail(services.current_attempt(job), _describe_timeout)
                is_ours = services.update(services.current_attempt(job))
                health.record_heartbeat("worker")
            except Error as error:
                logger.warning("The job's sign of life could not be written: %s", error)
                connection.close()
                continue
            _reset_kill_timer()
            if not is_ours and not ended.wait(interval):
                logger.warning("The job did not stop when told to, so its process is ended")
                os._exit(1)
    connection.close()


def _describe_timeout() -> str:
    message = _("It was stopped at the time limit of %(seconds)s seconds.")
    return message % {"seconds": settings.JOB_SECONDS}
