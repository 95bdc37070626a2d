import copy
import shutil
from functools import partial
from pathlib import Path
from unittest import mock

import pytest

import modelling
from goosemgmt.assessments import services
from goosemgmt.core import stored_json
from goosemgmt.core.signals import load_receivers
from goosemgmt.monitoring.services import known_entries
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers import routes
from tests.helpers.browser import demo
from tests.helpers.service import EXAMPLES, client_of, output, person


@pytest.fixture(autouse=True, scope="session")
def _receivers():
    """Load them before any test replaces one."""
    load_receivers()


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
        key = stored_json.inputs_hash(inputs), season, settings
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


@pytest.fixture
def signed_in(population):
    return client_of(person("manager", "CWS", population, "manager"))


@pytest.fixture
def contributor(population):
    """Of the agency that has both surveys and the hunt `canada`."""
    return client_of(person("contributor", "CWS", population, "contributor"))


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


@pytest.fixture
def people(population):
    return routes.make_people(population)


@pytest.fixture
def ids(people, population, record):
    """What fills each placeholder in the paths of `tests.helpers.routes`."""
    return routes.fill_site(people, population, record)
