from django.db import models

from goosemgmt.populations.models import Population

FORMAT_VERSION = 1
"""Raise it when a stored field changes name or meaning, and teach `load_analysis` the old form."""


class Analysis(models.Model):
    """One analysis of a population's bands: its `findings`, and the `study` that gave them."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="band_analyses")
    created_at = models.DateTimeField(auto_now_add=True)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    code_version = models.CharField(max_length=200)
    study_hash = models.CharField(max_length=64)
    study = models.JSONField()
    findings = models.JSONField()

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return f"banding analysis {self.pk}"
