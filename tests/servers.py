"""Real processes for tests: the product's commands, and throwaway PostgreSQL and Redis servers."""

import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

from tests.needs import program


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
        time.sleep(0.2)
    return result


def environment(home, **settings):
    """That of a user who has installed the product and set nothing but `settings`."""
    ours = ("DJANGO_", "GOOSEMGMT_", "CELERY_", "DATABASE_URL")
    clean = {name: value for name, value in os.environ.items() if not name.startswith(ours)}
    path = os.pathsep.join([str(Path(sys.executable).parent), clean["PATH"]])
    return clean | {"PATH": path, "GOOSEMGMT_HOME": str(home)} | settings


def goosemgmt(env, *arguments, check=True):
    done = subprocess.run(
        ["goosemgmt", *map(str, arguments)], env=env, capture_output=True, text=True
    )
    assert not check or done.returncode == 0, done.stderr
    return done


@contextmanager
def running(command, log, **options):
    """The process and its children, until the block ends. On a failure its log is printed."""
    with open(log, "w") as output:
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


@contextmanager
def postgres():
    """Yields the URL of an empty database."""
    initdb, server, ready = program("initdb"), program("postgres"), program("pg_isready")
    with tempfile.TemporaryDirectory() as folder:
        owner = {"cwd": folder}
        if os.geteuid() == 0:  # PostgreSQL will not run as root
            shutil.chown(folder, "postgres")
            owner["user"] = "postgres"
        data, port = f"{folder}/data", str(free_port())
        setup = [
            initdb,
            "-D",
            data,
            "-U",
            "goosemgmt",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        ]
        subprocess.run(setup, check=True, capture_output=True, **owner)
        with running(
            [server, "-D", data, "-h", "127.0.0.1", "-p", port, "-k", folder, "-F"],
            f"{folder}/log",
            **owner,
        ):
            wait_for(
                lambda: (
                    subprocess.run(
                        [
                            ready,
                            "-q",
                            "-h",
                            "127.0.0.1",
                            "-p",
                            port,
                            "-U",
                            "goosemgmt",
                            "-d",
                            "postgres",
                        ]
                    ).returncode
                    == 0
                )
            )
            yield f"postgresql://goosemgmt@127.0.0.1:{port}/postgres"


@contextmanager
def redis():
    """Yields the URL of an empty broker."""
    port = free_port()
    command = [program("redis-server"), "--bind", "127.0.0.1", "--port", str(port), "--save", ""]
    with tempfile.TemporaryDirectory() as folder, running(command, f"{folder}/log", cwd=folder):
        wait_for(lambda: listening(port))
        yield f"redis://127.0.0.1:{port}/0"
