"""Groups of jobs: the parts of one piece of work are listed, retried and cancelled together."""

import logging
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Avg, Case, Count, Max, Min, Q, QuerySet, Value, When
from django.db.models.functions import StrIndex, Substr
from django.utils.translation import gettext as _

from goosemgmt.jobs import services, text
from goosemgmt.jobs.models import ACTIVE, STOPPED, Job
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role

logger = logging.getLogger(__name__)

_IS_PART = Q(subject__contains=":")
_UNCANCELLABLE_KIND = "mail"  # its e-mails would wait, and the next tick would queue it again


@dataclass(frozen=True)
class JobGroup:
    """The jobs of one kind and population whose subjects agree up to a colon; or a single job."""

    job: Job
    """The job that stands for the group: one that failed, if any did, or else the last."""
    counts: dict[str, int]
    """How many of its jobs have each status."""
    progress: int
    created_at: datetime
    replaced: bool

    @property
    def parts(self) -> int:
        return sum(self.counts.values())

    @property
    def active(self) -> bool:
        return any(self.counts[status] for status in ACTIVE)

    @property
    def status(self) -> str:
        if self.active:
            return "queued" if self.counts["queued"] == self.parts else "running"
        return next((status for status in STOPPED if self.counts[status]), "done")

    @property
    def can_retry(self) -> bool:
        return not self.replaced and any(self.counts[status] for status in STOPPED)

    @property
    def can_cancel(self) -> bool:
        return self.active and self.job.kind != _UNCANCELLABLE_KIND

    @property
    def labels(self) -> dict[str, Any]:
        """The group's kind, status and stage, as a page names them."""
        return {
            "kind": text.KINDS.get(self.job.kind, self.job.kind),
            "status": text.STATUSES[self.status],
            "stage": self.job.stage and text.STAGES.get(self.job.stage, ""),
        }


def group_rows(jobs: QuerySet[Job], show: str = "") -> QuerySet[Job, dict[str, Any]]:
    """Return a row of totals for each group, the newest first. `show` is a key of `FILTERS`."""
    rows = (
        jobs.exclude(_IS_PART & Q(status__in=STOPPED) & services.REPLACED)
        .values(
            "population",
            "kind",
            prefix=Substr("subject", 1, StrIndex("subject", Value(":"))),
            alone=Case(When(~_IS_PART, then="pk")),
        )
        .annotate(
            last=Max("pk"),
            last_failed=Max("pk", filter=Q(status="failed")),
            mean_progress=Avg("progress"),
            first_created_at=Min("created_at"),
            **{status: Count("pk", filter=Q(status=status)) for status in Job.Status.values},
        )
    )
    filters = {"active": Q(queued__gt=0) | Q(running__gt=0), "failed": Q(failed__gt=0)}
    return rows.filter(filters.get(show, Q())).order_by("-last")


def load_groups(rows: Iterable[dict[str, Any]]) -> list[JobGroup]:
    """Turn a page of `group_rows` into groups, in one query."""
    by_job = {row["last_failed"] or row["last"]: row for row in rows}
    jobs = (
        Job.objects.select_related("population", "requested_by")
        .annotate(replaced=services.REPLACED)
        .in_bulk(by_job)
    )
    return [
        JobGroup(
            jobs[pk],
            {status: row[status] for status in Job.Status.values},
            int(row["mean_progress"]),
            row["first_created_at"],
            jobs[pk].replaced,
        )
        for pk, row in by_job.items()
    ]


def _jobs_in_group(job: Job) -> QuerySet[Job]:
    prefix, colon, _part = job.subject.partition(":")
    jobs = job.population.jobs.filter(kind=job.kind)
    return jobs.filter(subject__startswith=prefix + colon) if colon else jobs.filter(pk=job.pk)


def retry(access: Access, job: Job) -> None:
    """Queue again the stopped jobs of a job's group. Raises `ValidationError` if none can be."""
    access.require(Role.ANALYST)
    if not services.retry(job.population, _jobs_in_group(job)):
        raise ValidationError(
            _("Only a job that failed or was cancelled can be retried, until another replaces it.")
        )
    with services.log_context(job):
        logger.info("The job was retried by %s", access.user and access.user.username)


def cancel(access: Access, job: Job) -> None:
    """Cancel the active jobs of a job's group. Raises `ValidationError` if none can be."""
    access.require(Role.ANALYST)
    if job.kind == _UNCANCELLABLE_KIND:
        raise ValidationError(_("Mail cannot be cancelled."))
    if not services.cancel(_jobs_in_group(job)):
        raise ValidationError(_("This job has already ended."))
    with services.log_context(job):
        logger.info("The job was cancelled by %s", access.user and access.user.username)
