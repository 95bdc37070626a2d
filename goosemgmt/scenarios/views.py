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

_MOST_COMPARED = 6


def get_question_or_404(slug: str) -> Question:
    if slug not in QUESTIONS:
        raise Http404
    return QUESTIONS[slug]


def _typed(request: HttpRequest, question: Question) -> dict[str, str]:
    """A link names the language of its numbers, so that it asks the same of every reader."""
    typed = {one.name: request.GET[one.name] for one in question.inputs if one.name in request.GET}
    language = request.GET.get("typed_in", "")
    if language == translation.get_language() or language not in dict(settings.LANGUAGES):
        return typed
    with translation.override(language):
        form = QuestionForm(question, {}, typed)
        form.full_clean()
    return typed | {n: form.fields[n].prepare_value(v) for n, v in form.cleaned_data.items()}


def _record(request: HttpRequest, access: Access) -> Record | None:
    """The assessment that a link names, so that it means the same later; else the latest."""
    with suppress(ValueError):
        if row := access.population.assessments.filter(pk=int(request.GET.get("from", ""))).first():
            return records.read(row)
    return latest(access.population)


@require_safe
@role_required(Role.VIEWER)
def question_list(request: HttpRequest, access: Access) -> HttpResponse:
    saved = list(access.population.scenarios.select_related("user"))
    groups = [
        (q, own) for q in QUESTIONS.values() if (own := [s for s in saved if s.question == q.slug])
    ]
    context = {"access": access, "questions": QUESTIONS.values(), "groups": groups}
    return render(request, "scenarios/questions.html", context)


@role_required(Role.VIEWER)
def question_page(request: HttpRequest, access: Access, name: str) -> HttpResponse:
    question, record = get_question_or_404(name), _record(request, access)
    starts = services.available_presets(question, record)
    chosen = request.GET.get("start", "")
    start = starts[chosen := chosen if chosen in starts else next(iter(starts))]
    record = record if chosen == services.ASSESSMENT_PRESET else None
    form = QuestionForm(
        question, services.preset_values(question, start), _typed(request, question)
    )
    context: dict[str, Any] = {
        "starts": starts,
        "chosen": chosen,
        "note": start.note,
        "assessment": record and record.row,
        "ordinary": any(isinstance(start.values[one.name], Interval) for one in question.inputs),
        "no_own": services.ASSESSMENT_PRESET not in starts,
        "own_out_of_range": record and any(name not in request.GET for name in form.errors),
    }
    if request.method == "POST":
        try:
            saved = services.save_scenario(
                access, question, form, request.POST.get("name", ""), record
            )
        except InputError as rejection:
            context["name_error"] = next(
                (f.cause for f in rejection.faults if f.column == "name"), ""
            )
        else:
            messages.success(request, _("The scenario was saved."))
            return redirect("scenario", access.population.slug, saved.pk)
    for one in question.inputs:
        if isinstance(estimate := start.values[one.name], Interval):
            limits = _("Assessed: %(limits)s.") % {
                "limits": presentation.format_range(estimate.low, estimate.high, one.unit)
            }
            form.fields[one.name].help_text = f"{one.hint} {limits}"
    return _page(request, access, question, form, context)


def _page(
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
    except InputError as rejection:
        context["faults"] = [
            (form.fields[f.column].label if f.column else "", f.cause) for f in rejection.faults
        ]
    if (scenario := context.get("scenario")) and "answer" in context:
        context["moved"] = services.results_have_changed(scenario, context["answer"])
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
    return _page(request, access, question, QuestionForm(question, scenario.inputs, {}), context)


@require_POST
@role_required(Role.ANALYST)
def delete_scenario(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    get_object_or_404(access.population.scenarios, pk=pk).delete()
    messages.success(request, _("The scenario was deleted."))
    return redirect("questions", access.population.slug)


@require_safe
@role_required(Role.VIEWER)
def compare(request: HttpRequest, access: Access) -> HttpResponse:
    wanted = set(request.GET.getlist("scenario"))
    chosen = [s for s in access.population.scenarios.order_by("pk") if str(s.pk) in wanted]
    if not 2 <= len(chosen) <= _MOST_COMPARED or len({s.question for s in chosen}) > 1:
        messages.warning(
            request,
            _("Tick from 2 to %(most)s scenarios of one question.") % {"most": _MOST_COMPARED},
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


def _linked(request: HttpRequest, name: str) -> tuple[Question, QuestionForm, Answer]:
    """What an address asks, which holds every input."""
    question = get_question_or_404(name)
    form = QuestionForm(question, {}, _typed(request, question))
    try:
        return question, form, services.answer_question(question, form)
    except InputError as rejection:
        raise Http404 from rejection


@require_safe
@role_required(Role.VIEWER)
def chart(request: HttpRequest, access: Access, name: str, number: int, width: str) -> HttpResponse:
    charts = _linked(request, name)[2].charts
    if number >= len(charts):
        raise Http404
    return chart_response(list(charts[number].layers()), width)


@require_safe
@role_required(Role.VIEWER)
def export(request: HttpRequest, access: Access, name: str, kind: str) -> HttpResponse:
    def make() -> HttpResponse:
        question, form, answer = _linked(request, name)
        return presentation.as_download(
            question, access.population.name, form.cleaned_data, answer, kind
        )

    return in_file_language(kind, make)


@require_safe
def validation(request: HttpRequest) -> HttpResponse:
    papers = [
        (source, [f for f in own if not f.agrees], [f for f in own if f.agrees])
        for source in dict.fromkeys(figure.source for figure in services.reproduced_figures())
        if (own := [figure for figure in services.reproduced_figures() if figure.source == source])
    ]
    context = {
        "papers": papers,
        "all": len(services.reproduced_figures()),
        "agreeing": sum(f.agrees for f in services.reproduced_figures()),
    }
    return render(request, "scenarios/validation.html", context)
