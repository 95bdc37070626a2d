"""Messages to Celery's workers. Each says only "take the next job", so any may be lost or doubled.

Celery is imported late, so that commands start without it.
"""

import logging
import time

from django.conf import settings

logger = logging.getLogger(__name__)

TASK = "goosemgmt.work"
MAX_MESSAGES = 16
"""Enough, however long the queue: a worker that ends a job sends more.

Processes that send at the same moment can together pass it, which does no harm.
"""

_REST_SECONDS = 2
_resting_until = 0.0


class BrokerDown(Exception):
    pass


def send(wanted: int) -> None:
    """As many as there is room for. Sending none tells whether the broker answers."""
    from kombu.exceptions import OperationalError

    from goosemgmt.jobs.celery_app import app

    with app.connection_for_write() as link:
        try:
            link.ensure_connection(max_retries=0)
            there = link.default_channel.queue_declare(app.conf.task_default_queue).message_count
            for _ in range(min(wanted, MAX_MESSAGES - there)):
                app.send_task(TASK, connection=link, retry=False)
        except (OperationalError, *link.connection_errors, *link.channel_errors) as error:
            raise BrokerDown(error) from error


def wake(workers: int = 1) -> None:
    """After a failure it rests, so that queueing many jobs does not wait for many time-outs."""
    global _resting_until
    if not settings.CELERY_BROKER_URL or time.monotonic() < _resting_until:
        return
    try:
        send(workers)
    except BrokerDown as error:
        _resting_until = time.monotonic() + _REST_SECONDS
        logger.warning("Jobs stay queued until the broker answers: %s", error)
