"""What the operator's guide promises, short of starting the stack."""

import pytest
import yaml
from django.core.management import CommandError

from goosemgmt.config.names import VARIABLES
from goosemgmt.decisions import mail
from goosemgmt.jobs import health
from goosemgmt.jobs import services as jobs
from tests.goosemgmt.conftest import output, person
from tests.needs import ROOT


def test_the_guide_has_every_setting():
    guide = (ROOT / "docs/deployment.md").read_text("utf-8")
    assert [name for name in VARIABLES if f"`{name}`" not in guide] == []


@pytest.mark.parametrize(("service", "name"), [("worker", "worker"), ("beat", "scheduler")])
def test_a_services_health_check_fails_until_it_is_alive(db, monkeypatch, service, name):
    services = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]
    command = services[service]["healthcheck"]["test"][2:]
    with pytest.raises(CommandError, match=f"Failing: {name}"):
        output(*command)
    monkeypatch.setattr(health, "_next_pulse", {})
    health.pulse(name)
    assert output(*command) == f"{name}: ok\n"


def test_a_site_restored_with_no_mail_server_sends_no_waiting_letter(
    population, settings, mailoutbox
):
    reader = person("reader", "CWS", population, "viewer", email="reader@example.org")
    settings.SENDS_MAIL = True
    mail.post(population, [reader], lambda: ("Subject", "Body"))
    settings.SENDS_MAIL = False
    jobs.run(population.jobs.get().pk)
    assert (mailoutbox, population.letters.count()) == ([], 1)
