"""Which language a request is answered in, and where a person's choice is kept."""

from collections.abc import Callable

from django.conf import settings
from django.http import HttpRequest, HttpResponse
from django.utils import translation
from django.utils.cache import patch_vary_headers

from goosemgmt.accounts.models import User

_SESSION_KEY = "language"  # in the session of a visitor who used the switch


def middleware(
    get_response: Callable[[HttpRequest], HttpResponse],
) -> Callable[[HttpRequest], HttpResponse]:
    """Activate the user's language; for a visitor or the API, the cookie's or Accept-Language."""

    def in_language(request: HttpRequest) -> HttpResponse:
        language = translation.get_language_from_request(request)
        user = None if request.path.startswith("/api/") else request.user
        if isinstance(user, User):
            language = user.language
        with translation.override(language):
            response = get_response(request)
        # The cookie carries the user's language to the API's downloads, and past signing out.
        cookie = request.COOKIES.get(settings.LANGUAGE_COOKIE_NAME)
        if isinstance(user, User) and cookie != user.language:
            _set_cookie(response, user.language)
        patch_vary_headers(response, ["Accept-Language", "Cookie"])
        response.headers.setdefault("Content-Language", language)
        return response

    return in_language


def _set_cookie(response: HttpResponse, language: str) -> None:
    response.set_cookie(
        settings.LANGUAGE_COOKIE_NAME,
        language,
        max_age=365 * 24 * 3600,
        secure=settings.HTTPS,
        httponly=True,
        samesite="Lax",
    )


def _save_to_account(user: User, language: str) -> None:
    user.language = language
    user.save(update_fields=["language"])


def save_choice(request: HttpRequest, response: HttpResponse, language: str) -> None:
    """Keep a chosen language in the cookie, and in the user's account or the visitor's session."""
    if isinstance(request.user, User):
        _save_to_account(request.user, language)
    else:
        request.session[_SESSION_KEY] = language
    _set_cookie(response, language)


def settle_at_sign_in(request: HttpRequest, user: User) -> None:
    """Give the account a language just chosen as a visitor; or, if it is new, its browser's."""
    if chosen := request.session.pop(_SESSION_KEY, None):
        _save_to_account(user, chosen)
    elif user.last_login is None and user.language == settings.LANGUAGE_CODE:
        _save_to_account(user, translation.get_language())
