from django.db import models

from goosemgmt.accounts.models import User
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.constraints import one_of
from goosemgmt.populations.models import Population

FORMAT_VERSION = 2
"""Of `BandFile`'s `records`, `dating` and `review`. Format 2 only adds to format 1: the kind
`events`, the column `seasons_survived`, and the records' `origin`."""


class BandFile(models.Model):
    """What was read of one file. Once imported, it is kept for good, in use or not."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="band_files")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    kind = models.CharField(max_length=12)
    records = models.BinaryField()
    size = models.PositiveIntegerField()
    unread_columns = models.PositiveIntegerField(default=0)
    dating = models.JSONField(default=dict, blank=True)
    review = models.JSONField(null=True, blank=True)
    """Null until its job has checked it."""
    replaces = models.BooleanField(default=True)
    """Whether it takes the place of earlier files' records of the same species and years."""
    edit = models.ForeignKey(Edit, models.PROTECT, null=True, blank=True, related_name="+")
    """That which imported it."""
    in_use = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        constraints = [one_of("kind", ["bandings", "encounters", "events", "histories"])]

    def __str__(self) -> str:
        return self.name


class Switch(models.Model):
    """A change put a file into use, or took it out."""

    edit = models.ForeignKey(Edit, models.PROTECT, related_name="switches")
    file = models.ForeignKey(BandFile, models.PROTECT, related_name="+")
    in_use = models.BooleanField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.file} in {self.edit}"
