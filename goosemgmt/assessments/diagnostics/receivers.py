from typing import Any

from django.dispatch import receiver

from goosemgmt.assessments.diagnostics import services
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.jobs.services import register_handler

register_handler("diagnostics", services.run_job)


@receiver(assessment_stored)
def queue_diagnostics(assessment: Assessment, **_: Any) -> None:
    services.queue_after_assessment(assessment)
