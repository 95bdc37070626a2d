"""The tests share two sites. After each, `check_settled` finds nothing lost or doubled."""

import json
import os
import signal
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

import psycopg
import pytest
import requests
from celery import Celery
from redis import Redis

from goosemgmt.jobs import broker
from tests.goosemgmt.jobs.faults.sites import alive, started
from tests.helpers.servers import goosemgmt, wait_for
from tests.helpers.service import API

pytestmark = [pytest.mark.slow, pytest.mark.lower_bounds]

on_celery = pytest.mark.parametrize("site", ["celery"], indirect=True)
embedded = pytest.mark.parametrize("site", ["embedded"], indirect=True)
on_both = pytest.mark.parametrize("site", ["celery", "embedded"], indirect=True)


@pytest.fixture(scope="module")
def celery_site(tmp_path_factory):
    with started(tmp_path_factory.mktemp("celery"), celery=True) as site:
        yield site


@pytest.fixture(scope="module")
def embedded_site(tmp_path_factory):
    with started(tmp_path_factory.mktemp("embedded"), celery=False) as site:
        yield site


@pytest.fixture
def site(request):
    site = request.getfixturevalue(f"{request.param}_site")
    earlier = len(site.logged())
    yield site
    print(*site.logged()[earlier:], sep="\n")
    assert site.web.process.poll() is None
    assert not site.postgres or site.worker.process.poll() is site.beat.process.poll() is None
    site.check_settled()


@on_celery
def test_a_worker_killed_in_mid_fit_loses_only_time(site):
    with site.told("hold"):
        site.fitting(job := site.assess())
        site.worker.kill()
    site.worker.start()
    site.skip_silence(job)
    assert site.ended(job) == ("done", 2, 1)


@on_celery
def test_a_job_delivered_again_runs_once_and_one_taken_over_is_stored_once(site):
    with site.told("hold"), Celery(broker=site.redis.url, set_as_current=False) as sender:
        first = site.fitting(job := site.assess())
        for _ in range(3):
            sender.send_task(broker.TASK)
        wait_for(lambda: not Redis.from_url(site.redis.url).llen("celery"))
        site.await_change(f"SELECT updated_at FROM jobs_job WHERE id = {job}")  # quiet, but alive
        site.await_tick()
        assert site.fits(job) == [first]
        os.kill(first, signal.SIGSTOP)
        site.skip_silence(job)
        site.fitting(job, attempt=2)
    os.kill(first, signal.SIGCONT)
    assert site.ended(job) == ("done", 2, 1)


@on_both
def test_a_job_that_always_kills_its_process_fails_and_can_be_retried(site):
    with site.told("crash"):
        job = site.assess()
        for attempt in (1, 2, 3) if site.postgres else ():  # the embedded runner sees it die
            site.fitting(job, attempt)
            site.skip_silence(job, attempt)
        assert site.ended(job) == ("failed", 3, 0)
    assert "interrupted each time" in site.error(job)
    assert site.ask("POST", f"/api/v1/jobs/{job}/retry/").ok
    assert site.ended(job) == ("done", 1, 1)


@on_both
def test_a_job_that_never_ends_is_ended_though_it_keeps_reporting(site):
    with site.told("endless"):
        process = site.fitting(job := site.assess())
        wait_for(lambda: not alive(process))
    assert site.ended(job) == ("failed", 1, 0)
    assert "time limit" in site.error(job)
    [line] = [line for line in site.logged() if "time limit" in line["message"]]
    assert (line["level"], line["job"], line["population"]) == ("error", job, "greater-snow-goose")


@on_celery
def test_a_job_that_jams_its_whole_process_is_ended_and_run_again(site):
    with site.told("jam"):
        process = site.fitting(job := site.assess())
        wait_for(lambda: not alive(process))
    site.skip_silence(job)
    assert site.ended(job) == ("done", 2, 1)


@on_celery
def test_a_cancelled_job_that_does_not_listen_is_ended(site):
    with site.told("hold"):
        process = site.fitting(job := site.assess())
        assert site.ask("POST", f"/api/v1/jobs/{job}/cancel/").ok
        wait_for(lambda: not alive(process))
    assert site.ended(job) == ("cancelled", 1, 0)


