"""Many populations and many users, on a PostgreSQL and a Redis that this starts on loopback.

python -m benchmarks.scale pages      how long users wait for pages, and the queries behind each
python -m benchmarks.scale workers    reassessing every population on one worker, and on two

To save time, `pages` fits four sets of data and gives each to a quarter of its 200 populations, and
`workers` takes 60 populations; `--populations 200` takes them all. Both leave out the diagnostics
and strategies that follow an assessment.
"""

import argparse
import itertools
import os
import random
import re
import tempfile
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from html import unescape
from pathlib import Path

import django
import numpy as np
import requests

from tests.helpers import servers

_FITTED = 4  # the page test's populations share this many sets of data, each fitted once
_IMAGES = re.compile(r'<img [^>]*?src="(/(?!static/)[^"]+)"')
_IN_SIGHT = 3  # the rest of the home page's charts load as the user scrolls


def _arguments():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("half", choices=["pages", "workers"])
    parser.add_argument("--populations", type=int, help="200 for pages, and 60 for workers")
    parser.add_argument("--seasons", type=int, default=60)
    parser.add_argument("--users", type=int, default=20)
    parser.add_argument("--servers", type=int, default=1, help="web servers, which share the users")
    parser.add_argument("--seconds", type=float, default=120, help="for which the users browse")
    parser.add_argument("--think", type=float, default=5, help="mean seconds between pages")
    size = parser.parse_args()
    size.populations = size.populations or {"pages": 200, "workers": 60}[size.half]
    return size


def _site(size):
    """Fill the site, and return each user's account and populations.

    The first user is an administrator, who sees them all.
    """
    from goosemgmt.accounts.models import User
    from goosemgmt.accounts.services import get_or_create_agency
    from goosemgmt.assessments.services import assess
    from tests.helpers import crowd

    worlds = list(itertools.islice(crowd.worlds(size.seasons), _FITTED))
    fitted, populations = [], []
    for number in range(size.populations):
        populations.append(population := crowd.stored(worlds[number % _FITTED], number))
        if number < _FITTED:
            fitted.append(record := assess(population))
        else:
            record = crowd.copied(fitted[number % _FITTED], population)
        if number % 3 == 0:
            crowd.decide(record)
    people = []
    for number in range(size.users):
        user = User.objects.create(
            username=f"user-{number}",
            agency=get_or_create_agency(crowd.AGENCY),
            is_superuser=not number,
        )
        own = populations[number % len(populations) :: size.users] if number else populations
        for population in own if number else ():
            population.memberships.create(user=user, role="analyst")
        people.append((user, [crowd.pages(population) for population in own]))
    return people


def _client(user):
    from django.test import Client

    client = Client(headers={"Host": "localhost"})
    client.force_login(user)
    return client


class _Visitor:
    """One user's browser: it asks for a page, then for the charts that are in sight."""

    def __init__(self, address, user, pages):
        self.address, self.pages, self.random = address, pages, random.Random(user.pk)
        self.session, self.times, self.errors = requests.Session(), defaultdict(list), []
        self.session.trust_env = False
        self.session.cookies.update({n: c.value for n, c in _client(user).cookies.items()})

    def get(self, kind, path):
        start, text = time.perf_counter(), ""
        try:
            response = self.session.get(self.address + path, timeout=30, allow_redirects=False)
            text = response.text
            if response.status_code != 200:
                self.errors.append(f"{path}: {response.status_code}")
        except requests.RequestException as error:
            self.errors.append(f"{path}: {error}")
        self.times[kind].append(1000 * (time.perf_counter() - start))
        return text

    def visit(self, kind, path):
        for image in _IMAGES.findall(self.get(kind, path))[:_IN_SIGHT]:
            self.get("charts", unescape(image))

    def browse(self, seconds, think):
        end = time.monotonic() + seconds
        pause = think * self.random.random()
        while time.monotonic() + pause < end:
            time.sleep(pause)
            self.visit(*self.random.choice(list(self.random.choice(self.pages).items())))
            pause = think * self.random.uniform(0.5, 1.5)


def _cost(client, path):
    """Return the queries and the CPU milliseconds of a page's second request, made alone."""
    from django.db import connection
    from django.test.utils import CaptureQueriesContext

    client.get(path)
    with CaptureQueriesContext(connection) as queries:
        start = time.process_time()
        client.get(path)
        return len(queries), 1000 * (time.process_time() - start)


def _taken(visitors):
    times = defaultdict(list)
    for visitor in visitors:
        for kind in list(visitor.times):
            times[kind] += visitor.times.pop(kind)
    return times


