"""The page that sets past advice and decisions beside what then happened."""

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from goosemgmt.assessments.labels import build_labels
from goosemgmt.decisions.seasons import season_records
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.models import Role


@require_safe
@role_required(Role.VIEWER)
def by_season(request: HttpRequest, access: Access) -> HttpResponse:
    rows, current_names = [], build_labels(access.population).regulation_names
    for season in season_records(access.population):
        record, decision = season.record, season.decision
        names, survey = record.labels.regulation_names, record.inputs.objective.survey
        recorded = None if decision else season.recorded_regulation
        rows.append(
            {
                "season": season,
                "advised": names[record.advice.recommendation.regulation],
                "adopted": decision and names[decision.regulation],
                "recorded": recorded and (current_names | names)[recorded],
                "forecast_for": names[season.forecast_for],
                "unreported": list(map(record.labels.source, season.unreported)),
                "time": record.labels.when(survey, record.advice.season + 1),
            }
        )
    context = {"access": access, "rows": rows, "assessment": access.population.assessments.first()}
    return render(request, "decisions/by_season.html", context)
