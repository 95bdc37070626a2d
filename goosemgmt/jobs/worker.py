"""Taking the next job and keeping watch on it, in a process that can be ended without harm."""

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

_LONGEST_BEAT = 5


def work(lanes: list[list[str]]) -> bool:
    """Run the most urgent job of these lanes. False if there was none."""
    health.record_heartbeat("worker")
    while job_id := services.queue(lanes).values_list("pk", flat=True).first():
        if job := services.claim(job_id):
            with _watched(job):
                services.perform(job)
            return True
    return False


@contextmanager
def _watched(job: Job) -> Iterator[None]:
    ended = threading.Event()
    watch = threading.Thread(target=_watch, args=[job, ended], name="watch", daemon=True)
    _wind_up()
    watch.start()
    try:
        yield
    finally:
        ended.set()
        watch.join()
        faulthandler.cancel_dump_traceback_later()


def _wind_up() -> None:
    """Should the watch itself be stuck, this timer ends the process: it needs no Python to run."""
    seconds = 2 * settings.SILENCE_SECONDS
    faulthandler.dump_traceback_later(seconds, exit=True, file=sys.__stderr__ or sys.stderr)


def _watch(job: Job, ended: threading.Event) -> None:
    """Show that the job is alive, and end the process if the job should no longer be."""
    beat = min(_LONGEST_BEAT, settings.TICK_SECONDS / 2, settings.SILENCE_SECONDS / 6)
    began = time.monotonic()
    with services.log_context(job):
        while not ended.wait(beat):
            try:
                if time.monotonic() - began > settings.JOB_SECONDS:
                    services.fail(services.current_attempt(job), _too_long)
                is_ours = services.update(services.current_attempt(job))
                health.record_heartbeat("worker")
            except Error as error:
                logger.warning("The job's sign of life could not be written: %s", error)
                connection.close()
                continue
            _wind_up()
            if not is_ours and not ended.wait(beat):
                logger.warning("The job did not stop when told to, so its process is ended")
                os._exit(1)
    connection.close()


def _too_long() -> str:
    told = _("It was stopped at the time limit of %(seconds)s seconds.")
    return told % {"seconds": settings.JOB_SECONDS}
