"""The settings of jobs, their broker, and the log."""

import os

from goosemgmt.config import environment

JOB_HANDLERS = {
    "assessment": "goosemgmt.assessments.services.run_job",
    "bridges": "goosemgmt.reviews.bridges.run_job",
    "mail": "goosemgmt.decisions.mail.run_job",
    "band-files": "goosemgmt.bands.services.run_job",
    "banding": "goosemgmt.banding.services.run_job",
    "diagnostics": "goosemgmt.diagnostics.services.run_job",
    "strategies": "goosemgmt.strategies.services.run_job",
    "calendar": "goosemgmt.calendars.services.run_job",
}
ON_TICK = ["goosemgmt.calendars.services.tick"]
OVERDUE = "goosemgmt.calendars.services.overdue"
FOLLOW_UPS = environment.flag("GOOSEMGMT_FOLLOW_UPS", default=True)
TICK_SECONDS = environment.whole_number("GOOSEMGMT_TICK_SECONDS", 60)

CELERY_BROKER_URL = os.environ.get("CELERY_BROKER_URL", "")
CELERY_BROKER_CONNECTION_RETRY_ON_STARTUP = True
CELERY_TASK_IGNORE_RESULT = True  # the job's row holds it
CELERY_WORKER_PREFETCH_MULTIPLIER = 1
CELERY_BEAT_SCHEDULE_FILENAME = str(environment.home() / "beat-schedule")
CELERY_BEAT_SCHEDULE = {
    "tick": {
        "task": "goosemgmt.tick",
        "schedule": TICK_SECONDS,
        "options": {"expires": TICK_SECONDS},
    }
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"stderr": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["stderr"], "level": "WARNING"},
    "loggers": {"django.request": {"level": "ERROR"}, "waitress.queue": {"level": "ERROR"}},
}
