from goosemgmt.banding import services
from goosemgmt.jobs.services import register_handler

register_handler("banding", services.run_job)
