"""The page on which advice is reviewed and decided."""

from typing import Any

from django.contrib import messages
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext as _

from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.context import describe_changes_since, heading_context
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.views import get_assessment_or_404
from goosemgmt.decisions import services, text
from goosemgmt.decisions.forms import AdoptForm, NoteForm
from goosemgmt.decisions.models import Note
from goosemgmt.monitoring.forms import showing_errors
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Role


def decide(request: HttpRequest, pk: int) -> HttpResponse:
    access, record = get_assessment_or_404(request, pk)
    action = request.POST.get("action", "")
    note = NoteForm(request.POST if action in Note.Kind.values else None)
    adoption = AdoptForm(record, data=request.POST if action == "adopt" else None)
    form = adoption if adoption.is_bound else note
    if adoption.is_bound:
        access.require(Role.MANAGER)
    if form.is_valid():
        with showing_errors(form):
            messages.success(request, _submit(request, access, record, form))
            return redirect("decide", pk)
    current = assessments.current_inputs_for(record)
    context = heading_context(access, record, current) | _review_context(access, record, current)
    context |= {"note": note, "adoption": adoption, "form": form}
    return render(request, "decisions/decide.html", context)


def _submit(
    request: HttpRequest, access: Access, record: Record, form: AdoptForm | NoteForm
) -> str:
    """Store the note or the decision, and return the message that confirms it."""
    if isinstance(form, AdoptForm):
        seen = request.POST.get("supersedes", "")
        supersedes = int(seen) if seen.isdecimal() and len(seen) < 18 else None
        services.adopt(access, record, supersedes=supersedes, **form.arguments())
        return _("The decision is recorded, and is now in force.")
    kind = Note.Kind(request.POST["action"])
    services.add_note(access, record.row, kind, form.cleaned_data["text"])
    return {
        Note.Kind.FORWARD: _("The advice is now before the managers."),
        Note.Kind.COMMENT: _("Your comment was added."),
        Note.Kind.SENT_BACK: _("The advice was sent back."),
    }[kind]


def _review_context(
    access: Access, record: Record, current: assessments.InputsAndLabels
) -> dict[str, Any]:
    population, row = access.population, record.row
    labels = current[1].with_sources_of(record.labels)
    decisions = list(
        services.with_details(population.decisions.filter(season=row.season)).prefetch_related(
            "assessment"
        )
    )
    return {
        "sentence": describe_advice(record),
        "stage": services.review_stage(row),
        "notes": row.notes.all(),
        "changed_since": describe_changes_since(record, current),
        "newer": population.assessments.filter(season=row.season, pk__gt=row.pk).first(),
        "in_force": decisions[0] if decisions else None,
        "decisions": [
            {
                "decision": decision,
                "text": text.describe_decision(decision),
                "quota_table": text.quota_by_hunt_table(decision),
                "acknowledged": text.describe_acknowledged_changes(decision, labels),
                "publication": services.current_publication(decision),
            }
            for decision in decisions
        ],
    }
