from django.db import models

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import unique

FORMAT_VERSION = 1
"""The version of the JSON in `plan`, `result` and `Part.content`. Raise it when a field of theirs
changes its name or meaning, and teach `services.read` the older form."""


class Evaluation(models.Model):
    """A comparison of strategies on one assessment's draws. Its jobs hold its progress."""

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="evaluations")
    requested_by = models.ForeignKey(
        "accounts.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    """Null for the evaluation that follows an assessment automatically."""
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
    """The result of one job's block of replicates, kept until every block is in."""

    evaluation = models.ForeignKey(Evaluation, models.CASCADE, related_name="parts")
    case = models.CharField(max_length=40)
    block = models.PositiveSmallIntegerField()
    content = models.JSONField()

    class Meta:
        constraints = [unique("evaluation", "case", "block")]

    def __str__(self) -> str:
        return f"block {self.block} of {self.case} in evaluation {self.evaluation_id}"
