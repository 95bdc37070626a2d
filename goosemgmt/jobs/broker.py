"""Messages to Celery's workers. Each says only "take the next job", so any may be lost or doubled.

Celery is imported late, so that commands start without it.
"""

import logging
import time

from django.conf import settings

logger = logging.getLogger(__name__)

TASK = "goosemgmt.work"
MAX_MESSAGES = 16
"""The most messages kept in the broker. It is enough, since a worker that ends a job sends more.

Processes that send at the same moment can together pass it, which does no harm.
"""

_BACKOFF_SECONDS = 2
_backoff_until = 0.0


class BrokerDown(Exception):
    """The broker does not answer."""


def send(count: int) -> None:
    """Send up to `count` messages. Raises `BrokerDown`, so sending none tests the broker."""
    from kombu.exceptions import OperationalError

    from goosemgmt.jobs.celery_app import app

    with app.connection_for_write() as connection:
        try:
            connection.ensure_connection(max_retries=0)
            queued = connection.default_channel.queue_declare(
                app.conf.task_default_queue
            ).message_count
            for _ in range(min(count, MAX_MESSAGES - queued)):
                app.send_task(TASK, connection=connection, retry=False)
        except (
            OperationalError,
            *connection.connection_errors,
            *connection.channel_errors,
        ) as error:
            raise BrokerDown(error) from error


def wake(workers: int = 1) -> None:
    """Tell Celery's workers that jobs wait, if there is a broker. A failure is only logged.

    After one it sends nothing for a moment, so that queueing many jobs does not wait for many
    time-outs.
    """
    global _backoff_until
    if not settings.CELERY_BROKER_URL or time.monotonic() < _backoff_until:
        return
    try:
        send(workers)
    except BrokerDown as error:
        _backoff_until = time.monotonic() + _BACKOFF_SECONDS
        logger.warning("Jobs stay queued until the broker answers: %s", error)
