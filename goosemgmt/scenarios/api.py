"""Asking the questions, and saved scenarios. Shares are fractions here, not percentages."""

from dataclasses import asdict
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import latest
from goosemgmt.core.api import ApiView
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, in_file_language
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.names import invalid_choice_error
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role
from goosemgmt.scenarios import presentation, services
from goosemgmt.scenarios.definitions import Input, Question
from goosemgmt.scenarios.forms import QuestionForm, as_form_text
from goosemgmt.scenarios.models import Scenario
from goosemgmt.scenarios.questions import QUESTIONS
from goosemgmt.scenarios.views import get_question_or_404

_TAGS = ["scenarios"]


class AskSerializer(serializers.Serializer[Any]):
    start = serializers.CharField(
        default="",
        help_text="`assessment`, the default if there is one, or one of the question's `starts`.",
    )
    inputs = serializers.DictField(default=dict, help_text="Those to change.")


class SaveSerializer(AskSerializer):
    name = serializers.CharField()
    question = serializers.ChoiceField(list(QUESTIONS))


class AnswerSerializer(serializers.Serializer[Any]):
    question = serializers.CharField()
    inputs = serializers.DictField()
    answer = serializers.CharField()
    results = serializers.DictField(child=serializers.FloatField(allow_null=True))
    cautions = serializers.ListField(child=serializers.CharField())
    tables = serializers.ListField(child=serializers.ListField(child=serializers.DictField()))


class ScenarioSerializer(serializers.ModelSerializer[Scenario]):
    class Meta:
        model = Scenario
        fields = [
            "id",
            "name",
            "question",
            "inputs",
            "results",
            "assessment",
            "code_version",
            "created_at",
        ]


def _described(one: Input) -> dict[str, Any]:
    told = {"name": one.name, "label": str(one.label)}
    if one.columns:
        return told | {"columns": list(map(_described, one.columns))}
    return told | {"unit": one.unit.key, "least": one.least, "most": one.most}


class QuestionsView(ApiView):
    pagination_class = None

    @extend_schema(responses=OpenApiTypes.ANY, tags=_TAGS)
    def get(self, request: Request) -> Response:
        """Each question, with its inputs, their units, and the papers' values to start from."""
        return Response(
            [
                {
                    "question": q.slug,
                    "title": str(q.title),
                    "source": q.source,
                    "inputs": list(map(_described, q.inputs)),
                    "starts": {
                        name: services.preset_values(q, start) for name, start in q.papers.items()
                    },
                }
                for q in QUESTIONS.values()
            ]
        )


class ReproductionView(ApiView):
    pagination_class = None

    @extend_schema(responses=OpenApiTypes.ANY, tags=_TAGS)
    def get(self, request: Request) -> Response:
        """The JSON of `reproduce --json`."""
        return Response(list(map(asdict, services.reproduced_figures())))


class _Asking(PopulationView):
    def form(self, question: Question, body: dict[str, Any]) -> tuple[QuestionForm, Record | None]:
        record = latest(self.access.population)
        starts, names = (
            services.available_presets(question, record),
            [one.name for one in question.inputs],
        )
        if (chosen := body["start"] or next(iter(starts))) not in starts:
            raise InputError(
                InputMessage(str(invalid_choice_error(chosen, starts)), column="start")
            )
        typed, faults = {}, []
        for name, value in body["inputs"].items():
            if name not in names:
                faults.append(
                    InputMessage(str(invalid_choice_error(tidy(name), names)), column=tidy(name))
                )
            try:
                typed[name] = as_form_text(value)
            except (TypeError, OverflowError):
                faults.append(
                    InputMessage(
                        _("give a number, or a list of rows of numbers"), column=tidy(name)
                    )
                )
        if faults:
            raise InputError(*faults)
        values = services.preset_values(question, starts[chosen])
        return QuestionForm(
            question, values, typed, as_stored=True
        ), record if chosen == services.ASSESSMENT_PRESET else None


class AnswerView(_Asking):
    writing_role = Role.VIEWER

    @extend_schema(request=AskSerializer, responses=AnswerSerializer, tags=_TAGS)
    def post(self, request: Request, slug: str, name: str) -> Response:
        """Answer a question. Nothing is stored."""
        question = get_question_or_404(name)
        form, _record = self.form(question, self.checked(AskSerializer, request.data))
        answer = services.answer_question(question, form)
        return Response(presentation.as_json(question, form.cleaned_data, answer))


class ScenariosView(_Asking):
    @extend_schema(
        responses=ScenarioSerializer(many=True), tags=_TAGS, operation_id="scenarios_list"
    )
    def get(self, request: Request, slug: str) -> Response:
        page = self.paginate_queryset(self.access.population.scenarios.all())
        return self.get_paginated_response(ScenarioSerializer(page, many=True).data)

    @extend_schema(request=SaveSerializer, responses={201: ScenarioSerializer}, tags=_TAGS)
    def post(self, request: Request, slug: str) -> Response:
        body = self.checked(SaveSerializer, request.data)
        question = QUESTIONS[body["question"]]
        form, record = self.form(question, body)
        return Response(
            ScenarioSerializer(
                services.save_scenario(self.access, question, form, body["name"], record)
            ).data,
            201,
        )


class ScenarioView(PopulationView):
    @extend_schema(responses=ScenarioSerializer, tags=_TAGS)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        """As it was saved."""
        return Response(
            ScenarioSerializer(get_object_or_404(self.access.population.scenarios, pk=pk)).data
        )

    @extend_schema(responses={204: None}, tags=_TAGS)
    def delete(self, request: Request, slug: str, pk: int) -> Response:
        get_object_or_404(self.access.population.scenarios, pk=pk).delete()
        return Response(status=204)


class ScenarioExportView(DownloadView):
    @extend_schema(responses=FILE_RESPONSE, tags=_TAGS, operation_id="export_scenario")
    def get(self, request: Request, slug: str, pk: int, kind: str) -> HttpResponse:
        """Its inputs, results and tables, as `csv` or `xlsx`."""
        scenario = get_object_or_404(self.access.population.scenarios, pk=pk)
        question = QUESTIONS[scenario.question]

        def make() -> HttpResponse:
            answer = services.answer_scenario(question, scenario)
            return presentation.as_download(question, scenario.name, scenario.inputs, answer, kind)

        return in_file_language(kind, make)
