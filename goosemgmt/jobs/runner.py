"""The embedded runner: a thread beside the web server that stands in for worker and beat."""

import logging
import threading
import time

from django.conf import settings
from django.db import close_old_connections

from goosemgmt.jobs import services

logger = logging.getLogger(__name__)

_POLL_SECONDS = 0.5


def start_runner() -> None:
    threading.Thread(target=_run_for_ever, name="embedded-runner", daemon=True).start()


def _run_for_ever() -> None:
    next_tick = 0.0
    while True:
        try:
            if time.monotonic() >= next_tick:
                next_tick = time.monotonic() + settings.TICK_SECONDS
                close_old_connections()
                services.tick()
            for job_id in services.waiting():
                services.run(job_id)
        except Exception:
            logger.exception("The embedded runner could not reach its jobs, and will try again")
            close_old_connections()
            time.sleep(5)
        time.sleep(_POLL_SECONDS)
