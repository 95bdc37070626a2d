import shutil
from functools import partial
from pathlib import Path

import pytest

import modelling
from goosemgmt import examples
from goosemgmt.assessments import services
from goosemgmt.folders.loading import load_folder
from goosemgmt.populations.models import Population

EXAMPLES = Path(examples.__file__).parent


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


@pytest.fixture
def record(population, quick):
    return services.assess(population)


@pytest.fixture
def signed_in(client, django_user_model):
    client.force_login(django_user_model.objects.create_user("manager", password="secret"))
    return client


def edit(path, old, new):
    text = path.read_text("utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), "utf-8")


def append(path, text):
    with path.open("a", encoding="utf-8") as file:
        file.write(text)
