from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import ProgressCallback, register_handler


def run_job(job: Job, report: ProgressCallback) -> None:
    # The file readers take 0.3 s to import, which every assessment would otherwise wait for.
    from goosemgmt.monitoring.imports import background

    background.run_job(job, report)


register_handler("import", run_job)
