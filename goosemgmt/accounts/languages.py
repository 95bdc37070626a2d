"""Which language a request is answered in, and the switch that changes it."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

from goosemgmt.accounts.models import User

_CHOSEN = "language"  # in the session of a visitor who used the switch


def middleware(
    answer: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """A page follows its user; a visitor and the API follow the cookie, then Accept-Language."""

    def in_language(request: HttpRequest) -> HttpResponse:
        language = translation.get_language_from_request(request)
        user = None if request.path.startswith("/api/") else request.user
        if isinstance(user, User):
            language = user.language
        with translation.override(language):
            response = answer(request)
        # The cookie carries the user's language to the API's downloads, and past signing out.
        cookie = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        if isinstance(user, User) and cookie != user.language:
            _remember(response, user.language)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        response.headers.setdefault("Content-Language", language)
        return response

    return in_language


def _remember(response: HttpResponse, language: str) -> None:
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=365 * 24 * 3600,
        secure=settings.HTTPS,
        httponly=True,
        samesite="Lax",
    )


def _keep(user: User, language: str) -> None:
    user.language = language
    user.save(update_fields=["language"])


def save_choice(request: HttpRequest, response: HttpResponse, language: str) -> None:
    """Keep a chosen language in the cookie, and in the user's account or the visitor's session."""
    if isinstance(request.user, User):
        _keep(request.user, language)
    else:
        request.session[_CHOSEN] = language
    _remember(response, language)


def settle_at_sign_in(request: HttpRequest, user: User) -> None:
    """Before signing in: keep a choice just made, or let a new account follow its browser."""
    if chosen := request.session.pop(_CHOSEN, None):
        _keep(user, chosen)
    elif user.last_login is None and user.language == settings.LANGUAGE_CODE:
        _keep(user, translation.get_language())
