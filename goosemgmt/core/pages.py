"""Parts of a view that many pages share."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from typing import Any

from django.core.cache import cache
from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import get_language

from goosemgmt.core.charts import WIDTHS, Spec, render_svg

_THOUSANDS = re.compile(r"^(\d{1,3}),(\d{3})$")


def post_data(request: HttpRequest) -> dict[str, Any]:
    """Return the arguments that bind a form if the request is a POST, and otherwise none."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def query_inputs(request: HttpRequest) -> dict[str, str]:
    """Return the form inputs in a query string, fit to be read in the active language.

    `typed_in` names the language in which they were typed, so that a link with 180,000 in it means
    the same to a French reader.
    """
    inputs = request.GET.dict()
    if inputs.get("typed_in") == "en" != get_language():
        inputs = {name: _THOUSANDS.sub(r"\1 \2", text) for name, text in inputs.items()}
    return inputs


def to_query_inputs(inputs: Mapping[str, Any]) -> dict[str, Any]:
    """Return the inputs with their language, for a link that `query_inputs` will read."""
    return {**inputs, "typed_in": get_language()}


def is_local_path(url: str) -> bool:
    """Return whether a user's `next` address is a path on this site, and so safe to redirect to."""
    return url.startswith("/") and url_has_allowed_host_and_scheme(url, None)


def chart_response(layers: list[Spec], width: str) -> HttpResponse:
    """Return a chart as an SVG response. Raises `Http404` for an unknown width."""
    if width not in WIDTHS:
        raise Http404
    return HttpResponse(render_svg(layers, width), content_type="image/svg+xml")


def cached_chart_response(key: str, width: str, layers: Callable[[], list[Spec]]) -> HttpResponse:
    """Like `chart_response`, but drawn once for each key, width and language.

    `key` must name all else that the chart depends on. `layers` may raise `Http404`.
    """
    if width not in WIDTHS:
        raise Http404
    key = f"{key}:{width}:{get_language()}"
    image = cache.get_or_set(key, lambda: render_svg(layers(), width), timeout=None)
    return HttpResponse(image, content_type="image/svg+xml")


def form_page(request: HttpRequest, form: BaseForm, title: Any, **context: Any) -> HttpResponse:
    """Render a page that holds one form. `core/form.html` lists what else it can show."""
    return render(request, "core/form.html", {"form": form, "title": title, **context})


def paginate(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    """Return the page of `rows` that the request's `page` parameter asks for."""
    return Paginator(rows, size).get_page(request.GET.get("page"))
