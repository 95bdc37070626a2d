from typing import Any

from django.dispatch import receiver

from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.assessments.strategies import services
from goosemgmt.jobs.services import register_handler

register_handler("strategies", services.run_job)


@receiver(assessment_stored)
def queue_strategies(assessment: Assessment, **_: Any) -> None:
    services.queue_after_assessment(assessment)
