from datetime import datetime
from typing import Any

from django.dispatch import receiver

from goosemgmt.decisions.calendars import services
from goosemgmt.jobs import signals
from goosemgmt.jobs.services import register_handler

register_handler(services.JOB_KIND, services.run_job)


@receiver(signals.ticked)
def queue_due_dates(now: datetime, **_: Any) -> None:
    services.tick(now)


@receiver(signals.overdue_populations)
def overdue_populations(now: datetime, **_: Any) -> list[str]:
    return services.overdue_populations(now)
