"""Real processes for tests: the product's commands, and throwaway PostgreSQL and Redis servers."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import ExitStack, contextmanager, suppress
from functools import cache
from pathlib import Path

from tests.helpers.needs import program


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def wait_for(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.1)
    return result


def environment(home, **settings):
    """Return the environment of a user who has installed the product and set only `settings`.

    Follow-up jobs are off unless asked for: they would keep a core busy for minutes.
    """
    ours = ("DJANGO_", "GOOSEMGMT_", "CELERY_", "DATABASE_URL", "PYTHONDONTWRITEBYTECODE")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    path = os.pathsep.join([str(Path(sys.executable).parent), clean["PATH"]])
    own = {"PATH": path, "GOOSEMGMT_HOME": str(home), "GOOSEMGMT_FOLLOW_UPS": "false"}
    return clean | own | settings


def goosemgmt(env, *arguments, check=True):
    done = subprocess.run(
        ["goosemgmt", *map(str, arguments)], env=env, capture_output=True, text=True
    )
    assert not check or done.returncode == 0, done.stderr
    return done


@cache
def _empty_database():
    with tempfile.TemporaryDirectory() as home:
        goosemgmt(environment(home), "migrate")
        return Path(home, "goosemgmt.sqlite3").read_bytes()


def migrated_environment(home):
    """Return `environment` with an empty database made, which spares a command some seconds."""
    home.mkdir()
    (home / "goosemgmt.sqlite3").write_bytes(_empty_database())
    return environment(home)


@contextmanager
def running(command, log, *, append=False, **options):
    """Run a command, with its children, until the block ends. On a failure, print its log."""
    with open(log, "a" if append else "w") as output:
        process = subprocess.Popen(
            command, stdout=output, stderr=subprocess.STDOUT, start_new_session=True, **options
        )
    try:
        yield process
    except BaseException:
        print(command, Path(log).read_text())
        raise
    finally:
        process.send_signal(signal.SIGINT)
        with suppress(subprocess.TimeoutExpired):
            process.wait(10)
        with suppress(ProcessLookupError):
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()


class Server:
    """A process that a test can kill and start again. `ready` says when it is up."""

    def __init__(self, command, log, ready=lambda: True, url="", **options):
        self.command, self.log, self.ready, self.url = command, Path(log), ready, url
        self._options, self._stack = options, ExitStack()

    def __enter__(self):
        return self.start()

    def __exit__(self, *failure):
        return self._stack.__exit__(*failure)

    def start(self):
        self.process = self._stack.enter_context(
            running(self.command, self.log, append=True, **self._options)
        )
        try:
            wait_for(lambda: self.process.poll() is not None or self.ready())
            assert self.process.poll() is None, self.log.read_text()
        except BaseException:
            self._stack.close()
            raise
        return self

    def kill(self, how=signal.SIGKILL):
        """Kill the process and its children, by default with no chance to tidy up."""
        os.killpg(self.process.pid, how)
        self.process.wait()
        self._stack.close()


@contextmanager
def postgres_server():
    """Run an empty PostgreSQL. Kill it by SIGQUIT, which it passes on to its connections."""
    initdb, server, ready = program("initdb"), program("postgres"), program("pg_isready")
    with tempfile.TemporaryDirectory() as folder:
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL will not run as root
            shutil.chown(folder, "postgres")
            owner["user"] = "postgres"
        data, port = f"{folder}/data", str(free_port())
        setup = "-U goosemgmt -A trust -E UTF8 --no-locale --no-sync"
        subprocess.run(
            [initdb, "-D", data, *setup.split()], check=True, capture_output=True, **owner
        )
        url = f"postgresql://goosemgmt@127.0.0.1:{port}/postgres"
        with Server(
            [server, "-D", data, "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"],
            f"{folder}/log",
            lambda: subprocess.run([ready, "-q", "-d", url]).returncode == 0,
            url,
            **owner,
        ) as started:
            yield started


@contextmanager
def redis_server():
    """Run a Redis server that keeps nothing, and so is empty each time that it starts."""
    port = free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    url = f"redis://127.0.0.1:{port}/0"
    with (
        tempfile.TemporaryDirectory() as folder,
        Server(command, f"{folder}/log", lambda: listening(port), url, cwd=folder) as started,
    ):
        yield started


@contextmanager
def postgres():
    """Run PostgreSQL, and yield the URL of its empty database."""
    with postgres_server() as server:
        yield server.url


@contextmanager
def redis():
    """Run Redis, and yield the URL of the empty broker."""
    with redis_server() as server:
        yield server.url
