"""A population folder as the model's inputs, by way of a throwaway database."""

import os
import tempfile
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

import django

import goosemgmt
from modelling import Inputs

if TYPE_CHECKING:
    from goosemgmt.populations.models import Population

EXAMPLES = Path(goosemgmt.__file__).parent / "examples"


@cache
def _database() -> tempfile.TemporaryDirectory[str]:
    home = tempfile.TemporaryDirectory()
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(GOOSEMGMT_HOME=home.name, DJANGO_SETTINGS_MODULE="goosemgmt.config.settings")
    django.setup()
    from goosemgmt.config.commands import prepare_database

    prepare_database()
    return home


def population_of(folder: Path) -> "Population":
    _database()
    from goosemgmt.folders.loading import load_folder
    from goosemgmt.populations.models import Population

    return Population.objects.get(slug=load_folder(folder).slug)


def inputs_of(folder: Path) -> Inputs:
    population = population_of(folder)
    from goosemgmt.assessments.freezing import build_inputs

    return build_inputs(population)
