"""A person's own account: signing in, passwords and tokens."""

from typing import Any, cast

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import login
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from goosemgmt.accounts import languages, mail, services
from goosemgmt.accounts.forms import ForgottenForm, SignInForm, TokenForm, WelcomeForm
from goosemgmt.accounts.models import User
from goosemgmt.accounts.tokens import issue_token
from goosemgmt.display.pages import form_page, posted


def user_of(request: HttpRequest) -> User:
    """The middleware and DRF have turned away whoever is not signed in."""
    return cast(User, request.user)


class _SignIn(auth.LoginView):
    def form_valid(self, form: Any) -> HttpResponse:
        languages.adopt(self.request, form.get_user())
        return super().form_valid(form)


class _SetPassword(auth.PasswordResetConfirmView):
    def form_valid(self, form: Any) -> HttpResponse:
        languages.adopt(self.request, form.user)
        return super().form_valid(form)


sign_in = _SignIn.as_view(template_name="accounts/sign_in.html", form_class=SignInForm)
set_password = _SetPassword.as_view(
    template_name="accounts/set_password.html",
    post_reset_login=True,
    success_url=reverse_lazy("home"),
)
change_password = auth.PasswordChangeView.as_view(
    template_name="form.html",
    title=gettext_lazy("Change your password"),
    success_url=reverse_lazy("account"),
)


@login_not_required
def welcome(request: HttpRequest, key: str) -> HttpResponse:
    if not services.is_welcome(key):
        raise Http404
    form = WelcomeForm(**posted(request))
    if form.is_valid():
        user = form.instance
        user.username, user.is_superuser = user.email.lower(), True
        user.agency = services.agency_named(form.cleaned_data["agency_name"])
        languages.adopt(request, form.save())
        login(request, user)
        return redirect("home")
    intro = _(
        "This site has no administrator yet. Make your own account; you can then invite others."
    )
    return form_page(request, form, _("Welcome"), intro=intro, submit=_("Make my account"))


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ForgottenForm(**posted(request))
    if sent := form.is_valid():
        for user in User.objects.filter(email__iexact=form.cleaned_data["email"], is_active=True):
            mail.send_link(user, mail.password_link(request, user))
    context = {"form": form, "sent": sent, "sends_mail": settings.SENDS_MAIL}
    return render(request, "accounts/forgotten.html", context)


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    form, secret = TokenForm(**posted(request)), None
    if form.is_valid():
        secret, form = issue_token(user_of(request), form.cleaned_data["name"]), TokenForm()
    return render(request, "accounts/account.html", {"form": form, "secret": secret})


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    get_object_or_404(user_of(request).tokens, pk=pk).delete()
    messages.success(request, _("The token was revoked."))
    return redirect("account")
