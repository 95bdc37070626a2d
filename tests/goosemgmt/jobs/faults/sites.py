"""A whole site with one population and its manager, under Celery or the embedded runner."""

import json
import os
import sqlite3
import subprocess
import sys
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path

import psycopg
import requests
from aiosmtpd.controller import Controller

from tests.helpers.needs import ROOT
from tests.helpers.servers import (
    Server,
    environment,
    free_port,
    listening,
    postgres_server,
    redis_server,
    wait_for,
)
from tests.helpers.service import API, EXAMPLES

CELERY = ["celery", "--quiet", "--skip-checks", "-A", "goosemgmt.config.celery"]
_SET_UP = f"""
import django
django.setup()
from goosemgmt.accounts.tokens import issue_token
from goosemgmt.accounts.models import User
from goosemgmt.core.commands import prepare_database
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.populations.models import Population
from pathlib import Path
prepare_database()
load_folder(Path({str(EXAMPLES / "greater-snow-goose")!r}))
user = User.objects.create_user("manager", email="manager@example.org")
Population.objects.get().memberships.create(user=user, role="manager")
print(issue_token(user, "faults"))
"""


class Mailbox:
    def __init__(self):
        self.port, self.letters = free_port(), []

    async def handle_DATA(self, server, session, envelope):
        self.letters.append(envelope.content.decode())
        return "250 OK"

    def start(self):
        self._server = Controller(self, hostname="127.0.0.1", port=self.port, ready_timeout=60)
        self._server.start()

    def stop(self):
        self._server.stop()


class Site:
    def __init__(self, stack, home, *, celery):
        self.home, self.mail, port, addresses = home, Mailbox(), free_port(), {}
        self.mail.start()
        stack.callback(self.mail.stop)
        self.postgres = celery and stack.enter_context(postgres_server())
        if celery:
            self.redis = stack.enter_context(redis_server())
            addresses = {"DATABASE_URL": self.postgres.url, "CELERY_BROKER_URL": self.redis.url}
        self.env = environment(
            home,
            **addresses,
            DJANGO_SETTINGS_MODULE="tests.goosemgmt.jobs.faults.settings",
            PYTHONPATH=str(ROOT),
            TMPDIR=str(home),
            GOOSEMGMT_TICK_SECONDS="1",
            GOOSEMGMT_EMAIL_URL=f"smtp://127.0.0.1:{self.mail.port}",
            GOOSEMGMT_EMAIL_FROM="geese@example.org",
        )
        token = subprocess.check_output([sys.executable, "-c", _SET_UP], env=self.env, text=True)
        self.address, self._token = f"http://127.0.0.1:{port}", token.strip()

        def start(name, command, **ready):
            return stack.enter_context(Server(command, home / f"{name}.log", env=self.env, **ready))

        if celery:
            self.worker = start("worker", [*CELERY, "worker", "-c", "2", "--without-mingle"])
            self.beat = start("beat", [*CELERY, "beat"])
        serve = ["goosemgmt", "serve", "--port", str(port)]
        self.web = start("web", serve, ready=lambda: listening(port))
        wait_for(self.healthy)

    def sql(self, query):
        """On a new connection, since the server may have been restarted."""
        if self.postgres:
            link = psycopg.connect(self.postgres.url, autocommit=True)
        else:
            link = sqlite3.connect(self.home / "goosemgmt.sqlite3", 30, isolation_level=None)
        with closing(link):
            return link.execute(query).fetchall()

    def count(self, rows):
        return self.sql(f"SELECT count(*) FROM {rows}")[0][0]

    def ask(self, method, path, **body):
        headers = {"Authorization": f"Bearer {self._token}"}
        return requests.request(method, self.address + path, headers=headers, timeout=90, **body)

    def healthy(self, check=""):
        answer = requests.get(f"{self.address}/health/{check and check + '/'}", timeout=90)
        assert (answer.status_code, answer.text) in [(200, "ok\n"), (503, "failing\n")]
        return answer.ok

    @contextmanager
    def told(self, fault):
        (self.home / fault).touch()
        try:
            yield
        finally:
            (self.home / fault).unlink(missing_ok=True)

    def assess(self):
        answer = self.ask("POST", API + "assess/")
        assert answer.status_code == 202
        return answer.json()["id"]

    def fits(self, job):
        """The process of each attempt that came as far as the fit."""
        lines = (self.home / "fits").read_text().splitlines()
        return [int(pid) for pk, pid in map(str.split, lines) if int(pk) == job]

    def fitting(self, job, attempt=1):
        return wait_for(lambda: self.fits(job)[attempt - 1 :])[0]

    def ended(self, job):
        """Its status, its attempts, and how many assessments it stored."""
        query = f"SELECT status, attempts FROM jobs_job WHERE id = {job}"
        [row] = wait_for(lambda: self.sql(query + " AND status NOT IN ('queued', 'running')"))
        return (*row, self.count(f"assessments_assessment WHERE job_id = {job}"))

    def skip_silence(self, job, attempt=1):
        """Ages an attempt's last sign of life until a tick takes it for lost.

        A silence short enough to wait for could also be caused by a busy machine.
        """
        row = f"id = {job} AND status = 'running' AND attempts = {attempt}"
        aged = f"UPDATE jobs_job SET updated_at = '2001-01-01' WHERE {row} RETURNING id"
        wait_for(lambda: not self.sql(aged))

    def await_change(self, query):
        last = self.sql(query)
        wait_for(lambda: self.sql(query) != last)

    def await_tick(self):
        self.await_change("SELECT seen_at FROM jobs_pulse WHERE name = 'scheduler'")

    def error(self, job):
        return self.ask("GET", f"/api/v1/jobs/{job}/").json()["error"]

    def logged(self):
        lines = (self.worker if self.postgres else self.web).log.read_text().splitlines()
        return [json.loads(line) for line in lines if line.startswith("{")]

    def check_settled(self):
        """What must hold after any fault: no job left, and all advice whole and announced once."""
        unfinished = "jobs_job WHERE status IN ('queued', 'running')"
        wait_for(lambda: not self.count("jobs_letter") and not self.count(unfinished))
        stored = self.count("assessments_assessment")
        assert self.count("assessments_storeddraws") == stored
        assert len(set(self.mail.letters)) == len(self.mail.letters) == stored
        wait_for(self.healthy)


@contextmanager
def started(home, *, celery):
    (home / "fits").touch()
    with ExitStack() as stack:
        yield Site(stack, home, celery=celery)


def alive(pid):
    try:
        os.kill(pid, 0)
        return ") Z " not in Path(f"/proc/{pid}/stat").read_text()  # dead, but not yet reaped
    except ProcessLookupError:
        return False
    except FileNotFoundError:
        return not Path("/proc").exists()
