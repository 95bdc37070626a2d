from datetime import datetime
from typing import Any

from django.dispatch import receiver

from goosemgmt.jobs import mail, signals
from goosemgmt.jobs.services import register_handler

register_handler("mail", mail.run_job)


@receiver(signals.ticked)
def retry_waiting_mail(now: datetime, **_: Any) -> None:
    mail.tick(now)
