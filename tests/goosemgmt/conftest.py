import copy
import json
import shutil
from functools import partial
from io import StringIO
from pathlib import Path
from unittest import mock

import pytest
from django.core.management import CommandError, call_command
from django.test import Client

import modelling
from goosemgmt import examples
from goosemgmt.accounts.models import User
from goosemgmt.accounts.services import get_or_create_agency
from goosemgmt.assessments import records, services
from goosemgmt.decisions import services as decisions
from goosemgmt.decisions.models import Note
from goosemgmt.folders.loading import load_folder
from goosemgmt.monitoring.services import known_entries
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from tests.browser import demo

EXAMPLES = Path(examples.__file__).parent
PAGE = "/populations/greater-snow-goose/"
API = "/api/v1" + PAGE


@pytest.fixture
def quick(monkeypatch):
    """Fewer draws, for tests that are not about the figures."""
    monkeypatch.setattr(
        modelling, "Settings", partial(modelling.Settings, starts=1, parameter_sets=60, draws=400)
    )


@pytest.fixture
def folder(tmp_path):
    """A copy of the Greater Snow Goose example, to alter."""
    return Path(shutil.copytree(EXAMPLES / "greater-snow-goose", tmp_path / "folder"))


@pytest.fixture
def population(db, folder):
    return Population.objects.get(slug=load_folder(folder).slug)


_FITS = {}


@pytest.fixture
def record(population, quick):
    """Hundreds of tests start from the same few fits, so each is made once. Later ones are real."""
    fit = services.assess_with_draws

    def once(inputs, season, settings, progress):
        key = records.inputs_hash(inputs), season, settings
        if key not in _FITS:
            _FITS[key] = fit(inputs, season, settings, progress)
        return copy.deepcopy(_FITS[key])

    with mock.patch.object(services, "assess_with_draws", once):
        return services.assess(population)


@pytest.fixture(scope="session")
def demo_site(tmp_path_factory):
    """What it printed, its address and its password. The browser tests share it."""
    with demo(tmp_path_factory.mktemp("demo")) as site:
        yield site


def adopted(record):
    """The advice, put forward and adopted as it is."""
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


@pytest.fixture
def signed_in(population):
    return client_of(person("manager", "CWS", population, "manager"))


@pytest.fixture
def contributor(population):
    """Of the agency that has both surveys and the hunt `canada`."""
    return client_of(person("contributor", "CWS", population, "contributor"))


def stored(population, table, source=None, **filters):
    """One series' entries, by season."""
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


@pytest.fixture
def read(population, tmp_path):
    """Imports a file into a population with no data, and gives each value with its precision."""
    population.data.all().delete()

    def read(content, *flags, name="spring counts.csv"):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        read.printed = output("import_data", population.slug, tmp_path / name, *flags)
        return {
            (" ".join(filter(None, series[1:4])), season): (e.value, e.sample_size or e.se)
            for (series, season), e in known_entries(population).items()
        }

    return read


def refusal(read, *arguments, **options):
    with pytest.raises(CommandError) as error:
        read(*arguments, **options)
    return str(error.value)
