from django.db import models

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import one_of, unique


class Diagnosis(models.Model):
    """The result of one check of one assessment. Read it with `services.read_result`."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="diagnoses")
    name = models.CharField(max_length=40)
    verdict = models.CharField(max_length=10)
    format_version = models.PositiveSmallIntegerField()
    code_version = models.CharField(max_length=200)
    """It differs from the assessment's if the check was run after an upgrade."""
    result = models.JSONField()
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            unique("assessment", "name"),
            one_of("verdict", ["passed", "caution", "failed", "untested"]),
        ]

    def __str__(self) -> str:
        return f"the check '{self.name}' of assessment {self.assessment_id}"
