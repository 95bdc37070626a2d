"""Population folders: one with made-up covariates, and what loading a folder gives."""

import pytest

from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.service import append

COVARIATES = """
[[covariates]]
slug = "warmth"
name = "Summer temperature"
unit = "°C"
agency = "CWS"
drives = "productivity"

[[covariates]]
slug = "licences"
name = "Licences sold"
agency = "USFWS"
drives = "kill"
hunt = "spring"
"""


def add_covariates(folder):
    append(folder / "population.toml", COVARIATES)
    (folder / "covariates.csv").write_text(
        "covariate,year,value,left_out\nwarmth,1980,-1.5\nwarmth,1981,0\nwarmth,1982,9,Broken\n"
        "licences,1981,1200\n"
    )
    return folder


def everything(slug):
    population = Population.objects.get(slug=slug)
    return document_of(population) | {"slug": ""}, monitoring.known_entries(population)


def load_errors(folder):
    with pytest.raises(InputError) as error:
        load_folder(folder)
    return list(map(str, error.value.errors))
