from django.urls import path

from goosemgmt.core.routes import POPULATION
from goosemgmt.jobs import api, groups, views

page_patterns = [
    path(POPULATION + "jobs/", views.population_jobs, name="population-jobs"),
    path("jobs/", views.all_jobs, name="all-jobs"),
    path("jobs/<int:pk>/progress/", views.progress, name="job-progress"),
    path("jobs/<int:pk>/retry/", views.apply_action, {"action": groups.retry}, name="retry-job"),
    path("jobs/<int:pk>/cancel/", views.apply_action, {"action": groups.cancel}, name="cancel-job"),
    path("jobs/mail/", views.undelivered_mail, name="undelivered-mail"),
    path("jobs/mail/resend/", views.resend_mail, name="resend-all-mail"),
    path("jobs/mail/<int:pk>/resend/", views.resend_mail, name="resend-mail"),
    path("jobs/mail/<int:pk>/discard/", views.discard_mail, name="discard-mail"),
    path("health/", views.healthy, name="health"),
    path("health/<slug:name>/", views.healthy, name="health-check"),
]
api_patterns = [
    path("jobs/", api.Jobs.as_view(), name="jobs"),
    path("jobs/<int:pk>/", api.JobStatus.as_view(), name="job"),
    path("jobs/<int:pk>/retry/", api.Retry.as_view(), name="retry-job"),
    path("jobs/<int:pk>/cancel/", api.Cancel.as_view(), name="cancel-job"),
    path("mail/", api.UndeliveredMail.as_view(), name="undelivered-mail"),
    path("mail/<int:pk>/", api.DiscardMail.as_view(), name="discard-mail"),
    path("mail/<int:pk>/resend/", api.ResendMail.as_view(), name="resend-mail"),
    path("health/", api.Health.as_view(), name="health"),
]
