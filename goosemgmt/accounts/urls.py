from django.contrib.auth.views import LogoutView
from django.urls import path

from goosemgmt.accounts import administration, languages, views

urlpatterns = [
    path("sign-in/", views.sign_in, name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("language/", languages.switch, name="language"),
    path("welcome/<str:key>/", views.welcome, name="welcome"),
    path("password/", views.forgotten_password, name="forgotten-password"),
    path("password/<uidb64>/<token>/", views.set_password, name="set-password"),
    path("account/", views.account, name="account"),
    path("account/password/", views.change_password, name="change-password"),
    path("account/tokens/<int:pk>/revoke/", views.revoke_token, name="revoke-token"),
    path("people/", administration.people, name="people"),
    path("people/new/", administration.person, name="invite"),
    path("people/<int:pk>/", administration.person, name="person"),
    path("people/<int:pk>/link/", administration.new_link, name="new-link"),
    path("agencies/new/", administration.agency, name="new-agency"),
    path("agencies/<int:pk>/", administration.agency, name="agency"),
]
