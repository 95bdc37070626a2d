"""Django's settings. Those that an operator may set are in docs/reference/settings.md."""

import os
from importlib.resources import files
from pathlib import Path

from goosemgmt.config import environment, security
from goosemgmt.config.jobs_and_logging import *  # noqa: F403
from goosemgmt.config.security import *  # noqa: F403
from goosemgmt.core import addresses

PACKAGE = Path(__file__).resolve().parent.parent
if (PACKAGE / "templates").is_dir():  # a wheel carries these inside the package
    TEMPLATE_ROOT, MANUAL_ROOT = PACKAGE / "templates", PACKAGE / "manual"
else:
    TEMPLATE_ROOT, MANUAL_ROOT = PACKAGE.parent / "templates", PACKAGE.parent / "build/manual"
HOME = environment.home()

DEBUG = False
LISTEN_HOST = os.environ.get("GOOSEMGMT_HOST") or "127.0.0.1"
LISTEN_PORT = environment.positive_int("GOOSEMGMT_PORT", 8000)

DATABASES = {"default": environment.database(HOME)}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"
CACHES = {  # mostly charts: some ten for each of 200 populations
    "default": {
        "BACKEND": "django.core.cache.backends.locmem.LocMemCache",
        "OPTIONS": {"MAX_ENTRIES": 2000},
    }
}

INSTALLED_APPS = [
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django_htmx",
    "drf_spectacular",
    "drf_spectacular_sidecar",
    "goosemgmt.core",
    "goosemgmt.accounts",
    "goosemgmt.populations",
    "goosemgmt.jobs",
    "goosemgmt.monitoring",
    "goosemgmt.monitoring.setups",
    "goosemgmt.monitoring.imports",
    "goosemgmt.monitoring.history",
    "goosemgmt.banding.records",
    "goosemgmt.banding",
    "goosemgmt.assessments",
    "goosemgmt.assessments.reviews",
    "goosemgmt.assessments.diagnostics",
    "goosemgmt.assessments.strategies",
    "goosemgmt.decisions",
    "goosemgmt.decisions.calendars",
    "goosemgmt.scenarios",
    "goosemgmt.site.folders",
    "goosemgmt.site.reports",
    "goosemgmt.site.backups",
    "goosemgmt.site.examples",
    "goosemgmt.site",
]
MIDDLEWARE = [
    "goosemgmt.config.error_responses.middleware",
    "django.middleware.security.SecurityMiddleware",
    "csp.middleware.CSPMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "goosemgmt.accounts.client_ip.middleware",
    "goosemgmt.config.error_responses.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "goosemgmt.accounts.languages.middleware",
    "django.contrib.auth.middleware.LoginRequiredMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
]
ROOT_URLCONF = "goosemgmt.config.urls"
TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        "DIRS": [TEMPLATE_ROOT],
        "APP_DIRS": True,
        "OPTIONS": {
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
            ],
            "builtins": ["goosemgmt.core.templatetags.builtins"],
        },
    }
]
STATIC_URL = "/static/"
STATICFILES_DIRS = [PACKAGE / "static", ("manual", MANUAL_ROOT)]
WHITENOISE_USE_FINDERS = True  # served from the installed package, so there is nothing to collect

AUTH_USER_MODEL = "accounts.User"
LOGIN_URL = "sign-in"
LOGIN_REDIRECT_URL = "home"
AUTH_PASSWORD_VALIDATORS = [
    {
        "NAME": "django.contrib.auth.password_validation.MinimumLengthValidator",
        "OPTIONS": {"min_length": 10},
    },
    {"NAME": "django.contrib.auth.password_validation.CommonPasswordValidator"},
]

_MAIL = environment.mail()
globals().update(_MAIL)
SENDS_MAIL = bool(_MAIL)
EMAIL_TIMEOUT = 15
SITE_URL = security.PUBLIC_URL or addresses.default_site_url(
    LISTEN_HOST, LISTEN_PORT, https=security.HTTPS
)

MESSAGE_STORAGE = "django.contrib.messages.storage.session.SessionStorage"
DATA_UPLOAD_MAX_MEMORY_SIZE = 10_000_000  # a request without its files: 10,000 rows of JSON
DATA_UPLOAD_MAX_NUMBER_FIELDS = 20_000  # a grid sends up to nine for each row

LANGUAGE_CODE = "en"
LANGUAGES = [("en", "English"), ("fr", "Français")]
# DRF is not an installed app, so Django would not find the French of its refusals.
LOCALE_PATHS = [PACKAGE / "locale", Path(str(files("rest_framework") / "locale"))]
TIME_ZONE = "UTC"
USE_TZ = True

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "goosemgmt.accounts.tokens.BearerAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["rest_framework.permissions.IsAuthenticated"],
    "DEFAULT_THROTTLE_CLASSES": ["goosemgmt.accounts.throttling.ApiThrottle"],
    "DEFAULT_PARSER_CLASSES": [
        "goosemgmt.config.parsers.JSONParser",
        "goosemgmt.config.parsers.FormParser",
        "goosemgmt.config.parsers.MultiPartParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_SCHEMA_CLASS": "drf_spectacular.openapi.AutoSchema",
    "EXCEPTION_HANDLER": "goosemgmt.config.api_errors.handle",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "goosemgmt",
    "VERSION": "1",
    "DESCRIPTION": (
        "Make a token on your account's page, and send it as `Authorization: Bearer TOKEN`. Every"
        " refusal has `detail`, and `errors`: a list of `row`, `field` and `message`."
    ),
    "OAS_VERSION": "3.1.0",
    "POSTPROCESSING_HOOKS": [
        "drf_spectacular.hooks.postprocess_schema_enum_id_removal",  # and enums stay inline
        "goosemgmt.config.api_schema.add_error_responses",
        "goosemgmt.config.api_schema.drop_titles",
        "goosemgmt.config.api_schema.spell_out_nulls",
    ],
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "COMPONENT_SPLIT_REQUEST": True,
    "ENUM_GENERATE_CHOICE_DESCRIPTION": False,
    "SERVE_INCLUDE_SCHEMA": False,
    "SERVE_PERMISSIONS": ["rest_framework.permissions.IsAuthenticated"],
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": f"{STATIC_URL}icon.svg",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
}
