from django.db import models

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import unique

FORMAT_VERSION = 1
"""Of `Bridge.steps`."""


class Bridge(models.Model):
    """The steps from one assessment to another."""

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