@on_celery
def test_a_job_queued_while_redis_is_down_runs_when_it_is_back_empty(site):
    site.redis.kill()
    job = site.assess()
    assert [site.healthy(check) for check in ("", "broker", "database")] == [False, False, True]
    aged = "UPDATE jobs_pulse SET seen_at = '2001-01-01' WHERE name = 'worker' RETURNING name"
    wait_for(lambda: site.sql(aged) and not site.healthy("worker"))
    site.await_tick()
    site.redis.start()
    assert site.ended(job) == ("done", 1, 1)


@on_both
def test_follow_ups_hold_up_no_advice_or_mail_and_outlive_their_messages(site):
    parts = "jobs_job WHERE kind = 'strategies' AND status"
    with site.told("hold-parts"):
        with site.told("follow"):
            site.ended(site.assess())
        wait_for(lambda: site.count(f"{parts} = 'running'"))
        with site.told("hold"):
            site.fitting(job := site.assess())
            if site.postgres:  # every process is busy, with many jobs waiting
                lengths = []
                for _ in range(2):
                    site.await_tick()
                    site.await_tick()
                    lengths.append(Redis.from_url(site.redis.url).llen("celery"))
                assert 0 < lengths[1] <= max(lengths[0], broker.MAX_MESSAGES)  # no pile grows
                site.redis.kill()
                site.redis.start()
        assert site.ended(job) == ("done", 1, 1)
        wait_for(lambda: not site.count("jobs_letter"))
        assert site.count(f"{parts} = 'done'") == 0
    wait_for(lambda: not site.count(f"{parts} <> 'done'"))
    assert site.count(f"{parts} = 'done' AND attempts = 1") == 24


def is_unavailable(answer, kind="application/json"):
    told = answer.status_code, answer.headers["Content-Type"], answer.headers.get("Retry-After")
    return told == (503, kind, "30")


@on_celery
def test_while_postgresql_is_down_the_api_answers_json_and_pages_a_plain_503(site):
    def browse(path, **headers):
        return requests.get(site.address + path, cookies={"sessionid": "a" * 32}, headers=headers)

    site.postgres.kill(signal.SIGQUIT)
    try:
        for answer in (
            site.ask("GET", API),
            site.ask("POST", API + "counts/", json={"rows": []}),
            site.ask("GET", API + "export/counts.csv"),
            site.ask("GET", "/api/v1/schema/"),
            browse(API + "export.zip"),
            browse("/api/v1/"),
        ):
            assert is_unavailable(answer), answer.url
            assert answer.json() == {
                "detail": "The database is unavailable. Try again shortly.",
                "errors": [],
            }
        page = browse("/", **{"Accept-Language": "fr"})
        assert is_unavailable(page, "text/html; charset=utf-8")
        assert '<html lang="fr"' in page.text
        assert "Content-Security-Policy" in page.headers
    finally:
        site.postgres.start()
    assert site.ask("GET", API).ok


@on_celery
def test_postgresql_restarted_during_an_import_and_a_fit(site):
    def stored():
        return site.count("monitoring_datum"), site.count("monitoring_edit")

    table = "hunt,year,harvest\ncanada,1966,21000\ncanada,1967,22000\ncanada,1968,23000\n"
    draft = site.ask("POST", API + "imports/", files={"file": ("harvest.csv", table)}).json()
    agreed = {"fingerprint": draft["fingerprint"], "note": "From the archives"}

    def confirm():
        return site.ask("POST", f"{API}imports/{draft['id']}/confirm/", json=agreed)

    before, lock = stored(), psycopg.connect(site.postgres.url)
    with site.told("hold"), ThreadPoolExecutor() as pool:
        site.fitting(job := site.assess())
        lock.execute("LOCK imports_upload IN SHARE MODE")  # its last write, after all the values
        answer = pool.submit(confirm)
        waits = "pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE 'UPDATE%upload%'"
        wait_for(lambda: site.count(waits))
        site.postgres.kill(signal.SIGQUIT)
        lock.close()
        assert is_unavailable(answer.result())
        assert not site.healthy("database")
    wait_for(lambda: any("lost the database" in line["message"] for line in site.logged()))
    site.postgres.start()
    assert stored() == before
    assert confirm().json()["added"] == 3
    assert not confirm().ok
    assert stored() == (before[0] + 3, before[1] + 1)
    site.skip_silence(job)
    assert site.ended(job) == ("done", 2, 1)


@on_celery
def test_letters_wait_while_mail_is_down_and_then_go_once_each(site):
    sent, rows = len(site.mail.letters), site.count("jobs_job WHERE kind = 'mail'")
    site.mail.stop()
    try:
        assert site.ended(site.assess()) == ("done", 1, 1)
        wait_for(lambda: sum("could not be sent" in line["message"] for line in site.logged()) > 1)
        assert site.count("jobs_letter") == 1
    finally:
        site.mail.start()
    wait_for(lambda: not site.count("jobs_letter"))
    assert len(site.mail.letters) == sent + 1
    assert site.count("jobs_job WHERE kind = 'mail'") == rows + 1


