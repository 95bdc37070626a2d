from django.db import models
from django.db.models import Q
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.constraints import valid_season
from goosemgmt.populations.models import Population

FORMAT_VERSION = 1
"""The version of the JSON in `Decision.quota_by_hunt` and `Decision.acknowledged`."""


class AuthoredRecord(models.Model):
    """A permanent row with an author. Database triggers refuse any update or deletion."""

    user = models.ForeignKey(User, models.PROTECT, null=True, blank=True, related_name="+")
    author = models.CharField(max_length=400)
    """The user's name and agency when the row was made."""
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        abstract = True


class Note(AuthoredRecord):
    """One step in the review of an assessment: putting forward, a comment, or sending back."""

    class Kind(models.TextChoices):
        FORWARD = "forward", _("Put forward")
        COMMENT = "comment", _("Comment")
        SENT_BACK = "sent_back", _("Sent back")

    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="notes")
    kind = models.CharField(max_length=10, choices=Kind)
    text = models.TextField(blank=True)

    class Meta:
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"note {self.pk}"


class Decision(AuthoredRecord):
    """The regulation and quota that a manager adopted for a season.

    Each later decision for the season supersedes the one before, and the last is in force.
    """

    population = models.ForeignKey(Population, models.PROTECT, related_name="decisions")
    assessment = models.ForeignKey(Assessment, models.PROTECT, related_name="decisions")
    season = models.IntegerField()
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    regulation = models.CharField(max_length=80)
    quota_by_hunt = models.JSONField()
    departs = models.BooleanField()
    """Whether it differs from the advice by more than rounding."""
    reason = models.TextField(blank=True)
    acknowledged = models.JSONField(null=True, blank=True)
    """The changes to the data since the assessment, or null if the advice was up to date."""
    supersedes = models.OneToOneField(
        "self", models.PROTECT, null=True, blank=True, related_name="successor"
    )

    class Meta:
        ordering = ["-season", "-pk"]
        constraints = [
            valid_season("season"),
            models.UniqueConstraint(
                fields=["population", "season"],
                condition=Q(supersedes=None),
                name="decision_one_chain",
            ),
        ]

    def __str__(self) -> str:
        return f"decision {self.pk}"

    @property
    def quota(self) -> float:
        return float(sum(self.quota_by_hunt.values()))

    @property
    def in_force(self) -> bool:
        return not hasattr(self, "successor")


class Publication(models.Model):
    """A decision's public page. Withdrawing it keeps the row, and ends the address for good."""

    decision = models.ForeignKey(Decision, models.PROTECT, related_name="publications")
    key = models.SlugField(unique=True)
    published_by = models.CharField(max_length=400)
    published_at = models.DateTimeField(auto_now_add=True)
    withdrawn_by = models.CharField(max_length=400, blank=True)
    withdrawn_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [
            models.UniqueConstraint(
                fields=["decision"], condition=Q(withdrawn_at=None), name="publication_one_open"
            )
        ]

    def __str__(self) -> str:
        return self.key
