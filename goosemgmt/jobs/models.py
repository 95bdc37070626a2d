from django.db import models
from django.db.models import Q
from django.utils.translation import get_language

from goosemgmt.populations.constraints import one_of, within
from goosemgmt.populations.models import Population

ACTIVE = ["queued", "running"]


class Job(models.Model):
    """The truth about a piece of long work. A broker's message only says to look here."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    population = models.ForeignKey(Population, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=40)
    subject = models.CharField(max_length=100, blank=True)
    """Which piece of work of its kind it is, where several may be under way."""
    occasion = models.CharField(max_length=40, blank=True)
    """The scheduled date that it serves; blank if someone asked for it."""
    requested_by = models.ForeignKey(
        "accounts.User", models.PROTECT, null=True, blank=True, related_name="+"
    )
    status = models.CharField(max_length=10, choices=Status, default=Status.QUEUED)
    stage = models.CharField(max_length=40, blank=True)
    progress = models.PositiveSmallIntegerField(default=0)
    attempts = models.PositiveSmallIntegerField(default=0)
    again = models.BooleanField(default=False)
    """Whether more work came while it ran, so that another must follow it."""
    error = models.TextField(blank=True)
    error_by_language = models.JSONField(default=dict, blank=True)
    """Whoever reads it is not known when a job fails, so it is worded in every language."""
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["pk"]
        constraints = [
            one_of("status", [*ACTIVE, "done", "failed", "cancelled"]),
            within("progress", 0, 100),
            models.UniqueConstraint(
                fields=["population", "kind", "subject"],
                condition=Q(status__in=ACTIVE),
                name="job_one_active",
            ),
            models.UniqueConstraint(
                fields=["population", "kind", "subject", "occasion"],
                condition=~Q(occasion=""),
                name="job_one_per_occasion",
            ),
        ]

    def __str__(self) -> str:
        return f"job {self.pk}"

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def error_told(self) -> str:
        return str(self.error_by_language.get(get_language(), self.error))
