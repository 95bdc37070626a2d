"""The embedded runner, which stands in for Celery's beat and workers.

Its threads only tick and supervise. Each lane's jobs run in a process of their own, so that they
slow no page, hold up no other lane, and can be ended.
"""

import logging
import multiprocessing
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial

from django.conf import settings
from django.db import connection

from goosemgmt.jobs import child, health, services
from goosemgmt.jobs.models import Job

logger = logging.getLogger(__name__)


@contextmanager
def embedded_runner() -> Iterator[None]:
    """Run the scheduler and the jobs in the background, for as long as the block lasts."""
    stop = threading.Event()

    def start(step: Callable[[], None], pause: float) -> threading.Thread:
        thread = threading.Thread(target=_repeat, args=[step, pause, stop], daemon=True)
        thread.start()
        return thread

    start(services.tick, settings.TICK_SECONDS)
    lanes = [
        start(partial(_supervise_lane, lane, stop), child.POLL_SECONDS)
        for lane in settings.JOB_LANES
    ]
    try:
        yield
    finally:
        stop.set()
        for thread in lanes:
            thread.join(5)


def _repeat(step: Callable[[], None], pause: float, stop: threading.Event) -> None:
    while not stop.is_set():
        try:
            step()
        except Exception:
            logger.exception("The embedded runner could not reach its jobs, and will try again")
            connection.close()
            stop.wait(min(5, settings.TICK_SECONDS))
        stop.wait(pause)


def _supervise_lane(lane: list[str], stop: threading.Event) -> None:
    """If the lane has work, start its process, and stay until that ends."""
    urgent = lane == settings.JOB_LANES[0]
    if not services.queue([lane]).exists():
        if urgent:
            health.record_heartbeat("worker")
        return
    process = multiprocessing.get_context("spawn").Process(
        target=child.main, args=[lane], kwargs={"urgent": urgent}, daemon=True
    )
    process.start()
    began = time.monotonic()
    while process.is_alive():
        if stop.wait(child.POLL_SECONDS):
            process.kill()
            process.join()
    connection.close()  # it may have lain unused for hours
    services.requeue_lost(Job.objects.filter(worker=services.worker_name(process.pid)))
    if process.exitcode and not stop.is_set():
        logger.warning("Process %s ended with status %s", process.pid, process.exitcode)
        stop.wait(began + min(5, settings.TICK_SECONDS) - time.monotonic())
