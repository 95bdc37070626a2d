from django.utils import timezone

from tests.goosemgmt.conftest import PAGE

PAGES = {
    PAGE + "jobs/": ("viewer", None),
    "/jobs/": ("admin", None),
    "/jobs/{job}/retry/": (None, "analyst"),
    "/jobs/{job}/cancel/": (None, "analyst"),
    "/jobs/mail/": ("admin", None),
    "/jobs/mail/resend/": (None, "admin"),
    "/jobs/mail/{letter}/resend/": (None, "admin"),
    "/jobs/mail/{letter}/discard/": (None, "admin"),
    "/health/": ("visitor", None),
    "/health/database/": ("visitor", None),
}
ROUTES = {
    "/api/v1/jobs/": ("outsider", None),
    "/api/v1/jobs/{job}/retry/": (None, "analyst"),
    "/api/v1/jobs/{job}/cancel/": (None, "analyst"),
    "/api/v1/mail/": ("admin", None),
    "/api/v1/mail/{letter}/": (None, "admin"),
    "/api/v1/mail/{letter}/resend/": (None, "admin"),
    "/api/v1/health/": ("admin", None),
}


def ids(population, people, known):
    refused = {"address": "owner@example.org", "error": "550 5.1.1 No such user"}
    letter = population.letters.create(
        user=people["owner"], subject=population.name, failed_at=timezone.now(), **refused
    )
    return {"letter": letter.pk}
