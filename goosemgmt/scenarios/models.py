from django.db import models

from goosemgmt.accounts.models import User
from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.models import Population

FORMAT_VERSION = 1
"""The version of `inputs` and `results`. Raise it when a key changes its name or meaning."""


class Scenario(models.Model):
    """A question with its inputs, and the results that they gave when it was saved."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="scenarios")
    name = models.CharField(max_length=200)
    question = models.SlugField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    inputs = models.JSONField()
    results = models.JSONField()
    assessment = models.ForeignKey(
        Assessment, models.PROTECT, null=True, blank=True, related_name="+"
    )
    """The assessment that its inputs started from, if any."""
    code_version = models.CharField(max_length=200)
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name
