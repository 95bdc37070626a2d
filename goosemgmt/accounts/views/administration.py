"""The administrator's pages: people and agencies."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.utils.translation import get_language
from django.utils.translation import gettext as _
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST, require_safe

from goosemgmt.accounts import mail, services
from goosemgmt.accounts.forms import AgencyForm, EventFilterForm, UserForm
from goosemgmt.accounts.models import Agency, Event, User
from goosemgmt.accounts.text import describe_event
from goosemgmt.accounts.views import current_user
from goosemgmt.core.pages import form_page, paginate, post_data


@require_safe
def people(request: HttpRequest) -> HttpResponse:
    services.require_administrator(current_user(request))
    context = {
        "people": User.objects.select_related("agency").prefetch_related("memberships__population"),
        "agencies": Agency.objects.all(),
    }
    return render(request, "accounts/people.html", context)


@never_cache
def person(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Edit an account; or, with no `pk`, invite someone."""
    services.require_administrator(current_user(request))
    user = User(language=get_language()) if pk is None else get_object_or_404(User, pk=pk)
    title = str(user) or _("Invite someone")
    form = UserForm(**post_data(request), instance=user)
    if form.is_valid():
        try:
            services.save_user(user, by=current_user(request))
        except ValidationError as error:
            form.add_error(None, error)
        else:
            if pk is None:
                return _link_page(request, user)
            messages.success(request, _("%(name)s was saved.") % {"name": user})
            return redirect("people")
    context = {
        "form": form,
        "title": title,
        "person": user,
        "back": reverse("people"),
        "tokens": user.tokens.select_related("population") if pk else [],
        "submit": None if pk else _("Invite"),
    }
    return render(request, "accounts/person.html", context)


@never_cache
@require_POST
def new_link(request: HttpRequest, pk: int) -> HttpResponse:
    """Send a person a new link for choosing a password, or show it if it cannot be mailed."""
    services.require_administrator(current_user(request))
    return _link_page(request, get_object_or_404(User, pk=pk, is_active=True))


def _link_page(request: HttpRequest, user: User) -> HttpResponse:
    context = {"person": user, **mail.send_password_link(request, user)._asdict()}
    return render(request, "accounts/link.html", context)


@never_cache
@require_safe
def audit_log(request: HttpRequest) -> HttpResponse:
    services.require_administrator(current_user(request))
    form, events = EventFilterForm(request.GET), Event.objects.select_related("user", "by")
    form.is_valid()
    if user := form.cleaned_data.get("user"):
        events = events.filter(Q(user=user) | Q(by=user))
    if kind := form.cleaned_data.get("kind"):
        events = events.filter(kind=kind)
    page = paginate(request, events)
    context = {"form": form, "page": page, "rows": [(e, describe_event(e)) for e in page]}
    return render(request, "accounts/audit.html", context)


def agency(request: HttpRequest, pk: int | None = None) -> HttpResponse:
    """Rename an agency; or, with no `pk`, add one."""
    services.require_administrator(current_user(request))
    row = Agency() if pk is None else get_object_or_404(Agency, pk=pk)
    form = AgencyForm(**post_data(request), instance=row)
    if form.is_valid():
        try:
            services.save_agency(row)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            return redirect("people")
    title = _("Add an agency") if pk is None else _("Rename an agency")
    return form_page(request, form, title, back=reverse("people"))
