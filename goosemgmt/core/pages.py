"""Parts of a view that many pages share."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import get_language

from goosemgmt.core.charts import WIDTHS, Spec, render_svg

_THOUSANDS = re.compile(r"^(\d{1,3}),(\d{3})$")


def post_data(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form, if this request submits it."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def query_inputs(request: HttpRequest) -> dict[str, str]:
    """An address's inputs. It names their language, so that 180,000 means the same in French."""
    typed = request.GET.dict()
    if typed.get("typed_in") == "en" != get_language():
        typed = {name: _THOUSANDS.sub(r"\1 \2", text) for name, text in typed.items()}
    return typed


def to_query_inputs(typed: Mapping[str, Any]) -> dict[str, Any]:
    """What `query_inputs` reads back."""
    return {**typed, "typed_in": get_language()}


def is_local_path(url: str) -> bool:
    """Return whether a user's `next` address is a path on this site, and so safe to redirect to."""
    return url.startswith("/") and url_has_allowed_host_and_scheme(url, None)


def chart_response(layers: list[Spec], width: str) -> HttpResponse:
    if width not in WIDTHS:
        raise Http404
    return HttpResponse(render_svg(layers, width), content_type="image/svg+xml")


def form_page(request: HttpRequest, form: BaseForm, title: Any, **context: Any) -> HttpResponse:
    """A page of one form. `core/form.html` lists what else it can show."""
    return render(request, "core/form.html", {"form": form, "title": title, **context})


def paginate(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
