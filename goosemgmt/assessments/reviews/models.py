from django.db import models

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import unique

FORMAT_VERSION = 1
"""The version of the JSON in `Bridge.steps`."""


class Bridge(models.Model):
    """The change from one assessment to another, split into a step for each cause."""

    earlier = models.ForeignKey(Assessment, models.PROTECT, related_name="+")
    later = models.ForeignKey(Assessment, models.PROTECT, related_name="bridges")
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    steps = models.JSONField(null=True, blank=True)
    """Null until its job has made them."""

    class Meta:
        ordering = ["pk"]
        constraints = [unique("later", "earlier")]

    def __str__(self) -> str:
        return f"the bridge from assessment {self.earlier_id} to {self.later_id}"
