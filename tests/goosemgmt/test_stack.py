"""The processes of docker-compose.yml, by its own commands, on real PostgreSQL and Redis."""

import re
import shlex
import sqlite3
import subprocess
from contextlib import ExitStack

import psycopg
import pytest
import yaml
from playwright.sync_api import expect

from tests.browser import chromium_page, sign_in
from tests.goosemgmt.conftest import EXAMPLES
from tests.needs import ROOT
from tests.servers import (
    environment,
    free_port,
    goosemgmt,
    listening,
    postgres,
    redis,
    running,
    wait_for,
)

pytestmark = pytest.mark.slow

SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
MISS_A_DATE = "UPDATE populations_yearlydate SET next_on = '2001-07-01'"
RUNS = "SELECT occasion, outcome FROM calendars_run WHERE outcome <> ''"


def test_a_worker_runs_what_the_page_and_beat_queue(tmp_path):
    with ExitStack() as stack:
        database, broker, port = (
            stack.enter_context(postgres()),
            stack.enter_context(redis()),
            free_port(),
        )
        addresses = {"DATABASE_URL": database, "CELERY_BROKER_URL": broker}
        assert all(
            SERVICES[name]["environment"].keys() >= addresses.keys()
            for name in ("web", "worker", "beat")
        )
        env = environment(
            tmp_path, **addresses, GOOSEMGMT_PORT=str(port), GOOSEMGMT_TICK_SECONDS="1"
        )
        connection = stack.enter_context(psycopg.connect(database, autocommit=True))

        def start(name):
            command = shlex.split(SERVICES[name]["command"])
            stack.enter_context(running(command, tmp_path / f"{name}.log", env=env, cwd=tmp_path))

        def jobs():
            return connection.execute(
                "SELECT kind, status FROM jobs_job WHERE kind IN ('assessment', 'calendar')"
                " ORDER BY id"
            ).fetchall()

        start("web")
        wait_for(lambda: listening(port))
        healthy = [
            part.replace(":8000", f":{port}") for part in SERVICES["web"]["healthcheck"]["test"][1:]
        ]
        subprocess.run(healthy, env=env, check=True)
        goosemgmt(env, "load", EXAMPLES / "greater-snow-goose")
        password = re.search(r"Password: (\S+)", goosemgmt(env, "add_user", "manager").stdout)[1]

        page = stack.enter_context(chromium_page())
        page.goto(f"http://127.0.0.1:{port}/populations/greater-snow-goose/")
        sign_in(page, "manager", password)
        page.get_by_role("button", name="Assess now").click()
        page.wait_for_timeout(2000)
        assert jobs() == [("assessment", "queued")]  # with a broker, the web process runs nothing
        start("worker")
        expect(page.locator("#sentence")).to_contain_text("For 1984–85", timeout=120_000)

        connection.execute(MISS_A_DATE)
        start("beat")
        wait_for(lambda: jobs() == [("assessment", "done"), ("calendar", "done")])
        assert connection.execute(RUNS).fetchall() == [("preliminary", "unchanged")]
        assert connection.execute("SELECT count(*) FROM assessments_assessment").fetchone() == (1,)


def test_with_no_broker_the_embedded_runner_starts_the_yearly_assessment(tmp_path):
    env = environment(tmp_path, GOOSEMGMT_PORT=str(free_port()))
    goosemgmt(env, "load", EXAMPLES / "greater-snow-goose")
    database = sqlite3.connect(tmp_path / "goosemgmt.sqlite3", isolation_level=None)
    database.execute(MISS_A_DATE)
    with running(["goosemgmt", "serve"], tmp_path / "log", env=env):
        runs = wait_for(lambda: database.execute(RUNS).fetchall())
    assert runs == [("preliminary", "assessed")]
    assert database.execute("SELECT season FROM assessments_assessment").fetchall() == [(1984,)]
    database.close()
