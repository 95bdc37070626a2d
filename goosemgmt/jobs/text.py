"""What pages call each kind of job, stage, status and health check."""

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

KINDS = {
    "assessment": _("Assessment"),
    "calendar": _("A date in the calendar"),
    "import": _("Import of a large file"),
    "band-files": _("Check of band records"),
    "mail": _("Mail"),
    "banding": _("Analysis of the bands"),
    "bridges": _("Why the advice changed"),
    "diagnostics": _("Checks of an assessment"),
    "strategies": _("Comparison of strategies"),
    "folder": _("Load of a whole population"),
}
STAGES = {
    "": _("Waiting to start"),
    "reading": _("Reading the data"),
    "fitting": _("Fitting the population model"),
    "projecting": _("Projecting each regulation"),
    "storing": _("Storing the advice"),
    "bridging": _("Refitting, one change at a time"),
    "diagnosing": _("Checking the assessment"),
    "simulating": _("Simulating years of management"),
    "mailing": _("Sending mail"),
    "opening": _("Opening the file"),
    "rows": _("Reading its rows"),
    "comparing": _("Comparing them with the stored data"),
    "finishing": _("Preparing the preview"),
    "importing": _("Storing the values"),
    "checking": _("Checking the records"),
    "models": _("Comparing models of the recoveries"),
    "causes": _("Separating hunting from other causes of death"),
    "saving": _("Saving the data"),
}
STATUSES = {
    "queued": pgettext_lazy("job", "Waiting"),
    "running": pgettext_lazy("job", "Running"),
    "done": pgettext_lazy("job", "Done"),
    "failed": pgettext_lazy("job", "Failed"),
    "cancelled": pgettext_lazy("job", "Cancelled"),
}
FILTERS = {
    "": pgettext_lazy("jobs", "All"),
    "active": pgettext_lazy("jobs", "Under way"),
    "failed": pgettext_lazy("jobs", "Failed"),
}
CHECKS = {
    "database": _("Database"),
    "broker": _("Message broker"),
    "worker": _("Worker"),
    "scheduler": _("Scheduler"),
    "calendars": _("Calendars"),
    "mail": _("Mail"),
}
