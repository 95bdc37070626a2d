from django.urls import path
from rest_framework.routers import SimpleRouter

from goosemgmt.accounts import api
from goosemgmt.accounts.views import account, administration, single_sign_on

_router = SimpleRouter()
_router.register("agencies", api.AgencyViewSet)
_router.register("users", api.UserViewSet)

page_patterns = [
    path("sign-in/", account.sign_in, name="sign-in"),
    path("sign-in/oidc/", single_sign_on.begin, name="single-sign-on"),
    path("sign-in/oidc/callback/", single_sign_on.finish, name="single-sign-on-callback"),
    path("sign-out/", account.sign_out, name="sign-out"),
    path("language/", account.switch_language, name="language"),
    path("welcome/<str:key>/", account.welcome, name="welcome"),
    path("password/", account.forgotten_password, name="forgotten-password"),
    path("password/<uidb64>/<token>/", account.set_password, name="set-password"),
    path("account/", account.account, name="account"),
    path("account/password/", account.change_password, name="change-password"),
    path("account/tokens/<int:pk>/revoke/", account.revoke_token, name="revoke-token"),
    path("people/", administration.people, name="people"),
    path("people/new/", administration.person, name="invite"),
    path("people/<int:pk>/", administration.person, name="person"),
    path("people/<int:pk>/link/", administration.new_link, name="new-link"),
    path("audit/", administration.audit_log, name="audit"),
    path("agencies/new/", administration.agency, name="new-agency"),
    path("agencies/<int:pk>/", administration.agency, name="agency"),
]
api_patterns = [*_router.urls, path("audit/", api.AuditLog.as_view(), name="audit")]
