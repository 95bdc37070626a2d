"""The home page, as JSON."""

from dataclasses import asdict

from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response

from goosemgmt.accounts.views import current_user
from goosemgmt.core.api import ApiView
from goosemgmt.decisions.status import population_statuses, with_change_stamp
from goosemgmt.populations.access import visible_to

_TAGS = ["decisions"]


class HomeView(ApiView):
    @extend_schema(responses=OpenApiTypes.OBJECT, tags=_TAGS)
    def get(self, request: Request) -> Response:
        """Each of your populations: its advice, the data `owed`, and the `tasks` that await you."""
        user = current_user(request)
        rows = [
            {
                "population": s.access.population.slug,
                "assessment": s.summary.assessment,
                "advice": s.summary.advice,
                "outdated": s.summary.outdated,
                "decision": s.summary.decision,
                "owed": list(map(asdict, s.summary.owed)),
                "tasks": list(map(asdict, s.tasks)),
            }
            for s in population_statuses(user, with_change_stamp(visible_to(user)))
        ]
        return Response({"populations": rows})
