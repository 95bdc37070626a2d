"""Starting, running, cancelling and reading an evaluation of strategies.

One job plans it, and queues a job for each piece: a block of replicates in one scenario or under
one change of monitoring. The last piece to finish sums them up.
"""

import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Literal

from django.conf import settings
from django.db.models import QuerySet
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.assessments import records
from goosemgmt.assessments.draws import load_projector
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.strategies.models import FORMAT_VERSION, Evaluation
from goosemgmt.core import stored_json
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.jobs.services import ProgressCallback
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role
from goosemgmt.populations.services import locked
from modelling.checks.strategy.evaluation import (
    EvaluationPlan,
    EvaluationResult,
    PieceResult,
    plan_evaluation,
    run_piece,
    summarise,
)
from modelling.checks.strategy.stock import Stock
from modelling.fit.estimates import present_count

JOB_KIND = "strategies"
DEFAULT_REPLICATES, DEFAULT_YEARS = 100, 30
"""The size of the evaluation that follows every assessment."""
MAX_REPLICATES, MIN_YEARS, MAX_YEARS = 2000, 5, 50

_PLAN = "plan"
_REPORT_SECONDS = 1.0

Status = Literal["running", "done", "failed", "cancelled"]


@dataclass(frozen=True)
class EvaluationStatus:
    """How far an evaluation has come. `progress` is in percent."""

    status: Status
    progress: int = 0
    error: str = ""


@dataclass(frozen=True)
class FinishedEvaluation:
    """An `Evaluation` row, with its plan and its result read into typed values."""

    row: Evaluation
    plan: EvaluationPlan
    result: EvaluationResult


def queue_after_assessment(row: Assessment) -> None:
    """Evaluate the newest advice in place of any before it. What a user requested runs on."""
    population = row.population
    if settings.FOLLOW_UPS and row == population.assessments.first():
        with locked(population):
            _cancel(Evaluation.objects.filter(assessment__population=population, requested_by=None))
            _queue(row, DEFAULT_REPLICATES, DEFAULT_YEARS, None)


def start(access: Access, row: Assessment, replicates: int, years: int) -> Evaluation:
    """Start an evaluation, and cancel any under way; but return one under way of the same size."""
    access.require(Role.ANALYST)
    with locked(row.population):
        last = row.evaluations.filter(replicates=replicates, years=years).first()
        if last and evaluation_status(last).status == "running":
            return last
        _cancel(row.evaluations.all())
        return _queue(row, replicates, years, access.user)


def cancel(access: Access, row: Assessment) -> None:
    """Cancel the assessment's unfinished evaluations."""
    access.require(Role.ANALYST)
    with locked(row.population):
        _cancel(row.evaluations.all())


def _queue(row: Assessment, replicates: int, years: int, user: User | None) -> Evaluation:
    evaluation = row.evaluations.create(replicates=replicates, years=years, requested_by=user)
    jobs.enqueue(row.population, JOB_KIND, subject=f"{evaluation.pk}:{_PLAN}", user=user)
    return evaluation


def _cancel(evaluations: QuerySet[Evaluation]) -> None:
    for pk in evaluations.filter(result__isnull=True).values_list("pk", flat=True):
        jobs.cancel(_jobs(pk))


def _jobs(evaluation_id: int) -> QuerySet[Job]:
    return Job.objects.filter(kind=JOB_KIND, subject__startswith=f"{evaluation_id}:")


