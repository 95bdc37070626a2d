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

EXAMPLES = Path(goosemgmt.__file__).parent / "site/examples"


@cache
def throwaway_database() -> tempfile.TemporaryDirectory[str]:
    home = tempfile.TemporaryDirectory()
    os.environ.pop("DATABASE_URL", None)
    os.environ.update(GOOSEMGMT_HOME=home.name, DJANGO_SETTINGS_MODULE="goosemgmt.config.settings")
    django.setup()
    from goosemgmt.core.commands import prepare_database

    prepare_database()
    return home


def population_of(folder: Path) -> "Population":
    throwaway_database()
    from goosemgmt.populations.models import Population
    from goosemgmt.site.folders.loading import load_folder

    return Population.objects.get(slug=load_folder(folder).slug)


def inputs_of(folder: Path) -> Inputs:
    population = population_of(folder)
    from goosemgmt.assessments.inputs import build_inputs

    return build_inputs(population)
