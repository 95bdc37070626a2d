"""One evaluation of strategies on one Celery worker and then on two, with PostgreSQL and Redis.

python -m benchmarks.workers [REPLICATES [YEARS]]

It fails unless the answers are the same, and unless an evaluation can be cancelled in mid-run.
"""

import os
import sys
import tempfile
import time
from contextlib import ExitStack
from pathlib import Path

import django

from benchmarks.folders import EXAMPLES
from tests.helpers.servers import environment, postgres_server, redis_server, running, wait_for

# A worker keeps one of its processes for urgent jobs, so each of these simulates in one.
WORKER = ["celery", "--quiet", "-A", "goosemgmt.config.celery", "worker", "-c", "2"]


def compare(stack, home, replicates=200, years=30):
    from goosemgmt.assessments.services import assess
    from goosemgmt.assessments.strategies import services
    from goosemgmt.core.commands import prepare_database
    from goosemgmt.populations.access import Access
    from goosemgmt.populations.models import Population
    from goosemgmt.site.folders.loading import load_folder

    prepare_database()
    population = Population.objects.get(slug=load_folder(EXAMPLES / "greater-snow-goose").slug)
    row, access, results = assess(population).row, Access(population), []

    def latest():
        return services.evaluation_status(row.evaluations.first())

    for workers in (1, 2):
        log = home / f"worker-{workers}.log"
        stack.enter_context(running([*WORKER, "-n", f"worker-{workers}"], log))
        time.sleep(10)  # so that its start is not timed
        start, before = time.perf_counter(), population.jobs.count()
        services.start(access, row, replicates, years)
        wait_for(lambda: latest().status != "running", 3600)
        assert latest().status == "done", latest()
        processes = [job.worker for job in population.jobs.all()[before:]]
        print(
            f"{workers} workers: {time.perf_counter() - start:.0f} s;"
            f" {len(processes)} jobs in {len(set(processes))} processes"
        )
        results.append(services.latest_finished(row))
    assert results[0].row != results[1].row
    assert (results[0].plan, results[0].result) == (results[1].plan, results[1].result)
    print("The answers are the same.")

    services.start(access, row, services.MAX_REPLICATES, services.MAX_YEARS)
    wait_for(lambda: latest().progress, 3600)
    services.cancel(access, row)
    stored = row.evaluations.first().parts.count()
    start = time.perf_counter()
    services.start(access, row, 2, 2)
    wait_for(lambda: latest().status == "done")
    assert row.evaluations.all()[1].parts.count() == stored
    print(
        f"After cancelling a large one, the smallest ended in {time.perf_counter() - start:.0f} s."
    )


if __name__ == "__main__":
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        env = environment(
            home,
            DATABASE_URL=stack.enter_context(postgres_server()).url,
            CELERY_BROKER_URL=stack.enter_context(redis_server()).url,
            DJANGO_SETTINGS_MODULE="goosemgmt.config.settings",
            GOOSEMGMT_LOG_LEVEL="warning",
        )
        os.environ.clear()
        os.environ.update(env)
        django.setup()
        compare(stack, home, *map(int, sys.argv[1:]))
