"""A decision's public page. It shows what was stored then, and names no person."""

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.assessments import records
from goosemgmt.assessments.context import advice_context
from goosemgmt.assessments.views import advice_chart_response
from goosemgmt.decisions import services, text
from goosemgmt.decisions.models import Decision, Publication
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


@require_POST
@role_required(Role.MANAGER)
def publish(request: HttpRequest, access: Access, pk: int) -> HttpResponse:
    """Publish a decision, or withdraw its public page."""
    decision = get_object_or_404(access.population.decisions, pk=pk)
    if "withdraw" in request.POST:
        services.withdraw(access, decision)
        messages.success(request, _("The public page was withdrawn."))
    else:
        services.publish(access, decision)
        messages.success(request, _("The decision is now public."))
    return redirect("decide", decision.assessment_id)


def get_published_decision_or_404(key: str) -> Decision:
    return get_object_or_404(Publication, key=key, withdrawn_at=None).decision


@login_not_required
@require_safe
def public_page(request: HttpRequest, key: str) -> HttpResponse:
    decision = get_published_decision_or_404(key)
    in_force = services.decisions_in_force(decision.population).get(season=decision.season)
    context = advice_context(records.read(decision.assessment), public=True) | {
        "key": key,
        "decision": decision,
        "decision_text": text.describe_decision(decision),
        "quota_table": text.quota_by_hunt_table(decision),
        "successor": services.current_publication(in_force),
    }
    return render(request, "decisions/public.html", context)


@login_not_required
@require_safe
def public_chart(request: HttpRequest, key: str, name: str, width: str) -> HttpResponse:
    return advice_chart_response(get_published_decision_or_404(key).assessment, name, width)
