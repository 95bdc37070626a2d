"""The settings of jobs, their broker, and the log."""

import sys

from goosemgmt.config import environment, variables

variables.refuse_mistyped_variables()

JOB_LANES = [
    ["assessment", "calendar", "import", "band-files", "mail"],
    ["folder", "banding", "bridges"],
    ["diagnostics", "strategies"],
]
"""Kinds of job, by lane, in order of priority. A process is always kept for the first lane."""

FOLLOW_UPS = environment.flag("GOOSEMGMT_FOLLOW_UPS", default=True)
TICK_SECONDS = environment.positive_int("GOOSEMGMT_TICK_SECONDS", 60)
SILENCE_SECONDS = environment.positive_int("GOOSEMGMT_SILENCE_SECONDS", 120)
JOB_SECONDS = environment.positive_int("GOOSEMGMT_JOB_SECONDS", 3600)

CELERY_BROKER_URL = environment.broker()
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_BROKER_CONNECTION_MAX_RETRIES = None
CELERY_BROKER_TRANSPORT_OPTIONS = {
    "socket_connect_timeout": 2,
    "socket_timeout": 5,
    "ack_emulation": False,  # Redis need not keep a delivered message: each tick sends new ones
}
CELERY_TASK_IGNORE_RESULT = True  # the job's row holds it
CELERY_TASK_ACKS_LATE = True  # with the next, a busy worker keeps no message from an idle one
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_WORKER_ENABLE_PREFETCH_COUNT_REDUCTION = False
CELERY_BEAT_SCHEDULER = "goosemgmt.jobs.tasks:TickScheduler"

_IS_TERMINAL = bool(sys.stderr and sys.stderr.isatty())
_FORMAT = environment.choice(
    "GOOSEMGMT_LOG_FORMAT", ["json", "text"], "text" if _IS_TERMINAL else "json"
)
_LEVEL = environment.choice(
    "GOOSEMGMT_LOG_LEVEL", ["info", "warning", "error"], "warning" if _IS_TERMINAL else "info"
).upper()
LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {
        "json": {"()": "goosemgmt.core.logs.JsonFormatter"},
        "text": {"()": "goosemgmt.core.logs.TextFormatter"},
    },
    "handlers": {
        "stderr": {"class": "logging.StreamHandler", "formatter": _FORMAT, "level": _LEVEL}
    },
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {
        "goosemgmt": {"level": "INFO"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
