from goosemgmt.banding import services
from goosemgmt.banding.records.services import ANALYSIS_JOB
from goosemgmt.jobs.services import register_handler

register_handler(ANALYSIS_JOB, services.run_job)
