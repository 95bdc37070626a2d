"""The API for questions and saved scenarios. Shares are fractions here, not percentages."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from pydantic import BaseModel, RootModel
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import latest
from goosemgmt.core.api import ApiView, stored_json_field
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.downloads import FILE_RESPONSE, DownloadView, in_file_language
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.names import invalid_choice_error
from goosemgmt.populations.api import PopulationView
from goosemgmt.populations.models import Role
from goosemgmt.scenarios import presentation, services
from goosemgmt.scenarios.definitions import Answer, Input, Question, Values, plain_value
from goosemgmt.scenarios.forms import QuestionForm, as_form_text
from goosemgmt.scenarios.models import Scenario
from goosemgmt.scenarios.questions import QUESTIONS
from goosemgmt.scenarios.views import get_question_or_404
from modelling.published.reproduction.figure import Figure

_TAGS = ["scenarios"]

_Number = int | float  # so that whole numbers stay whole
_Inputs = dict[str, _Number | list[list[_Number | None]]]
"""By name: a number, or a table with a row for each year."""
_Results = dict[str, _Number | None]


class AskSerializer(serializers.Serializer[Any]):
    start = serializers.CharField(
        default="",
        help_text="`assessment`, the default if there is one, or one of the question's `starts`.",
    )
    inputs = serializers.DictField(default=dict, help_text="The inputs to change, by name.")


class SaveSerializer(AskSerializer):
    name = serializers.CharField()
    question = serializers.ChoiceField(list(QUESTIONS))


class QuestionAnswer(BaseModel):
    """The answer to a question, with the inputs that gave it."""

    question: str
    inputs: _Inputs
    answer: str
    results: _Results
    cautions: list[str]
    tables: list[list[dict[str, str | _Number | None]]]

    @classmethod
    def of(cls, question: Question, inputs: Values, answer: Answer) -> "QuestionAnswer":
        tables = [
            [
                {c[0]: plain_value(cell) for cell, c in zip(row, table.columns, strict=True)}
                for row in table.rows
            ]
            for table in answer.tables
        ]
        return cls(
            question=question.slug,
            inputs=inputs,
            answer=answer.sentence,
            results=services.results_by_key(answer),
            cautions=list(map(str, answer.cautions)),
            tables=tables,
        )


class ScenarioInputs(RootModel[_Inputs]):
    """A saved scenario's inputs, by name."""


class ScenarioResults(RootModel[_Results]):
    """A scenario's results when it was saved, by key."""


class ScenarioSerializer(serializers.ModelSerializer[Scenario]):
    inputs = stored_json_field(ScenarioInputs, read_only=True)
    results = stored_json_field(ScenarioResults, read_only=True)

    class Meta:
        model = Scenario
        fields = [
            *("id", "name", "question", "inputs", "results"),
            *("assessment", "code_version", "created_at"),
        ]


class QuestionNumberInput(BaseModel):
    """An input that is one number, from `least` to `most`."""

    name: str
    label: str
    unit: str
    least: _Number
    most: _Number

    @classmethod
    def of(cls, spec: Input) -> "QuestionNumberInput":
        return cls(
            name=spec.name,
            label=str(spec.label),
            unit=spec.unit.key,
            least=spec.minimum,
            most=spec.maximum,
        )


class QuestionTableInput(BaseModel):
    """An input that is a table, with a row for each year."""

    name: str
    label: str
    columns: list[QuestionNumberInput]

    @classmethod
    def of(cls, spec: Input) -> "QuestionTableInput":
        columns = list(map(QuestionNumberInput.of, spec.columns))
        return cls(name=spec.name, label=str(spec.label), columns=columns)


class QuestionDescription(BaseModel):
    """A question. `starts` holds the papers' values of its inputs, by name."""

    question: str
    title: str
    source: str
    inputs: list[QuestionNumberInput | QuestionTableInput]
    starts: dict[str, _Inputs]

    @classmethod
    def of(cls, question: Question) -> "QuestionDescription":
        return cls(
            question=question.slug,
            title=str(question.title),
            source=question.source,
            inputs=[
                QuestionTableInput.of(spec) if spec.columns else QuestionNumberInput.of(spec)
                for spec in question.inputs
            ],
            starts={
                n: services.preset_values(question, p) for n, p in question.paper_presets.items()
            },
        )


class QuestionList(RootModel[list[QuestionDescription]]):
    """Every question, in the order of the scenarios page."""


class ReproducedFigures(RootModel[list[Figure]]):
    """Each published figure, beside the one computed from the paper's own inputs."""


