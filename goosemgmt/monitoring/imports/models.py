from django.core.serializers.json import DjangoJSONEncoder
from django.db import models

from goosemgmt.accounts.models import User
from goosemgmt.monitoring.imports.mapping import FORMAT_VERSION
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.models import Population


class Upload(models.Model):
    """An uploaded file, byte for byte. Once imported it is kept for good, with its mapping."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="uploads")
    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="uploads")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    created_at = models.DateTimeField(auto_now_add=True)
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    wishes = models.JSONField(default=dict, blank=True)
    """The user's corrections, as a partial `Mapping`."""
    mapping = models.JSONField(null=True, blank=True)
    """The complete `Mapping` by which it was imported. Null until then."""
    title = models.CharField(max_length=500, blank=True)
    signature = models.JSONField(default=list, blank=True)
    """Its normalised headings. With `title`, they let a later file be read in the same way."""
    edit = models.OneToOneField(Edit, models.PROTECT, null=True, blank=True, related_name="upload")
    """The change that the import made. Null until then, and if the file changed nothing."""
    task = models.JSONField(null=True, blank=True)
    """What the job for a large file was last asked to do."""
    result = models.JSONField(null=True, blank=True, encoder=DjangoJSONEncoder)
    """That job's preview, which is made again whenever it is out of date; or the import's tally."""

    class Meta:
        ordering = ["-pk"]

    def __str__(self) -> str:
        return self.name

    @property
    def confirmed(self) -> bool:
        return self.mapping is not None
