from typing import Any

from django.db import models

from goosemgmt.jobs.models import Job
from goosemgmt.populations.constraints import valid_season
from goosemgmt.populations.models import Population


class Assessment(models.Model):
    """One run of the model, with its inputs and its advice.

    Triggers in the database refuse any update or deletion. Read its JSON with `records.read`.
    """

    population = models.ForeignKey(Population, models.PROTECT, related_name="assessments")
    job = models.OneToOneField(
        Job, models.PROTECT, null=True, blank=True, related_name="assessment"
    )
    season = models.IntegerField()
    created_at = models.DateTimeField(auto_now_add=True)
    format_version = models.PositiveSmallIntegerField()
    code_version = models.CharField(max_length=200)
    inputs_hash = models.CharField(max_length=64)
    inputs = models.JSONField()
    settings = models.JSONField()
    labels = models.JSONField()
    advice = models.JSONField()
    changes = models.JSONField()

    class Meta:
        ordering = ["-season", "-pk"]
        constraints = [valid_season("season")]

    def __str__(self) -> str:
        return f"assessment {self.pk}"

    def save(self, *args: Any, **kwargs: Any) -> None:
        if not self._state.adding:
            raise TypeError("An assessment cannot be changed. Run a new one.")
        super().save(*args, **kwargs)


class StoredDraws(models.Model):
    """An assessment's joint posterior draws, from which other plans are projected. See `draws`."""

    assessment = models.OneToOneField(Assessment, models.CASCADE, related_name="draws")
    format_version = models.PositiveSmallIntegerField()
    content = models.BinaryField()

    def __str__(self) -> str:
        return f"the draws of assessment {self.assessment_id}"
