"""The time to answer a manager's question from stored draws, beside assessing afresh.

python -m benchmarks.what_if
"""

import time
from functools import partial
from statistics import median

from benchmarks.folders import EXAMPLES, population_of

RUNS = 15
OWN = {"regulation": "+own"}
PAGES = {
    "what if: a regulation": ("what-if/", {"regulation": "restrictive"}),
    "what if: a harvest": ("what-if/", OWN),
    "what if: a harvest, young, objective": ("what-if/", OWN | {"percent_young": 10, "low": 1e5}),
    "its chart": ("what-if/medium.svg", OWN),
    "decision table": ("table/", {}),
    "allocation": ("allocation/", {"autumn": 50_000}),
}


def milliseconds(work, runs=RUNS):
    times = []
    for _ in range(runs):
        start = time.perf_counter()
        work()
        times.append(1000 * (time.perf_counter() - start))
    return f"{median(times):5.0f} ms, at most {max(times):.0f}"


def report(slug):
    population = population_of(EXAMPLES / slug)
    from django.test import Client

    from goosemgmt.accounts.models import User
    from goosemgmt.assessments import services

    client = Client(headers={"Host": "localhost"})
    client.force_login(User.objects.create_superuser(slug))
    record = services.assess(population)

    def ask(path, query):
        assert client.get(f"/assessments/{record.row.pk}/{path}", query).status_code == 200

    print(slug)
    for name, page in PAGES.items():
        ask(*page)  # templates and the chart engine load once in a process
        print(f"  {name:38}{milliseconds(partial(ask, *page))}")
    print(f"  {'baseline: refitting':38}{milliseconds(partial(services.rerun, record), 3)}")


if __name__ == "__main__":
    for example in ("greater-snow-goose", "mid-continent"):
        report(example)
