from tests.goosemgmt.conftest import PAGE

PAGES = {
    PAGE + "jobs/": ("viewer", None),
    "/jobs/": ("admin", None),
    "/jobs/{job}/retry/": (None, "analyst"),
    "/jobs/{job}/cancel/": (None, "analyst"),
    "/health/": ("visitor", None),
    "/health/database/": ("visitor", None),
}
ROUTES = {
    "/api/v1/jobs/": ("outsider", None),
    "/api/v1/jobs/{job}/retry/": (None, "analyst"),
    "/api/v1/jobs/{job}/cancel/": (None, "analyst"),
    "/api/v1/health/": ("admin", None),
}
