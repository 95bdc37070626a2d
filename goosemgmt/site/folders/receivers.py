from goosemgmt.jobs.services import register_handler
from goosemgmt.site.folders import uploads

register_handler(uploads.JOB_KIND, uploads.run_job)
