"""The list of questions, each question's page, and saved scenarios."""

from contextlib import suppress
from typing import Any
from urllib.parse import urlencode

from django.conf import settings
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import translation
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments import records
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import latest
from goosemgmt.core.pages import chart_response
from goosemgmt.monitoring.downloads import in_file_language
from goosemgmt.monitoring.errors import InputError
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role
from goosemgmt.scenarios import presentation, services
from goosemgmt.scenarios.definitions import Answer, Question
from goosemgmt.scenarios.forms import QuestionForm
from goosemgmt.scenarios.questions import QUESTIONS
from modelling import Interval

_MAX_COMPARED = 6


def get_question_or_404(slug: str) -> Question:
    if slug not in QUESTIONS:
        raise Http404
    return QUESTIONS[slug]


def _query_inputs(request: HttpRequest, question: Question) -> dict[str, str]:
    """Return the inputs in the query string, with their numbers in the reader's language.

    A link names the language of its numbers, so that it asks the same of every reader.
    """
    typed = {
        spec.name: request.GET[spec.name] for spec in question.inputs if spec.name in request.GET
    }
    language = request.GET.get("typed_in", "")
    if language == translation.get_language() or language not in dict(settings.LANGUAGES):
        return typed
    with translation.override(language):
        form = QuestionForm(question, {}, typed)
        form.full_clean()
    return typed | {n: form.fields[n].prepare_value(v) for n, v in form.cleaned_data.items()}


def _requested_assessment(request: HttpRequest, access: Access) -> Record | None:
    """Return the assessment that the link names, so that it keeps its meaning; else the latest."""
    with suppress(ValueError):
        if row := access.population.assessments.filter(pk=int(request.GET.get("from", ""))).first():
            return records.read(row)
    return latest(access.population)


@require_safe
@role_required(Role.VIEWER)
def question_list(request: HttpRequest, access: Access) -> HttpResponse:
    saved = list(access.population.scenarios.select_related("user"))
    groups = [
        (q, scenarios)
        for q in QUESTIONS.values()
        if (scenarios := [s for s in saved if s.question == q.slug])
    ]
    context = {"access": access, "questions": QUESTIONS.values(), "groups": groups}
    return render(request, "scenarios/questions.html", context)


@role_required(Role.VIEWER)
def question_page(request: HttpRequest, access: Access, name: str) -> HttpResponse:
    """Show a question's form and its answer. A POST saves them as a scenario."""
    question, record = get_question_or_404(name), _requested_assessment(request, access)
    presets = services.available_presets(question, record)
    chosen = request.GET.get("start", "")
    preset = presets[chosen := chosen if chosen in presets else next(iter(presets))]
    record = record if chosen == services.ASSESSMENT_PRESET else None
    form = QuestionForm(
        question, services.preset_values(question, preset), _query_inputs(request, question)
    )
    context: dict[str, Any] = {
        "presets": presets,
        "chosen": chosen,
        "note": preset.note,
        "assessment": record and record.row,
        "ordinary": any(isinstance(preset.values[spec.name], Interval) for spec in question.inputs),
        "no_assessment_preset": services.ASSESSMENT_PRESET not in presets,
        "assessment_out_of_range": record and any(name not in request.GET for name in form.errors),
    }
    if request.method == "POST":
        try:
            saved = services.save_scenario(
                access, question, form, request.POST.get("name", ""), record
            )
        except InputError as error:
            context["name_error"] = next((f.cause for f in error.errors if f.column == "name"), "")
        else:
            messages.success(request, _("The scenario was saved."))
            return redirect("scenario", access.population.slug, saved.pk)
    for spec in question.inputs:
        if isinstance(estimate := preset.values[spec.name], Interval):
            limits = _("Assessed: %(limits)s.") % {
                "limits": presentation.format_range(estimate.low, estimate.high, spec.unit)
            }
            form.fields[spec.name].help_text = f"{spec.hint} {limits}"
    return _render_question(request, access, question, form, context)


