from goosemgmt.jobs.services import register_handler
from goosemgmt.site.folders import uploads

register_handler("folder", uploads.run_job)
