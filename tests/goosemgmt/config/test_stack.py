"""The processes of docker-compose.yml, by its own commands, on real PostgreSQL and Redis.

Compose itself works out their commands and variables, from a .env with awkward passwords.
"""

import re
import sqlite3
import subprocess
from contextlib import ExitStack
from pathlib import Path
from urllib.parse import urlsplit

import psycopg
import pytest
from playwright.sync_api import expect
from psycopg import sql

from tests.helpers.browser import chromium_page, sign_in
from tests.helpers.compose import SECRET, resolved_services
from tests.helpers.needs import program
from tests.helpers.servers import (
    environment,
    free_port,
    goosemgmt,
    listening,
    postgres,
    running,
    wait_for,
)
from tests.helpers.service import EXAMPLES

pytestmark = [pytest.mark.slow, pytest.mark.long, pytest.mark.lower_bounds]

MISS_A_DATE = "UPDATE populations_yearlydate SET next_on = '2001-07-01'"
RUNS = "SELECT occasion, outcome FROM calendars_run WHERE outcome <> ''"


def require_password(connection, url, password):
    connection.execute(sql.SQL("ALTER ROLE goosemgmt PASSWORD {}").format(password))
    [rules] = connection.execute("SHOW hba_file").fetchone()
    Path(rules).write_text("host all all 127.0.0.1/32 scram-sha-256\n")
    connection.execute("SELECT pg_reload_conf()")

    def refused():
        try:
            psycopg.connect(url, password="wrong").close()
        except psycopg.OperationalError:
            return True

    wait_for(refused)


def test_a_worker_runs_what_the_page_and_beat_queue(tmp_path):
    port, redis_port = free_port(), free_port()
    services = resolved_services(
        tmp_path, POSTGRES_PASSWORD=SECRET, REDIS_PASSWORD=SECRET[::-1], GOOSEMGMT_PORT=port
    )
    with ExitStack() as stack:
        database = stack.enter_context(postgres())
        connection = stack.enter_context(psycopg.connect(database, autocommit=True))
        connection.execute("CREATE DATABASE goosemgmt")
        password = services["postgres"]["environment"]["POSTGRES_PASSWORD"]
        require_password(connection, database, password)
        connection = stack.enter_context(
            psycopg.connect(database, dbname="goosemgmt", password=password, autocommit=True)
        )
        server, *flags = services["redis"]["command"]
        redis = [program(server), *flags, "--bind", "127.0.0.1", "--port", str(redis_port)]
        stack.enter_context(running(redis, tmp_path / "redis.log", cwd=tmp_path))

        # Outside containers, only the hosts differ.
        given = services["web"]["environment"]
        assert services["worker"]["environment"] == services["beat"]["environment"] == given
        hosts = {
            "DATABASE_URL": given["DATABASE_URL"].replace(
                "@postgres/", f"@127.0.0.1:{urlsplit(database).port}/"
            ),
            "CELERY_BROKER_URL": given["CELERY_BROKER_URL"].replace(
                "redis:6379", f"127.0.0.1:{redis_port}"
            ),
            "GOOSEMGMT_HOST": "127.0.0.1",
        }
        assert [name for name in hosts if "127.0.0.1" not in hosts[name]] == []
        env = environment(tmp_path, **given | hosts, GOOSEMGMT_TICK_SECONDS="1")

        def start(name):
            command = services[name]["command"]
            stack.enter_context(running(command, tmp_path / f"{name}.log", env=env, cwd=tmp_path))

        def jobs():
            return connection.execute(
                "SELECT kind, status FROM jobs_job WHERE kind IN ('assessment', 'calendar')"
                " ORDER BY id"
            ).fetchall()

        start("web")
        wait_for(lambda: listening(port))
        subprocess.run(services["web"]["healthcheck"]["test"][1:], env=env, check=True)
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