def pages(size, env, folder):
    from django.db import connection

    people, addresses = _site(size), []
    connection.cursor().execute("ANALYZE")
    with ExitStack() as stack:
        for _ in range(size.servers):
            port = servers.free_port()
            command = ["goosemgmt", "serve", "--port", str(port)]
            stack.enter_context(servers.running(command, folder / f"{port}.log", env=env))
            servers.wait_for(partial(servers.listening, port))
            addresses.append(f"http://127.0.0.1:{port}")
        shared = zip(itertools.cycle(addresses), people)
        visitors = [_Visitor(address, *person) for address, person in shared]
        for visitor in visitors[-size.servers :]:  # each server imports its code
            for kind, path in visitor.pages[0].items():
                visitor.visit(kind, path)
        _taken(visitors)
        for visitor in visitors:
            visitor.get("home", "/")
        first = _taken(visitors)["home"]
        with ThreadPoolExecutor(size.users) as pool:
            list(pool.map(lambda visitor: visitor.browse(size.seconds, size.think), visitors))
    times, errors = _taken(visitors), [error for visitor in visitors for error in visitor.errors]
    charts, every = times.pop("charts", [np.nan]), np.concatenate(list(times.values()))

    print(
        f"{size.users} users for {size.seconds:g} s, each pausing {size.think / 2:g} to"
        f" {size.think * 1.5:g} s between pages. Times are in ms."
    )
    print(f"{'':24}{'requests':>9}{'median':>8}{'95%':>7}{'most':>7}{'queries':>9}{'CPU':>6}")

    def line(name, taken, rest=""):
        median, high, most = np.percentile(taken, [50, 95, 100])
        print(f"{name:24}{len(taken):9}{median:8.0f}{high:7.0f}{most:7.0f}{rest}")

    client = _client(people[0][0])
    for kind, path in people[0][1][0].items():
        if kind in times:
            line(kind, times[kind], "{:9}{:6.0f}".format(*_cost(client, path)))
    line("All pages", every)
    line("Their charts", charts)
    line("First home page, alone", first)
    print(f"Pages under 300 ms: {np.mean(every < 300):.1%}. Errors: {len(errors)}.")
    for error in errors[:10]:
        print(error)
    return not errors


def _reassess(workers, populations, env, folder):
    """Time the reassessment of the populations, from first job to last, with the workers warm."""
    from goosemgmt.assessments.models import Assessment
    from goosemgmt.jobs.models import ACTIVE, Job
    from goosemgmt.jobs.services import enqueue

    def run(batch):
        before, start = Assessment.objects.count(), time.perf_counter()
        ids = [enqueue(population, "assessment").pk for population in batch]
        jobs = Job.objects.filter(pk__in=ids)
        servers.wait_for(lambda: not jobs.filter(status__in=ACTIVE).exists(), 60 + 60 * len(batch))
        seconds, failed = time.perf_counter() - start, jobs.exclude(status="done").count()
        assert Assessment.objects.count() - before == len(batch) - failed > 0
        return seconds, failed

    with ExitStack() as stack:
        for number in range(workers):
            command = ["celery", "-A", "goosemgmt.config.celery", "worker", "--concurrency", "1"]
            command += ["--hostname", f"worker-{number}", "--without-mingle", "--without-gossip"]
            stack.enter_context(servers.running(command, folder / f"{number}.log", env=env))
        run(populations[: 2 * workers])
        return run(populations)


def workers(size, env, folder):
    from tests.helpers import crowd

    worlds = itertools.islice(crowd.worlds(size.seasons), size.populations)
    populations = [crowd.stored(world, number) for number, world in enumerate(worlds)]
    seconds = {}
    for number in (1, 2):
        seconds[number], failed = _reassess(number, populations, env, folder)
        print(
            f"Workers: {number}. {seconds[number]:.1f} s, or"
            f" {seconds[number] / len(populations):.2f} s a population. With no advice: {failed}."
        )
    print(f"Two workers are {seconds[1] / seconds[2]:.2f} times as fast as one.")
    return True


def main():
    size = _arguments()
    with (
        tempfile.TemporaryDirectory() as folder,
        servers.postgres() as database,
        servers.redis() as broker,
    ):
        env = servers.environment(
            folder,
            DATABASE_URL=database,
            CELERY_BROKER_URL=broker,
            GOOSEMGMT_FOLLOW_UPS="false",
            OPENBLAS_NUM_THREADS="1",
        )
        os.environ.clear()
        os.environ.update(env, DJANGO_SETTINGS_MODULE="goosemgmt.config.settings")
        django.setup()
        from goosemgmt.core.commands import prepare_database

        prepare_database()
        print(f"{size.populations} simulated populations of {size.seasons} seasons.", flush=True)
        return {"pages": pages, "workers": workers}[size.half](size, env, Path(folder))


if __name__ == "__main__":
    raise SystemExit(0 if main() else 1)
