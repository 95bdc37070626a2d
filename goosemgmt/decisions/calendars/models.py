from django.db import models
from django.utils import timezone

from goosemgmt.assessments.models import Assessment
from goosemgmt.jobs.models import Job
from goosemgmt.populations.constraints import unique
from goosemgmt.populations.models import Occasion, Population

FORMAT_VERSION = 1
"""The version of the JSON in `Run.facts`."""


class Run(models.Model):
    """What the calendar did on one date, or after one burst of edits."""

    class Outcome(models.TextChoices):
        ASSESSED = "assessed"
        UNCHANGED = "unchanged"
        REMINDED = "reminded"
        UPDATED = "updated"
        LACKING = "lacking"
        """Nothing could be done, because data or advice were missing."""

    population = models.ForeignKey(Population, models.CASCADE, related_name="runs")
    occasion = models.CharField(max_length=20, choices=Occasion)
    due_on = models.DateField()
    """The calendar date, in the population's time zone."""
    last_change = models.PositiveBigIntegerField()
    """The id of the population's last `Edit` before the run was queued."""
    created_at = models.DateTimeField(auto_now_add=True)
    job = models.OneToOneField(Job, models.PROTECT, null=True, blank=True, related_name="run")
    """Null only inside the transaction that creates the run and its job."""
    outcome = models.CharField(max_length=10, choices=Outcome, blank=True)
    """Blank until the work is done. Until then, the job's status says why."""
    assessment = models.ForeignKey(
        Assessment, models.PROTECT, null=True, blank=True, related_name="+"
    )
    format_version = models.PositiveSmallIntegerField(default=FORMAT_VERSION)
    facts = models.JSONField(default=dict, blank=True)
    """A `facts.RunFacts`, as JSON."""
    waits_until = models.DateField(null=True, blank=True)
    """If it lacked data, the last day on which a change makes it run again."""
    failure_told = models.BooleanField(default=False)
    """Whether the scheduler has dealt with its job's failure, by email where one is due."""

    class Meta:
        ordering = ["pk"]
        constraints = [unique("population", "occasion", "due_on", "last_change")]

    def __str__(self) -> str:
        return f"run {self.pk}"

    @property
    def waits(self) -> bool:
        """Whether the run will be repeated if its missing data arrive."""
        return self.waits_until is not None and self.waits_until >= timezone.now().date()

    @property
    def is_repeat(self) -> bool:
        """Whether this run's date has been run before, and lacked data then."""
        same = self.population.runs.filter(occasion=self.occasion, due_on=self.due_on)
        return self.occasion != Occasion.NEW_DATA and same.filter(pk__lt=self.pk).exists()
