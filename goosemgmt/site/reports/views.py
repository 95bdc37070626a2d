"""The report of a published decision."""

from django.contrib.auth.decorators import login_not_required
from django.core.cache import cache
from django.http import HttpRequest, HttpResponse
from django.utils.translation import get_language
from django.views.decorators.http import require_safe

from goosemgmt.assessments import records
from goosemgmt.decisions.views.public import get_published_decision_or_404
from goosemgmt.monitoring.downloads import attachment
from goosemgmt.site.reports import pdf
from goosemgmt.site.reports.heading import file_stem

_CACHE_SECONDS = 600  # anyone may ask for a report, and it is slow to make


@login_not_required
@require_safe
def public_report(request: HttpRequest, key: str) -> HttpResponse:
    decision = get_published_decision_or_404(key)
    record = records.read(decision.assessment)
    cache_key = f"report:{key}:{decision.in_force}:{get_language()}"
    content = cache.get_or_set(
        cache_key, lambda: pdf.build_pdf(record, published=decision), _CACHE_SECONDS
    )
    return attachment(content or b"", f"{file_stem(record)}.pdf", "pdf")
