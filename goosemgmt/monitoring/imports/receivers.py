from goosemgmt.jobs.services import register_handler
from goosemgmt.monitoring.imports import background

register_handler("import", background.run_job)
