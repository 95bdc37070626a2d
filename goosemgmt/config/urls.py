from django.contrib.auth.views import LoginView, LogoutView
from django.urls import include, path
from rest_framework.routers import DefaultRouter

from goosemgmt.assessments import views
from goosemgmt.assessments.api import AssessmentViewSet
from goosemgmt.populations.api import PopulationViewSet

api = DefaultRouter()
api.include_format_suffixes = False
api.register("populations", PopulationViewSet)
api.register("assessments", AssessmentViewSet)

urlpatterns = [
    path("", views.home, name="home"),
    path("sign-in/", LoginView.as_view(template_name="accounts/sign_in.html"), name="sign-in"),
    path("sign-out/", LogoutView.as_view(), name="sign-out"),
    path("populations/<slug:slug>/", views.latest_advice, name="population"),
    path("populations/<slug:slug>/assess/", views.assess_now, name="assess-now"),
    path("jobs/<int:pk>/progress/", views.job_progress, name="job-progress"),
    path("assessments/<int:pk>/", views.stored_advice, name="assessment"),
    path("assessments/<int:pk>/<slug:name>-<slug:width>.svg", views.chart, name="chart"),
    path("api/v1/", include((api.urls, "api"))),
]
