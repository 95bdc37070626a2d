"""The Celery application: `celery -A goosemgmt.config.celery worker`, and `beat`."""

import logging
import os
import sys
from typing import Any

from celery import Celery, signals
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from goosemgmt.cli import tune_process

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")
tune_process()

try:
    _broker = settings.CELERY_BROKER_URL or "memory://"  # or Celery would look for RabbitMQ
except ImproperlyConfigured as error:
    sys.exit(f"goosemgmt cannot start: {error}")

app = Celery("goosemgmt", broker=_broker)
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery prefers the variable CELERY_BROKER_URL, which may lack the password, to all but these.
app.conf.update(broker_read_url=_broker, broker_write_url=_broker)
app.autodiscover_tasks()


def _keep_our_log(**_: Any) -> None:
    """Celery sets up a log of its own unless this signal has a receiver."""
    logging.captureWarnings(True)


signals.setup_logging.connect(_keep_our_log)
