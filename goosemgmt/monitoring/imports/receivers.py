from goosemgmt.jobs.services import register_handler
from goosemgmt.monitoring.imports import background

register_handler(background.JOB_KIND, background.run_job)
