from goosemgmt.assessments.models import Assessment
from goosemgmt.diagnostics.services import store
from tests.goosemgmt.checks import MADE_UP

_PAGE = "/assessments/{advice}/diagnostics/"
PAGES = {
    _PAGE: ("viewer", "viewer"),
    _PAGE + "sources-narrow.svg": ("viewer", None),
    _PAGE + "residuals/0-narrow.svg": ("viewer", None),
}
ROUTES = {"/api/v1" + _PAGE: ("viewer", None)}


def ids(population, people, known):
    for name, result in MADE_UP.items():
        store(Assessment.objects.get(pk=known["advice"]), name, result)
    return {}