class QuestionsView(ApiView):
    @extend_schema(responses=QuestionList, tags=_TAGS)
    def get(self, request: Request) -> Response:
        """Each question, with its inputs, their units, and the papers' values to start from."""
        questions = map(QuestionDescription.of, QUESTIONS.values())
        return Response(QuestionList(list(questions)).model_dump())


class ReproductionView(ApiView):
    @extend_schema(responses=ReproducedFigures, tags=_TAGS)
    def get(self, request: Request) -> Response:
        """The JSON of `reproduce --json`."""
        return Response(ReproducedFigures(services.reproduced_figures()).model_dump())


class _QuestionFormView(PopulationView):
    def build_form(
        self, question: Question, body: dict[str, Any]
    ) -> tuple[QuestionForm, Record | None]:
        """Return the form that a request body fills in, and any assessment that it starts from."""
        record = latest(self.access.population)
        presets = services.available_presets(question, record)
        names = [spec.name for spec in question.inputs]
        if (chosen := body["start"] or next(iter(presets))) not in presets:
            raise InputError(
                InputMessage(str(invalid_choice_error(chosen, presets)), column="start")
            )
        typed, errors = {}, []
        for name, value in body["inputs"].items():
            if name not in names:
                errors.append(
                    InputMessage(str(invalid_choice_error(tidy(name), names)), column=tidy(name))
                )
            try:
                typed[name] = as_form_text(value)
            except (TypeError, OverflowError):
                errors.append(
                    InputMessage(
                        _("give a number, or a list of rows of numbers"), column=tidy(name)
                    )
                )
        if errors:
            raise InputError(*errors)
        values = services.preset_values(question, presets[chosen])
        form = QuestionForm(question, values, typed, as_stored=True)
        return form, record if chosen == services.ASSESSMENT_PRESET else None


class AnswerView(_QuestionFormView):
    writing_role = Role.VIEWER

    @extend_schema(request=AskSerializer, responses=QuestionAnswer, tags=_TAGS)
    def post(self, request: Request, slug: str, name: str) -> Response:
        """Answer a question. Nothing is stored."""
        question = get_question_or_404(name)
        form, _record = self.build_form(question, self.validate_input(AskSerializer, request.data))
        answer = services.answer_question(question, form)
        return Response(QuestionAnswer.of(question, form.cleaned_data, answer).model_dump())


class ScenariosView(_QuestionFormView):
    @extend_schema(
        responses=ScenarioSerializer(many=True), tags=_TAGS, operation_id="scenarios_list"
    )
    def get(self, request: Request, slug: str) -> Response:
        """The population's saved scenarios, latest first."""
        page = self.paginate_queryset(self.access.population.scenarios.all())
        return self.get_paginated_response(ScenarioSerializer(page, many=True).data)

    @extend_schema(request=SaveSerializer, responses={201: ScenarioSerializer}, tags=_TAGS)
    def post(self, request: Request, slug: str) -> Response:
        """Answer a question, and save its inputs and results under a name."""
        body = self.validate_input(SaveSerializer, request.data)
        question = QUESTIONS[body["question"]]
        form, record = self.build_form(question, body)
        scenario = services.save_scenario(self.access, question, form, body["name"], record)
        return Response(ScenarioSerializer(scenario).data, 201)


class ScenarioView(PopulationView):
    @extend_schema(responses=ScenarioSerializer, tags=_TAGS)
    def get(self, request: Request, slug: str, pk: int) -> Response:
        """A scenario, with the results that it had when it was saved."""
        return Response(
            ScenarioSerializer(get_object_or_404(self.access.population.scenarios, pk=pk)).data
        )

    @extend_schema(responses={204: None}, tags=_TAGS)
    def delete(self, request: Request, slug: str, pk: int) -> Response:
        """Delete a saved scenario."""
        get_object_or_404(self.access.population.scenarios, pk=pk).delete()
        return Response(status=204)


class ScenarioExportView(DownloadView):
    @extend_schema(responses=FILE_RESPONSE, tags=_TAGS, operation_id="export_scenario")
    def get(self, request: Request, slug: str, pk: int, kind: str) -> HttpResponse:
        """A scenario's inputs, results and tables, as `csv` or `xlsx`."""
        scenario = get_object_or_404(self.access.population.scenarios, pk=pk)
        question = QUESTIONS[scenario.question]

        def make() -> HttpResponse:
            answer = services.answer_scenario(question, scenario)
            return presentation.as_download(question, scenario.name, scenario.inputs, answer, kind)

        return in_file_language(kind, make)