def evaluation_status(evaluation: Evaluation) -> EvaluationStatus:
    # The jobs are read first: the last of them stores the result before it ends.
    own_jobs = list(_jobs(evaluation.pk))
    if Evaluation.objects.filter(pk=evaluation.pk, result__isnull=False).exists():
        return EvaluationStatus("done", 100)
    pieces = [job.progress for job in own_jobs if not job.subject.endswith(_PLAN)]
    progress = min(99, sum(pieces) // max(len(pieces), 1))
    if any(job.status in ACTIVE for job in own_jobs):
        return EvaluationStatus("running", progress)
    if failed := next((job for job in own_jobs if job.status == Job.Status.FAILED), None):
        return EvaluationStatus("failed", progress, failed.translated_error)
    return EvaluationStatus("cancelled", progress)


def latest_finished(row: Assessment) -> FinishedEvaluation | None:
    """Return the assessment's last evaluation that has a result, if there is any."""
    evaluation = row.evaluations.filter(result__isnull=False).first()
    return read(evaluation) if evaluation else None


def read(row: Evaluation) -> FinishedEvaluation:
    """Read a finished evaluation. Raises `ValueError` for a format later than this release's."""
    if row.format_version != FORMAT_VERSION:
        raise ValueError(f"{row} has format {row.format_version}, which needs a later goosemgmt")
    return FinishedEvaluation(
        row,
        stored_json.from_json(EvaluationPlan, row.plan),
        stored_json.from_json(EvaluationResult, row.result),
    )


def load_stock(row: Assessment) -> tuple[Stock, float]:
    """Return the population to simulate, and the assessment's estimate of the last count."""
    record = records.read(row)
    stock = Stock(record.fitted_inputs, record.advice.season, load_projector(record).draws)
    return stock, present_count(record.advice.history)


def run_job(job: Job, report: ProgressCallback) -> None:
    """Plan an evaluation, or run one piece. It is safe to repeat, wherever it was killed."""
    pk, *piece = job.subject.split(":")
    evaluation = Evaluation.objects.get(pk=pk)
    if evaluation.result is not None:
        return
    if evaluation.code_version not in ("", stored_json.code_version()):
        raise jobs.JobFailed(_("goosemgmt was upgraded while this ran. Start it again."))
    report("reading", 0)
    stock, present = load_stock(evaluation.assessment)
    if piece == [_PLAN]:
        _plan(evaluation, stock, present, report)
    else:
        _run(evaluation, stock, piece[0], int(piece[1]), report)


def _plan(evaluation: Evaluation, stock: Stock, present: float, report: ProgressCallback) -> None:
    if evaluation.plan is not None:
        return
    plan = plan_evaluation(
        stock, present, evaluation.replicates, evaluation.years, _ticker(report, 0)
    )
    population = evaluation.assessment.population
    with locked(population):
        report("storing", 99)  # under the lock, so that nothing is queued after a cancellation
        evaluation.plan = stored_json.to_json(plan)
        evaluation.code_version = stored_json.code_version()
        evaluation.save(update_fields=["plan", "code_version"])
        for case, block in plan.pieces:
            subject = f"{evaluation.pk}:{case}:{block}"
            jobs.enqueue(population, JOB_KIND, subject=subject, user=evaluation.requested_by)


def _run(
    evaluation: Evaluation, stock: Stock, case: str, block: int, report: ProgressCallback
) -> None:
    plan = stored_json.from_json(EvaluationPlan, evaluation.plan)
    tick = _ticker(report, plan.years * len(plan.rules_in(case)))
    content = stored_json.to_json(run_piece(stock, plan, case, block, tick))
    with locked(evaluation.assessment.population):
        report("storing", 99)
        evaluation.parts.get_or_create(case=case, block=block, defaults={"content": content})
        if evaluation.parts.count() == len(plan.pieces):
            pieces = {
                (part.case, part.block): stored_json.from_json(PieceResult, part.content)
                for part in evaluation.parts.all()
            }
            evaluation.result = stored_json.to_json(summarise(stock, plan, pieces))
            evaluation.save(update_fields=["result"])
            evaluation.parts.all().delete()


def _ticker(report: ProgressCallback, ticks: int) -> Callable[[], None]:
    """Return a callback that reports progress about once a second, out of `ticks` if not 0."""
    done, reported = 0, time.monotonic()

    def tick() -> None:
        nonlocal done, reported
        done += 1
        if time.monotonic() - reported >= _REPORT_SECONDS:
            report("simulating", min(99, 100 * done // ticks) if ticks else 0)
            reported = time.monotonic()

    return tick
