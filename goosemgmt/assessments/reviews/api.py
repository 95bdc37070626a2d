"""The bridge, what if and the decision table, as JSON."""

from typing import Any

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import NotFound
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.api import AssessmentView
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews import bridges, tables, text, what_if
from goosemgmt.assessments.schemas import Schema
from goosemgmt.populations.constraints import MAX_BIRDS
from modelling import Interval
from modelling.advice.review.bridge import ChangeCause, abundance_and_quota
from modelling.advice.review.what_if import CountOutlook, TableCase

TAGS = ["assessments"]


class BirdsField(serializers.FloatField):
    """A number from 0 to `MAX_BIRDS`, unless other limits are given."""

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"min_value": 0, "max_value": MAX_BIRDS} | options)

    def to_internal_value(self, data: Any) -> float:
        number = super().to_internal_value(data)
        if number != number:  # NaN passes every comparison with a limit
            self.fail("invalid")
        return number


def birds_by_hunt_field(**options: Any) -> serializers.DictField:
    return serializers.DictField(child=BirdsField(), **options)


class EarlierAssessmentSerializer(serializers.Serializer[Any]):
    earlier = serializers.IntegerField(
        required=False,
        min_value=0,
        max_value=2**62,
        help_text="An assessment's id. By default, last season's adopted one, or else its last.",
    )


class WhatIfSerializer(serializers.Serializer[Any]):
    regulation = serializers.CharField(required=False, help_text="By default, the recommended one.")
    harvest = birds_by_hunt_field(
        required=False, help_text="Birds by hunt, in place of a regulation."
    )
    percent_young = BirdsField(required=False, max_value=99)
    low = BirdsField(required=False)
    high = BirdsField(required=False, min_value=1)


class ComparedAssessment(Schema):
    """An assessment's median number of birds on 1 May, and its quota."""

    id: int
    abundance: float
    quota: float


class NamedBridgeStep(Schema):
    """The part of the change, in birds, that is due to some causes."""

    causes: tuple[ChangeCause, ...]
    abundance: float
    quota: float
    name: str


class AssessmentBridge(Schema):
    """The change from an earlier assessment to this one, shared out among its causes."""

    earlier: ComparedAssessment
    later: ComparedAssessment
    steps: list[NamedBridgeStep] | None
    check: bridges.ForecastCheck | None
    """Null until a count has come in that an earlier assessment forecast."""


class YearOutlook(Schema):
    """A year's count, and its chances of being below, within and above the objective."""

    year: int
    count: Interval
    p_below: float
    p_within: float
    p_above: float


class WhatIfAdvice(Schema):
    """What would be advised with another percent young or objective."""

    regulation: str
    quota: float


class WhatIfOutcome(Schema):
    """This season's harvest, and the counts to come if the plan is repeated every year."""

    harvest: Interval
    share_young: Interval
    outlook: list[YearOutlook]
    regulation: str | None
    """Null if a harvest was given in its place."""
    advice: WhatIfAdvice | None
    """Null unless the percent young or the objective was changed."""


class CandidateDecisionTable(Schema):
    """The next count under each candidate regulation, in each case."""

    cases: dict[TableCase, float]
    """Birds on 1 May for `low`, `middle` and `high`; the share of young for `failed` and `good`."""
    rows: dict[str, dict[TableCase, CountOutlook]]


def _compared_assessment(record: Record) -> ComparedAssessment:
    abundance, quota = abundance_and_quota(record.advice)
    return ComparedAssessment(id=record.row.pk, abundance=abundance, quota=quota)


def _bridge_json(comparison: bridges.AssessmentComparison) -> dict[str, Any]:
    steps = [
        NamedBridgeStep(**vars(step), name=text.step_name(step, comparison.later))
        for step in comparison.steps or ()
    ]
    return AssessmentBridge(
        earlier=_compared_assessment(comparison.earlier),
        later=_compared_assessment(comparison.later),
        steps=None if comparison.steps is None else steps,
        check=comparison.check,
    ).model_dump()


class BridgeView(AssessmentView):
    def get_comparison(self, data: Any) -> bridges.AssessmentComparison:
        row = self.record.row
        pk = self.validate_input(EarlierAssessmentSerializer, data).get("earlier")
        earlier = None if pk is None else get_object_or_404(bridges.earlier_than(row), pk=pk)
        if not (comparison := bridges.compare(self.record, earlier)):
            raise NotFound(_("There is no earlier assessment."))
        return comparison

    @extend_schema(parameters=[EarlierAssessmentSerializer], responses=AssessmentBridge, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """Why the advice changed. `steps` is null until they have been asked for and worked out."""
        return Response(_bridge_json(self.get_comparison(self.filters)))

    @extend_schema(
        request=EarlierAssessmentSerializer, responses={202: AssessmentBridge}, tags=TAGS
    )
    def post(self, request: Request, pk: int) -> Response:
        """Queue the job that works out the steps."""
        comparison = self.get_comparison(request.data)
        bridges.queue_bridge(comparison.earlier.row, self.record.row)
        return Response(_bridge_json(comparison), 202)


class WhatIfView(AssessmentView):
    @extend_schema(request=WhatIfSerializer, responses=WhatIfOutcome, tags=TAGS)
    def post(self, request: Request, pk: int) -> Response:
        """Try another plan, breeding year or objective. Nothing is stored."""
        result = what_if.run_what_if(
            self.record, **self.validate_input(WhatIfSerializer, request.data)
        )
        labels, survey = self.record.labels, result.objective.survey
        outcome = WhatIfOutcome(
            harvest=result.projection.harvest,
            share_young=result.projection.share_young,
            outlook=[
                YearOutlook(year=labels.year(survey, season), **vars(outlook))
                for season, outlook in result.projection.outlook.items()
            ],
            regulation=result.regulation,
            advice=WhatIfAdvice.model_validate(result.advised) if result.advised else None,
        )
        return Response(outcome.model_dump())


class DecisionTableView(AssessmentView):
    @extend_schema(responses=CandidateDecisionTable, tags=TAGS)
    def get(self, request: Request, pk: int) -> Response:
        """The next count under each candidate, in each of five `cases`."""
        table = tables.compute_decision_table(self.record)
        return Response(CandidateDecisionTable.model_validate(table).model_dump())
