"""Parts of a view that many pages share."""

from __future__ import annotations

from typing import Any

from django.core.paginator import Page, Paginator
from django.forms import BaseForm
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render


def posted(request: HttpRequest) -> dict[str, Any]:
    """The arguments that bind a form, if this request submits it."""
    return {"data": request.POST, "files": request.FILES} if request.method == "POST" else {}


def form_page(request: HttpRequest, form: BaseForm, title: Any, **context: Any) -> HttpResponse:
    """A page of one form. `form.html` lists what else it can show."""
    return render(request, "form.html", {"form": form, "title": title, **context})


def paged(request: HttpRequest, rows: Any, size: int = 50) -> Page[Any]:
    return Paginator(rows, size).get_page(request.GET.get("page"))