@embedded
def test_a_letter_links_to_the_port_that_serve_was_given(site):
    sent = len(site.mail.letters)
    site.assess()
    [letter] = wait_for(lambda: site.mail.letters[sent:])
    assert f"{site.address}/assessments/" in letter


@embedded
@pytest.mark.parametrize("how", [signal.SIGKILL, signal.SIGINT], ids=["killed", "ctrl-c"])
def test_the_embedded_runner_takes_its_job_with_it_and_resumes_on_restart(site, how):
    with site.told("hold"):
        process = site.fitting(job := site.assess())
        site.web.process.send_signal(how)  # and not its children
        site.web.process.wait()
        wait_for(lambda: not alive(process))
    left = "running" if how == signal.SIGKILL else "queued"
    assert site.sql(f"SELECT status FROM jobs_job WHERE id = {job}") == [(left,)]
    site.web.start()
    site.skip_silence(job)
    assert site.ended(job) == ("done", 2, 1)


@embedded
def test_sqlite_takes_pages_commands_and_jobs_writing_at_once(site, tmp_path):
    def by_command(year):
        (file := tmp_path / f"{year}.csv").write_text(f"hunt,year,harvest\ncanada,{year},21000\n")
        goosemgmt(site.env, "import_data", "greater-snow-goose", file)

    def by_api(year):
        """Revises its own year for as long as the commands run."""
        made = 0
        while made < 3 or (made < 100 and not all(command.done() for command in commands)):
            made += 1
            row = {"hunt": "canada", "year": year, "harvest": 20000 + made, "note": "Revised"}
            answer = site.ask("POST", API + "harvest/", json={"rows": [row], "reason": "Revised"})
            assert answer.ok, answer.text
            jobs.add(site.assess())
            time.sleep(0.2)
        return made

    before, jobs = site.count("monitoring_datum"), set()
    with ThreadPoolExecutor(5) as pool:
        commands = [pool.submit(by_command, year) for year in (1964, 1965)]
        made = list(pool.map(by_api, (1966, 1967, 1968)))
    assert [command.exception() for command in commands] == [None, None]
    assert site.count("monitoring_datum") == before + 2 + sum(made)
    in_force = (
        "SELECT value FROM monitoring_datum WHERE current AND season < 1969 AND source = 'canada'"
    )
    assert site.sql(in_force + " ORDER BY season") == [(21000,)] * 2 + [(20000 + n,) for n in made]
    assert {site.ended(job) for job in jobs} == {("done", 1, 1)}
    assert site.sql("PRAGMA integrity_check") == [("ok",)]


@on_celery
def test_data_edited_during_an_assessment_are_left_out_of_it_and_it_says_so(site):
    def last_count(job):
        assert site.ended(job) == ("done", 1, 1)
        route = "/api/v1/assessments/{assessment}/".format(
            **site.ask("GET", f"/api/v1/jobs/{job}/").json()
        )
        counts = site.ask("GET", route + "inputs/").json()["inputs"]["counts"]
        [count] = [row["count"] for row in counts if row["season"] == 1983]
        return count, site.ask("GET", route).json()["outdated"]

    with site.told("hold"):
        site.fitting(job := site.assess())
        row = {"survey": "spring-photo", "year": 1983, "count": 190_000}
        assert site.ask("POST", API + "counts/", json={"rows": [row], "reason": "Recount"}).ok
    assert last_count(job) == (185_000, True)
    assert last_count(site.assess()) == (190_000, False)


@on_celery
def test_every_line_of_beats_log_is_json_and_a_worker_with_no_broker_says_so(site):
    site.postgres.kill(signal.SIGQUIT)  # beat logs nothing while all is well
    try:
        wait_for(site.beat.log.read_text)
    finally:
        site.postgres.start()
    for line in site.beat.log.read_text().splitlines():
        assert json.loads(line).keys() >= {"time", "level", "logger", "message"}
    env = site.env | {"CELERY_BROKER_URL": ""}
    done = subprocess.run(site.worker.command, env=env, capture_output=True, text=True, timeout=90)
    assert done.returncode == 1
    assert "Celery needs CELERY_BROKER_URL" in done.stderr
