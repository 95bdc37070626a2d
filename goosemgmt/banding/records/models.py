from django.db import models

from goosemgmt.accounts.models import User
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.constraints import one_of
from goosemgmt.populations.models import Population

FORMAT_VERSION = 2
"""The format of a `BandFile`'s `records`, `dating` and `review`.

Format 2 only adds to format 1: the kind `events`, the column `seasons_survived`, and the records'
`origin`.
"""


class BandFile(models.Model):
    """The records read from one file. Once imported they are kept for good, in use or not."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="band_files")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    name = models.CharField(max_length=200)
    created_at = models.DateTimeField(auto_now_add=True)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    kind = models.CharField(max_length=12)
    records = models.BinaryField()
    """Its `arrays.BandRecords`, as `.npz`."""
    size = models.PositiveIntegerField()
    """The number of records."""
    unread_columns = models.PositiveIntegerField(default=0)
    dating = models.JSONField(default=dict, blank=True)
    """For a MARK file, its `formats.mark.MarkMetadata`."""
    review = models.JSONField(null=True, blank=True)
    """Its `file_summary.FileSummary`. Null until a job has checked the file."""
    replaces = models.BooleanField(default=True)
    """Whether it takes the place of earlier files' records of the same species and years."""
    edit = models.ForeignKey(Edit, models.PROTECT, null=True, blank=True, related_name="+")
    """The change that imported it. Null while it is a draft."""
    in_use = models.BooleanField(default=False)

    class Meta:
        ordering = ["-pk"]
        constraints = [one_of("kind", ["bandings", "encounters", "events", "histories"])]

    def __str__(self) -> str:
        return self.name


class Switch(models.Model):
    """The record that a change put a file into use, or took it out, so that it can be undone."""

    edit = models.ForeignKey(Edit, models.PROTECT, related_name="switches")
    file = models.ForeignKey(BandFile, models.PROTECT, related_name="+")
    in_use = models.BooleanField()

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"{self.file} in {self.edit}"
