from django.db import models

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import unique

FORMAT_VERSION = 1
"""Of `plan`, `result` and `Part.content`. Raise it when a field of theirs changes its name or
meaning, and teach `services.load_analysis` the older form."""


class Evaluation(models.Model):
    """Strategies compared on one assessment's draws. Its jobs say how far it has come."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="evaluations")
    requested_by = models.ForeignKey(
        "accounts.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    """Null for the one that follows an assessment unasked."""
    created_at = models.DateTimeField(auto_now_add=True)
    replicates = models.PositiveIntegerField()
    years = models.PositiveSmallIntegerField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    code_version = models.CharField(max_length=200, blank=True)
    plan = models.JSONField(null=True, blank=True)
    result = models.JSONField(null=True, blank=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"evaluation {self.pk}"


class Part(models.Model):
    """One job's replicates, kept until all are in."""

    evaluation = models.ForeignKey(Evaluation, models.CASCADE, related_name="parts")
    case = models.CharField(max_length=40)
    block = models.PositiveSmallIntegerField()
    content = models.JSONField()

    class Meta:
        constraints = [unique("evaluation", "case", "block")]

    def __str__(self) -> str:
        return f"block {self.block} of {self.case} in evaluation {self.evaluation_id}"
