from django.urls import path

from goosemgmt.jobs import api as routes
from goosemgmt.jobs import views, wholes

pages = [
    path("populations/<slug:slug>/jobs/", views.population_jobs, name="population-jobs"),
    path("jobs/", views.all_jobs, name="all-jobs"),
    path("jobs/<int:pk>/retry/", views.steer, {"act": wholes.retry}, name="retry-job"),
    path("jobs/<int:pk>/cancel/", views.steer, {"act": wholes.cancel}, name="cancel-job"),
    path("jobs/mail/", views.undelivered_mail, name="undelivered-mail"),
    path("jobs/mail/resend/", views.resend_mail, name="resend-all-mail"),
    path("jobs/mail/<int:pk>/resend/", views.resend_mail, name="resend-mail"),
    path("jobs/mail/<int:pk>/discard/", views.discard_mail, name="discard-mail"),
    path("health/", views.healthy, name="health"),
    path("health/<slug:name>/", views.healthy, name="health-check"),
]
api = [
    path("jobs/", routes.Jobs.as_view(), name="jobs"),
    path("jobs/<int:pk>/retry/", routes.Retry.as_view(), name="retry-job"),
    path("jobs/<int:pk>/cancel/", routes.Cancel.as_view(), name="cancel-job"),
    path("mail/", routes.UndeliveredMail.as_view(), name="undelivered-mail"),
    path("mail/<int:pk>/", routes.DiscardMail.as_view(), name="discard-mail"),
    path("mail/<int:pk>/resend/", routes.ResendMail.as_view(), name="resend-mail"),
    path("health/", routes.Health.as_view(), name="health"),
]
