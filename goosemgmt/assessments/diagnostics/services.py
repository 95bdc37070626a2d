"""Asking for, making and reading the checks of an assessment."""

from collections.abc import Callable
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
from goosemgmt.jobs.services import REPLACED, cancel, enqueue
from goosemgmt.monitoring.signals import season_decision
from modelling.checks.diagnostics import CHECKS, PARTS, CheckResult, Diagnostics
from modelling.checks.diagnostics.case import DiagnosticCase, step_progress

JOB_KIND = "diagnostics"
FORMAT_VERSION = 1
"""Raise it when a stored field changes its name or meaning, and teach `read_result` the old form."""

_RESULTS = get_type_hints(Diagnostics)


def queue_after_assessment(row: Assessment) -> None:
    if settings.FOLLOW_UPS:
        _drop_superseded(row)
        queue_checks(row)


def _drop_superseded(row: Assessment) -> None:
    """Work that someone asked for goes on, as does that on the advice which was adopted."""
    decision = season_decision.ask(population=row.population, season=row.season)
    earlier = row.population.assessments.filter(season=row.season, pk__lt=row.pk)
    if decision:
        earlier = earlier.exclude(pk=decision.assessment_id)
    subjects = [f"{pk}:{part}" for pk in earlier.values_list("pk", flat=True) for part in PARTS]
    cancel(row.population.jobs.filter(kind=JOB_KIND, subject__in=subjects, requested_by=None))


def queue_checks(row: Assessment, user: User | None = None) -> None:
    """Queue whatever is neither made nor under way."""
    made = set(row.diagnoses.values_list("name", flat=True))
    for part, names in PARTS.items():
        if not made.issuperset(names):
            enqueue(row.population, JOB_KIND, subject=f"{row.pk}:{part}", user=user)


def latest_jobs(row: Assessment) -> QuerySet[Job]:
    """The latest for each part."""
    jobs = Job.objects.filter(~REPLACED, population=row.population_id, kind=JOB_KIND)
    return jobs.filter(subject__startswith=f"{row.pk}:")


def run_job(job: Job, report: Callable[[str, int], None]) -> None:
    """Each check is stored as it ends, so a second attempt starts where the first stopped."""
    pk, part = job.subject.split(":")
    record = records.read(job.population.assessments.get(pk=pk))
    made = set(record.row.diagnoses.values_list("name", flat=True))
    wanted = [name for name in PARTS[part] if name not in made]

    def progress(share: float) -> None:
        report("diagnosing", round(100 * share))

    with explaining_refusal(record.labels):  # later code may not fit what earlier code did
        case = DiagnosticCase(record.inputs, record.advice.season, record.settings)
        for number, name in enumerate(wanted):
            result = CHECKS[name](case, step_progress(progress, number, len(wanted)))
            store(record.row, name, result)


def store(row: Assessment, name: str, result: CheckResult) -> None:
    fields = {
        "verdict": result.verdict,
        "format_version": FORMAT_VERSION,
        "code_version": stored_json.code_version(),
        "result": stored_json.to_json(result),
    }
    row.diagnoses.get_or_create(name=name, defaults=fields)


def read_result(diagnosis: Diagnosis) -> CheckResult:
    if diagnosis.format_version != FORMAT_VERSION:
        version = diagnosis.format_version
        raise ValueError(f"{diagnosis} has format {version}, which needs a later goosemgmt")
    result: CheckResult = stored_json.from_json(_RESULTS[diagnosis.name], diagnosis.result)
    return result
