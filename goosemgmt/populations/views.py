"""Who has which role in a population."""

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils.translation import gettext_lazy as _

from goosemgmt.core.pages import post_data
from goosemgmt.populations.access import Access, role_required
from goosemgmt.populations.forms import RoleForm
from goosemgmt.populations.models import Role
from goosemgmt.populations.services import set_role


@role_required(Role.VIEWER)
def members(request: HttpRequest, access: Access) -> HttpResponse:
    form = RoleForm(**post_data(request), initial={"role": Role.CONTRIBUTOR})
    if form.is_bound:
        access.require(Role.MANAGER)
    if form.is_valid():
        user, role = form.cleaned_data["user"], form.cleaned_data["role"]
        try:
            set_role(access, user, Role(role) if role else None)
        except ValidationError as error:
            form.add_error(None, error)
        else:
            messages.success(request, _("The role of %(name)s was saved.") % {"name": user})
            return redirect("members", access.population.slug)
    rows = access.population.memberships.select_related("user__agency")
    return render(
        request, "populations/members.html", {"access": access, "rows": rows, "form": form}
    )