def _render_question(
    request: HttpRequest,
    access: Access,
    question: Question,
    form: QuestionForm,
    context: dict[str, Any],
) -> HttpResponse:
    origin = {"start": context["chosen"], "typed_in": translation.get_language()} | (
        {"from": row.pk} if (row := context["assessment"]) else {}
    )
    context |= {"access": access, "question": question, "form": form, "origin": origin}
    context |= {"query": urlencode(origin | dict(form.data))}
    try:
        context |= presentation.answer_context(services.answer_question(question, form))
    except InputError as error:
        context["errors"] = [
            (form.fields[f.column].label if f.column else "", f.cause) for f in error.errors
        ]
    if (scenario := context.get("scenario")) and "answer" in context:
        context["results_changed"] = services.results_have_changed(scenario, context["answer"])
    return render(request, "scenarios/question.html", context)


@require_safe
@role_required(Role.VIEWER)
def scenario_page(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    scenario = get_object_or_404(access.population.scenarios, pk=pk)
    question, row = QUESTIONS[scenario.question], scenario.assessment
    context = {
        "scenario": scenario,
        "assessment": row,
        "chosen": services.ASSESSMENT_PRESET if row else "paper",
    }
    return _render_question(
        request, access, question, QuestionForm(question, scenario.inputs, {}), context
    )


@require_POST
@role_required(Role.ANALYST)
def delete_scenario(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    get_object_or_404(access.population.scenarios, pk=pk).delete()
    messages.success(request, _("The scenario was deleted."))
    return redirect("questions", access.population.slug)


@require_safe
@role_required(Role.VIEWER)
def compare(request: HttpRequest, access: Access) -> HttpResponse:
    ids = set(request.GET.getlist("scenario"))
    chosen = [s for s in access.population.scenarios.order_by("pk") if str(s.pk) in ids]
    if not 2 <= len(chosen) <= _MAX_COMPARED or len({s.question for s in chosen}) > 1:
        messages.warning(
            request,
            _("Tick from 2 to %(most)s scenarios of one question.") % {"most": _MAX_COMPARED},
        )
        return redirect("questions", access.population.slug)
    question = QUESTIONS[chosen[0].question]
    rows = presentation.comparison_context(
        question, [(s.inputs, services.answer_scenario(question, s)) for s in chosen]
    )
    return render(
        request,
        "scenarios/compare.html",
        {"access": access, "question": question, "scenarios": chosen, **rows},
    )


def _answer_from_query(request: HttpRequest, name: str) -> tuple[Question, QuestionForm, Answer]:
    """Answer a question whose inputs are all in the query string. Raises Http404 if it cannot."""
    question = get_question_or_404(name)
    form = QuestionForm(question, {}, _query_inputs(request, question))
    try:
        return question, form, services.answer_question(question, form)
    except InputError as error:
        raise Http404 from error


@require_safe
@role_required(Role.VIEWER)
def chart(request: HttpRequest, access: Access, name: str, number: int, width: str) -> HttpResponse:
    charts = _answer_from_query(request, name)[2].charts
    if number >= len(charts):
        raise Http404
    return chart_response(list(charts[number].layers()), width)


@require_safe
@role_required(Role.VIEWER)
def export(request: HttpRequest, access: Access, name: str, kind: str) -> HttpResponse:
    def make() -> HttpResponse:
        question, form, answer = _answer_from_query(request, name)
        return presentation.as_download(
            question, access.population.name, form.cleaned_data, answer, kind
        )

    return in_file_language(kind, make)


@require_safe
def validation(request: HttpRequest) -> HttpResponse:
    """Show each published figure beside the one that is computed from the paper's inputs."""
    figures = services.reproduced_figures()
    papers = []
    for source in dict.fromkeys(figure.source for figure in figures):
        own = [figure for figure in figures if figure.source == source]
        papers.append((source, [f for f in own if not f.agrees], [f for f in own if f.agrees]))
    context = {"papers": papers, "all": len(figures), "agreeing": sum(f.agrees for f in figures)}
    return render(request, "scenarios/validation.html", context)
