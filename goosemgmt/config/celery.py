"""The entry point of Celery's processes: `celery -A goosemgmt.config.celery worker`, and `beat`."""

import logging
import os
import sys
from typing import Any

from celery import signals
from django.core.exceptions import ImproperlyConfigured

from goosemgmt.cli import tune_process

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")
tune_process()

try:
    from goosemgmt.jobs.celery_app import app as app
except ImproperlyConfigured as error:
    sys.exit(f"goosemgmt cannot start: {error}")


def _skip_celery_logging(**_: Any) -> None:
    """Keep our logging, which Celery replaces unless this signal has a receiver."""
    logging.captureWarnings(True)


signals.setup_logging.connect(_skip_celery_logging)
