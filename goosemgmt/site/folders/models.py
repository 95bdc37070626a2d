from django.db import models

from goosemgmt.accounts.models import User
from goosemgmt.populations.models import Population


class FolderUpload(models.Model):
    """A large zip or workbook that waits for its job, and then what the job found."""

    population = models.OneToOneField(Population, models.CASCADE, related_name="folder_upload")
    """Until the load succeeds this is a placeholder: it has no set-up, and is visible to no one."""
    user = models.ForeignKey(User, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    content = models.BinaryField()
    """The file, less its band files, which wait as drafts. Emptied once it is loaded or refused."""
    created_at = models.DateTimeField(auto_now_add=True)
    added = models.PositiveIntegerField(null=True, blank=True)
    """How many values were stored. Null until then."""
    faults = models.TextField(blank=True)
    """The errors, one on each line, in the language of `user`, as are the warnings."""
    warnings = models.TextField(blank=True)

    def __str__(self) -> str:
        return self.name
