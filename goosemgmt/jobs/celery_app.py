"""The Celery application."""

from celery import Celery
from django.conf import settings

_broker = settings.CELERY_BROKER_URL or "memory://"  # or Celery would look for RabbitMQ

app = Celery("goosemgmt", broker=_broker)
app.config_from_object("django.conf:settings", namespace="CELERY")
# Celery prefers the variable CELERY_BROKER_URL, which may lack the password, to all but these.
app.conf.update(broker_read_url=_broker, broker_write_url=_broker)
app.autodiscover_tasks()
