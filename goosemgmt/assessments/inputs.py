"""A population's set-up and data, gathered as the `Inputs` of the model."""

from dataclasses import replace

from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.monitoring.model_inputs import monitoring_inputs
from goosemgmt.monitoring.setups.document import banding_settings_of
from goosemgmt.populations.models import Population
from modelling import Inputs


def build_inputs(population: Population) -> Inputs:
    """Return the population's set-up and data, with its bands if its settings use them in advice.

    To fit the result, call this within `locked(population)`: no edit may land between two tables.
    """
    inputs = monitoring_inputs(population)
    if not banding_settings_of(population).in_advice:
        return inputs
    bands = load_band_data(population)
    return replace(inputs, rates=bands.rates(list(inputs.rates)), bandings=tuple(bands.bandings))
