"""A person's own account: signing in, language, passwords and tokens."""

from typing import Any

from django.conf import settings
from django.contrib import messages
from django.contrib.auth import logout
from django.contrib.auth import views as auth
from django.contrib.auth.decorators import login_not_required
from django.http import (
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseBadRequest,
    HttpResponseRedirect,
)
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse_lazy
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_POST

from goosemgmt.accounts import audit, languages, mail, services, throttling, tokens
from goosemgmt.accounts.forms import (
    ChangePasswordForm,
    ForgottenPasswordForm,
    SignInForm,
    TokenForm,
    WelcomeForm,
)
from goosemgmt.accounts.models import Event, Token, User
from goosemgmt.accounts.views import complete_sign_in, current_user
from goosemgmt.core.pages import form_page, is_local_path, post_data


class _SignIn(auth.LoginView):
    def get_context_data(self, **more: Any) -> dict[str, Any]:
        return super().get_context_data(provider=settings.SINGLE_SIGN_ON.get("name"), **more)

    def form_valid(self, form: Any) -> HttpResponse:
        complete_sign_in(self.request, form.get_user(), "password")
        return redirect(self.get_success_url())

    def form_invalid(self, form: Any) -> HttpResponse:
        response = super().form_invalid(form)
        if form.has_error("__all__", "throttled"):
            response.status_code = 429
        return response


class _SetPassword(auth.PasswordResetConfirmView):
    def form_valid(self, form: Any) -> HttpResponse:
        response = super().form_valid(form)
        audit.record(Event.Kind.PASSWORD_SET, form.user, form.user)
        complete_sign_in(self.request, form.user, "link")
        return response


class _ChangePassword(auth.PasswordChangeView):
    def form_valid(self, form: Any) -> HttpResponse:
        audit.record(Event.Kind.PASSWORD_SET, form.user, form.user)
        return super().form_valid(form)


sign_in = _SignIn.as_view(template_name="accounts/sign_in.html", form_class=SignInForm)
set_password = _SetPassword.as_view(
    template_name="accounts/set_password.html", success_url=reverse_lazy("home")
)
change_password = _ChangePassword.as_view(
    form_class=ChangePasswordForm,
    template_name="core/form.html",
    title=gettext_lazy("Change your password"),
    success_url=reverse_lazy("account"),
)


@require_POST
def sign_out(request: HttpRequest) -> HttpResponse:
    audit.record(Event.Kind.SIGNED_OUT, current_user(request), current_user(request))
    logout(request)
    return redirect("sign-in")


@login_not_required
@require_POST
def switch_language(request: HttpRequest) -> HttpResponse:
    language, back = request.POST.get("language", ""), request.POST.get("next", "")
    if language not in dict(settings.LANGUAGES):
        return HttpResponseBadRequest()
    response = HttpResponseRedirect(back if is_local_path(back) else "/")
    languages.save_choice(request, response, language)
    return response


@login_not_required
def welcome(request: HttpRequest, key: str) -> HttpResponse:
    """Make the first administrator, by the link that `goosemgmt serve` prints."""
    if not services.is_valid_welcome_key(key):
        raise Http404
    form = WelcomeForm(**post_data(request))
    if form.is_valid():
        user = form.instance
        user.username, user.is_superuser = user.email.lower(), True
        user.agency = services.get_or_create_agency(form.cleaned_data["agency_name"])
        audit.record_account_change(form.save(), None, by=user)
        complete_sign_in(request, user, "link")
        return redirect("home")
    intro = _(
        "This site has no administrator yet. Make your own account; you can then invite others."
    )
    return form_page(request, form, _("Welcome"), intro=intro, submit=_("Make my account"))


@login_not_required
def forgotten_password(request: HttpRequest) -> HttpResponse:
    form = ForgottenPasswordForm(**post_data(request))
    refusal = None
    if sent := form.is_valid() and settings.SENDS_MAIL:
        email = form.cleaned_data["email"]
        if not (refusal := throttling.throttle_password_link(email)):
            for user in User.objects.filter(email__iexact=email, is_active=True):
                mail.send_password_link(request, user)
    context = {"form": form, "sent": sent, "refusal": refusal, "sends_mail": settings.SENDS_MAIL}
    return render(request, "accounts/forgotten.html", context, status=429 if refusal else 200)


@never_cache
def account(request: HttpRequest) -> HttpResponse:
    user = current_user(request)
    form, secret = TokenForm(user, **post_data(request)), None
    if form.is_valid():
        secret = tokens.issue_token(user, form.cleaned_data["name"], **form.scope())
        form = TokenForm(user)
    context = {"form": form, "secret": secret, "tokens": user.tokens.select_related("population")}
    return render(request, "accounts/account.html", context)


@require_POST
def revoke_token(request: HttpRequest, pk: int) -> HttpResponse:
    user = current_user(request)
    token = get_object_or_404(Token if user.administers else user.tokens, pk=pk)
    tokens.revoke_token(token, by=user)
    messages.success(request, _("The token was revoked."))
    return redirect("account") if token.user == user else redirect("person", token.user_id)
