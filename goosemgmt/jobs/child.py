"""A process of the embedded runner. It is spawned, as on Windows, and so starts from nothing."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
import time

import django

logger = logging.getLogger(__name__)

POLL_SECONDS = 0.25
_IDLE_SECONDS = 60


def main(lane: list[str], *, urgent: bool) -> None:
    """Run the lane's jobs. Exit when there have been none for a while, to free the memory."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl+C is for the server, which then ends this
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if not urgent and sys.platform != "win32":
        os.nice(10)
    django.setup()
    from goosemgmt.jobs.worker import work

    busy_at = time.monotonic()
    try:
        while time.monotonic() - busy_at < _IDLE_SECONDS:
            if work([lane]):
                busy_at = time.monotonic()
            else:
                time.sleep(POLL_SECONDS)
    except Exception:
        logger.exception("The embedded runner's process could not reach its jobs")
        sys.exit(1)


def _exit_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
