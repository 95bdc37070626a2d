from django.urls import path

from goosemgmt.jobs import api as routes
from goosemgmt.jobs import views, wholes

pages = [
    path("populations/<slug:slug>/jobs/", views.population_jobs, name="population-jobs"),
    path("jobs/", views.all_jobs, name="all-jobs"),
    path("jobs/<int:pk>/retry/", views.steer, {"act": wholes.retry}, name="retry-job"),
    path("jobs/<int:pk>/cancel/", views.steer, {"act": wholes.cancel}, name="cancel-job"),
    path("health/", views.healthy, name="health"),
    path("health/<slug:name>/", views.healthy, name="health-check"),
]
api = [
    path("jobs/", routes.Jobs.as_view(), name="jobs"),
    path("jobs/<int:pk>/retry/", routes.Retry.as_view(), name="retry-job"),
    path("jobs/<int:pk>/cancel/", routes.Cancel.as_view(), name="cancel-job"),
    path("health/", routes.Health.as_view(), name="health"),
]
