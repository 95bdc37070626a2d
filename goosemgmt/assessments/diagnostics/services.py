"""Queueing, running and reading the checks of an assessment."""

from typing import get_type_hints

from django.conf import settings
from django.db.models import QuerySet

from goosemgmt.accounts.models import User
from goosemgmt.assessments import records
from goosemgmt.assessments.diagnostics.models import Diagnosis
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.services import explaining_refusal
from goosemgmt.core import stored_json
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import REPLACED, ProgressCallback, cancel, enqueue
from goosemgmt.monitoring.signals import season_decision
from modelling.checks.diagnostics import CHECKS, PARTS, CheckResult, Diagnostics
from modelling.checks.diagnostics.case import DiagnosticCase, step_progress

JOB_KIND = "diagnostics"
FORMAT_VERSION = 1
"""Raise it when a stored field changes its name or meaning, and teach `read_result` both forms."""

_RESULT_TYPES = get_type_hints(Diagnostics)


def queue_after_assessment(row: Assessment) -> None:
    """Queue the checks of a new assessment, in place of those of the ones that it supersedes."""
    if settings.FOLLOW_UPS:
        _drop_superseded(row)
        queue_checks(row)


def _drop_superseded(row: Assessment) -> None:
    """Cancel the checks of the season's earlier assessments.

    Those that a user requested go on, as do those of the assessment that was adopted.
    """
    decision = season_decision.ask(population=row.population, season=row.season)
    earlier = row.population.assessments.filter(season=row.season, pk__lt=row.pk)
    if decision:
        earlier = earlier.exclude(pk=decision.assessment_id)
    subjects = [f"{pk}:{part}" for pk in earlier.values_list("pk", flat=True) for part in PARTS]
    cancel(row.population.jobs.filter(kind=JOB_KIND, subject__in=subjects, requested_by=None))


def queue_checks(row: Assessment, user: User | None = None) -> None:
    """Queue the checks that are neither stored nor under way: a job for each of `PARTS`."""
    made = set(row.diagnoses.values_list("name", flat=True))
    for part, names in PARTS.items():
        if not made.issuperset(names):
            enqueue(row.population, JOB_KIND, subject=f"{row.pk}:{part}", user=user)


def latest_jobs(row: Assessment) -> QuerySet[Job]:
    """Return the latest job for each part of the assessment's checks."""
    jobs = Job.objects.filter(~REPLACED, population=row.population_id, kind=JOB_KIND)
    return jobs.filter(subject__startswith=f"{row.pk}:")


def run_job(job: Job, report: ProgressCallback) -> None:
    """Run one part's checks. Each is stored as it ends, so a retry starts where this stopped."""
    pk, part = job.subject.split(":")
    record = records.read(job.population.assessments.get(pk=pk))
    made = set(record.row.diagnoses.values_list("name", flat=True))
    missing = [name for name in PARTS[part] if name not in made]

    def progress(share: float) -> None:
        report("diagnosing", round(100 * share))

    with explaining_refusal(record.labels):  # later code may not fit what earlier code did
        case = DiagnosticCase(record.inputs, record.advice.season, record.settings)
        for number, name in enumerate(missing):
            result = CHECKS[name](case, step_progress(progress, number, len(missing)))
            store(record.row, name, result)


def store(row: Assessment, name: str, result: CheckResult) -> None:
    """Store a check's result, unless the assessment already has one of that name."""
    fields = {
        "verdict": result.verdict,
        "format_version": FORMAT_VERSION,
        "code_version": stored_json.code_version(),
        "result": stored_json.to_json(result),
    }
    row.diagnoses.get_or_create(name=name, defaults=fields)


def read_result(diagnosis: Diagnosis) -> CheckResult:
    """Return the typed result. Raises `ValueError` for a format later than this release's."""
    if diagnosis.format_version != FORMAT_VERSION:
        version = diagnosis.format_version
        raise ValueError(f"{diagnosis} has format {version}, which needs a later goosemgmt")
    result: CheckResult = stored_json.from_json(_RESULT_TYPES[diagnosis.name], diagnosis.result)
    return result
