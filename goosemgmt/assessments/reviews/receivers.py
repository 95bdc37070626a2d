from typing import Any

from django.dispatch import receiver

from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.reviews import bridges
from goosemgmt.assessments.signals import assessment_stored
from goosemgmt.jobs.services import register_handler

register_handler("bridges", bridges.run_job)


@receiver(assessment_stored)
def queue_bridge(assessment: Assessment, **_: Any) -> None:
    bridges.queue_default_bridge(assessment)
