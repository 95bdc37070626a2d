"""The Celery application: `celery -A goosemgmt.config.celery worker`, and `beat`."""

import os

from celery import Celery

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")

app = Celery("goosemgmt")
app.config_from_object("django.conf:settings", namespace="CELERY")
app.autodiscover_tasks()
