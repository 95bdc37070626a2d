"""An assessment's evaluation of strategies, as JSON."""

from typing import Any

from drf_spectacular.utils import extend_schema
from pydantic import Field
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.schemas import Schema
from goosemgmt.assessments.strategies import services
from goosemgmt.assessments.strategies.models import Evaluation
from goosemgmt.populations.models import Role
from modelling.checks.strategy.evaluation import Fan, Performance

TAGS = ["assessments"]


class EvaluationSizeSerializer(serializers.Serializer[Any]):
    replicates = serializers.IntegerField(
        min_value=services.DEFAULT_REPLICATES, max_value=services.MAX_REPLICATES, default=1000
    )
    years = serializers.IntegerField(
        min_value=services.MIN_YEARS, max_value=services.MAX_YEARS, default=services.DEFAULT_YEARS
    )


class LatestEvaluation(Schema):
    """The evaluation that was started last, and how far it has come."""

    id: int
    replicates: int
    years: int
    status: services.Status
    progress: int
    """In percent."""
    error: str


class CountThresholds(Schema):
    """Regulations from the lowest count up, and the counts at which each gives way to the next."""

    counts: list[float]
    regulations: list[str]


class StrategyRules(Schema):
    """The settings of the simple strategies."""

    fixed_rate: float = Field(serialization_alias="fixed-rate")
    """The quota for each bird counted."""
    fixed_number: float = Field(serialization_alias="fixed-number")
    """The yearly quota, in birds."""
    thresholds: CountThresholds


class PolicyTable(Schema):
    """The best regulation for each count (a row) and each percent young (a column)."""

    counts: list[float]
    percent_young: list[int]
    regulations: list[list[str]]


class StrategyComparison(Schema):
    """The result of a finished evaluation."""

    id: int
    replicates: int
    years: int
    format_version: int
    code_version: str
    danger: float
    """The measure `risk` is the chance that the count ever falls under this."""
    truths: dict[str, dict[str, Performance]]
    """Each strategy's performance, by scenario and then by strategy."""
    monitoring: dict[str, Performance]
    """The performance of the advice under each change of monitoring."""
    fans: dict[str, Fan]
    """The count in each year, by strategy."""
    rules: StrategyRules
    policy: PolicyTable


class AssessmentStrategies(Schema):
    """An assessment's `latest` evaluation, and the `result` of the last that finished."""

    latest: LatestEvaluation | None
    result: StrategyComparison | None


def _id_and_size(row: Evaluation) -> dict[str, Any]:
    return {"id": row.pk, "replicates": row.replicates, "years": row.years}


def _comparison(evaluation: services.FinishedEvaluation) -> StrategyComparison:
    plan, policy = evaluation.plan, evaluation.plan.policy
    thresholds = CountThresholds(
        counts=plan.thresholds.counts,
        regulations=[policy.regulations[step] for step in plan.thresholds.steps],
    )
    return StrategyComparison(
        **_id_and_size(evaluation.row),
        format_version=evaluation.row.format_version,
        code_version=evaluation.row.code_version,
        **vars(evaluation.result),
        rules=StrategyRules(fixed_rate=plan.rate, fixed_number=plan.number, thresholds=thresholds),
        policy=PolicyTable(
            counts=policy.counts,
            percent_young=[round(100 * young) for young in policy.young],
            regulations=[[policy.regulations[place] for place in row] for row in policy.best],
        ),
    )


def _strategies_json(row: Assessment) -> dict[str, Any]:
    latest = None
    if last := row.evaluations.first():
        latest = LatestEvaluation(**_id_and_size(last), **vars(services.evaluation_status(last)))
    finished = services.latest_finished(row)
    result = _comparison(finished) if finished else None
    return AssessmentStrategies(latest=latest, result=result).model_dump(by_alias=True)


class StrategiesView(AssessmentView):
    writing_role = Role.ANALYST

    @extend_schema(responses=AssessmentStrategies, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """How far the `latest` evaluation has come, and the `result` of the last that finished."""
        return Response(_strategies_json(self.record.row))

    @extend_schema(
        request=EvaluationSizeSerializer, responses={202: AssessmentStrategies}, tags=TAGS
    )
    def post(self, request: Request, pk: int) -> Response:
        """Start an evaluation, in place of any that is under way."""
        size = self.validate_input(EvaluationSizeSerializer, request.data)
        services.start(self.access, self.record.row, **size)
        return Response(_strategies_json(self.record.row), 202)

    @extend_schema(responses={200: AssessmentStrategies}, tags=TAGS)
    def delete(self, request: Request, pk: int) -> Response:
        """Cancel the evaluation that is under way. Results are kept."""
        services.cancel(self.access, self.record.row)
        return Response(_strategies_json(self.record.row))
