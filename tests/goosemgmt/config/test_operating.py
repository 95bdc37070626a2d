"""What the operator's guide promises, short of starting the stack."""

import re
import subprocess
from pathlib import Path

import pytest
import yaml
from django.core.exceptions import ImproperlyConfigured
from django.core.management import CommandError
from kombu.utils.url import parse_url

from goosemgmt.config import environment
from goosemgmt.config.variables import VARIABLES
from goosemgmt.decisions import emails
from goosemgmt.jobs import health
from goosemgmt.jobs import services as jobs
from tests.helpers.compose import SECRET, resolved_services
from tests.helpers.needs import ROOT
from tests.helpers.service import output, person

pytestmark = pytest.mark.lower_bounds


def test_the_guide_has_every_setting():
    guide = (ROOT / "docs/reference/settings.md").read_text("utf-8")
    assert [name for name in VARIABLES if f"`{name}`" not in guide] == []


def test_secrets_put_in_the_example_env_file_reach_each_service_unchanged(tmp_path):
    names = re.findall(r"(\w+(?:PASSWORD|SECRET))=", (ROOT / ".env.example").read_text("utf-8"))
    assert len(names) >= 4
    secrets = {name: SECRET + name for name in names}
    services = resolved_services(tmp_path, **secrets)
    database, broker = secrets["POSTGRES_PASSWORD"], secrets["REDIS_PASSWORD"]
    ours = {"GOOSEMGMT_DATABASE_PASSWORD": database, "GOOSEMGMT_BROKER_PASSWORD": broker}
    for name in ("web", "worker", "beat"):
        assert services[name]["environment"].items() >= (secrets | ours).items()
    assert services["postgres"]["environment"]["POSTGRES_PASSWORD"] == database
    assert services["redis"]["environment"]["REDISCLI_AUTH"] == broker
    assert services["redis"]["command"][-2:] == ["--requirepass", broker]


def test_compose_asks_for_a_password_that_is_left_blank(tmp_path):
    with pytest.raises(subprocess.CalledProcessError) as refusal:
        resolved_services(tmp_path, POSTGRES_PASSWORD="a")
    assert "Set REDIS_PASSWORD in .env" in refusal.value.stderr


@pytest.mark.parametrize(("values", "port"), [({}, 8000), ({"GOOSEMGMT_PORT": 9123}, 9123)])
def test_the_port_that_is_served_is_the_one_published_and_checked(tmp_path, values, port):
    web = resolved_services(tmp_path, POSTGRES_PASSWORD="a", REDIS_PASSWORD="b", **values)["web"]
    assert web["environment"]["GOOSEMGMT_PORT"] == str(port)
    assert web["ports"] == [f"127.0.0.1:{port}:{port}/tcp"]
    assert f"//127.0.0.1:{port}/health/" in web["healthcheck"]["test"][-1]


SERVERS = {
    "DATABASE": ("DATABASE_URL", "postgresql://me{}@host/name"),
    "BROKER": ("CELERY_BROKER_URL", "redis://{}@host:6379/0"),
    "EMAIL": ("GOOSEMGMT_EMAIL_URL", "smtp+tls://me@example.org{}@host"),
}


def host_and_password(server):
    if server == "DATABASE":
        return tuple(environment.database(Path())[key] for key in ("HOST", "PASSWORD"))
    if server == "BROKER":
        return tuple(parse_url(environment.broker())[key] for key in ("hostname", "password"))
    return tuple(environment.mail()[key] for key in ("EMAIL_HOST", "EMAIL_HOST_PASSWORD"))


@pytest.mark.parametrize("server", SERVERS)
def test_a_password_is_taken_as_typed_unless_the_url_has_its_own(monkeypatch, server):
    variable, url = SERVERS[server]
    monkeypatch.setenv("GOOSEMGMT_EMAIL_FROM", "geese@example.org")
    monkeypatch.setenv(f"GOOSEMGMT_{server}_PASSWORD", SECRET)
    monkeypatch.setenv(variable, url.format(""))
    assert host_and_password(server) == ("host", SECRET)
    monkeypatch.setenv(variable, url.format(":$HOME%20%40%2F%3A%23%25"))
    assert host_and_password(server) == ("host", "$HOME @/:#%")


@pytest.mark.parametrize("server", SERVERS)
@pytest.mark.parametrize("password", ["2024/hush", "2024#hush", "hush/hush", "[hush]"])
def test_a_password_that_breaks_its_url_is_refused_and_not_shown(monkeypatch, server, password):
    variable, url = SERVERS[server]
    monkeypatch.setenv("GOOSEMGMT_EMAIL_FROM", "geese@example.org")
    monkeypatch.setenv(variable, url.format(f":{password}"))
    with pytest.raises(ImproperlyConfigured, match=f"GOOSEMGMT_{server}_PASSWORD") as refusal:
        host_and_password(server)
    assert "hush" not in str(refusal.value)


def test_an_sqlite_url_keeps_its_drive_letter_or_is_refused(monkeypatch, tmp_path):
    for path in ("C:/My Data/a@b.sqlite3", r"C:\My Data\geese.sqlite3"):
        monkeypatch.setenv("DATABASE_URL", f"sqlite:///{path}")
        assert environment.database(tmp_path)["NAME"] == path
    monkeypatch.setenv("DATABASE_URL", "sqlite://C:/data/geese.sqlite3")
    with pytest.raises(ImproperlyConfigured, match="three slashes"):
        environment.database(tmp_path)


def test_a_data_folder_is_tried_by_writing_to_it(monkeypatch, tmp_path):
    """Windows reports any folder as writable, and so does Unix to root."""

    def refuse(path):
        raise PermissionError(13, "Access is denied")

    monkeypatch.setenv("GOOSEMGMT_HOME", str(tmp_path))
    assert list(environment.home().iterdir()) == []
    monkeypatch.setattr(Path, "touch", refuse)
    with pytest.raises(ImproperlyConfigured, match=r"cannot be written to \(Access is denied"):
        environment.home()


@pytest.mark.parametrize(("service", "name"), [("worker", "worker"), ("beat", "scheduler")])
def test_a_services_health_check_fails_until_it_is_alive(db, monkeypatch, service, name):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    command = services[service]["healthcheck"]["test"][2:]
    with pytest.raises(CommandError, match=f"Failing: {name}"):
        output(*command)
    monkeypatch.setattr(health, "_next_heartbeat", {})
    health.record_heartbeat(name)
    assert output(*command) == f"{name}: ok\n"


def test_a_site_restored_with_no_mail_server_sends_no_waiting_letter(
    population, settings, mailoutbox
):
    reader = person("reader", "CWS", population, "viewer", email="reader@example.org")
    settings.SENDS_MAIL = True
    emails.queue_emails(population, [reader], lambda: ("Subject", "Body"))
    settings.SENDS_MAIL = False
    jobs.run(population.jobs.get().pk)
    assert (mailoutbox, population.queued_emails.count()) == ([], 1)
