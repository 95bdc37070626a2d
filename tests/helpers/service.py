"""The example population's addresses, and short ways to act on the service as its users do."""

import json
from io import StringIO
from pathlib import Path

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

from goosemgmt.accounts.models import User
from goosemgmt.accounts.services import get_or_create_agency
from goosemgmt.decisions import services as decisions
from goosemgmt.decisions.models import Note
from goosemgmt.monitoring.services import known_entries
from goosemgmt.populations.access import Access
from goosemgmt.site import examples

EXAMPLES = Path(examples.__file__).parent
PAGE = "/populations/greater-snow-goose/"
API = "/api/v1" + PAGE


def adopted(record):
    """Put the advice forward, adopt it as it is, and return the decision."""
    access, advised = Access(record.row.population), record.advice.recommendation
    decisions.add_note(access, record.row, Note.Kind.FORWARD)
    plan = {"regulation": advised.regulation, "quota_by_hunt": record.quota_by_hunt}
    return decisions.adopt(access, record, supersedes=None, **plan)


def person(name, agency=None, population=None, role=None, **fields):
    user = User.objects.create_user(name, agency=agency and get_or_create_agency(agency), **fields)
    if role:
        population.memberships.create(user=user, role=role)
    return user


def client_of(user):
    client = Client()
    client.force_login(user)
    return client


def stored(population, table, source=None, **filters):
    """Return the stored entries of one series, by season."""
    found = known_entries(
        population, table=table, **filters, **({"source": source} if source else {})
    )
    assert len({key.series for key in found}) <= 1
    return {key.season: entry for key, entry in found.items()}


def output(*arguments):
    call_command(*arguments, stdout=(out := StringIO()), stderr=out)
    return out.getvalue()


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)


def send(client, route, body=None, method="post"):
    return client.generic(method.upper(), route, json.dumps(body or {}), "application/json")


def refusal(read, *arguments, **options):
    with pytest.raises(CommandError) as error:
        read(*arguments, **options)
    return str(error.value)
