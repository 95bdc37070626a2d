from django.db import models
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import get_language

from goosemgmt.populations.constraints import one_of, within
from goosemgmt.populations.models import Population

ACTIVE = ["queued", "running"]
STOPPED = ["failed", "cancelled"]


class Job(models.Model):
    """A piece of background work. This row is its whole state: a broker's message holds none."""

    class Status(models.TextChoices):
        QUEUED = "queued"
        RUNNING = "running"
        DONE = "done"
        FAILED = "failed"
        CANCELLED = "cancelled"

    population = models.ForeignKey(Population, models.CASCADE, related_name="jobs")
    kind = models.CharField(max_length=40)
    subject = models.CharField(max_length=100, blank=True)
    """Which piece of work of its kind it is, where several may be under way.

    Jobs whose subjects agree up to a colon are one `JobGroup`, and are shown and cancelled
    together.
    """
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
    """The error in each other language, since its reader is not known when the job fails."""
    created_at = models.DateTimeField(auto_now_add=True)
    updated_at = models.DateTimeField(auto_now_add=True)
    """While it runs, its last sign of life."""
    started_at = models.DateTimeField(null=True, blank=True)
    """When the latest attempt began. Only the process that wrote it may write to the row again."""
    worker = models.CharField(max_length=300, blank=True)
    """The process of the latest attempt, as HOST:PID."""

    class Meta:
        ordering = ["pk"]
        indexes = [models.Index(fields=["status"], name="job_by_status")]
        constraints = [
            one_of("status", [*ACTIVE, "done", *STOPPED]),
            within("progress", 0, 100),
            models.UniqueConstraint(
                fields=["population", "kind", "subject"],
                condition=Q(status__in=ACTIVE),
                name="job_one_active",
            ),
        ]

    def __str__(self) -> str:
        return f"job {self.pk}"

    @property
    def active(self) -> bool:
        return self.status in ACTIVE

    @property
    def translated_error(self) -> str:
        return str(self.error_by_language.get(get_language(), self.error))


class QueuedEmail(models.Model):
    """An e-mail that waits for its population's mail job, which deletes it once it is sent."""

    population = models.ForeignKey(Population, models.CASCADE, related_name="queued_emails")
    user = models.ForeignKey("accounts.User", models.CASCADE, related_name="+")
    subject = models.TextField()
    body = models.TextField()
    created_at = models.DateTimeField(auto_now_add=True)
    due_at = models.DateTimeField(default=timezone.now)
    """When a tick should try it again."""
    address = models.CharField(max_length=254, blank=True)
    """Where the last attempt was addressed."""
    error = models.TextField(blank=True)
    """Why the last attempt failed. It begins with the SMTP code, if the server gave one."""
    failed_at = models.DateTimeField(null=True, blank=True)
    """When it failed for good. It then stays until an administrator resends or discards it."""

    class Meta:
        db_table = "jobs_letter"
        ordering = ["pk"]

    def __str__(self) -> str:
        return f"email {self.pk}"


class Heartbeat(models.Model):
    """When any worker, or any scheduler, was last seen."""

    name = models.CharField(max_length=20, primary_key=True)
    seen_at = models.DateTimeField()

    class Meta:
        db_table = "jobs_pulse"

    def __str__(self) -> str:
        return self.name
