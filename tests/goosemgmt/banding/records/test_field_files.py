"""Real exports, through the real import, against answers from other software."""

import csv

import numpy as np
import pytest

from goosemgmt.banding.records.arrays import BLANK
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.encounters import hunting_seasons
from modelling.banding import RecoveryModel, fit_recoveries
from tests.helpers.band_files import analysed, choose, records
from tests.helpers.needs import field_folder
from tests.helpers.service import output


def test_the_mallards_give_the_estimates_of_brownie_and_others(population):
    folder, dated = field_folder("mallard"), ("--first-year", "1963")
    output("import_data", population.slug, folder / "adults.inp", *dated, "--groups", "adult")
    adults = load_band_data(population).bandings
    published = [0.5791, 0.6110, 0.6239, 0.8417, 0.6385, 0.5357, 0.5898, 0.5594, None]
    published += [0.0433, 0.0907, 0.0594, 0.0714, 0.0542, 0.0662, 0.0772, 0.0892, 0.0673]
    estimates = fit_recoveries(adults).estimates
    assert [e.value and round(e.value, 4) for e in estimates] == published
    seber = fit_recoveries(adults, RecoveryModel("seber")).estimates
    assert [e.value and round(e.value, 4) for e in seber[:18]] == published

    both = folder / "adults_and_young.txt"
    output("import_data", population.slug, both, *dated, "--site", "adults")
    bandings = load_band_data(population).bandings
    assert [b for b in bandings if b.age == "adult"] == adults
    assert fit_recoveries(bandings).parameters == 34


@pytest.mark.slow
def test_the_brant_give_each_lincoln_estimate_to_the_bird(population):
    folder, slug = field_folder("brant"), population.slug
    population.data.all().delete()
    output("import_data", slug, folder / "gamebirds_bandings.xlsx")
    output("import_data", slug, folder / "gamebirds_encounters.csv")
    output("import_data", slug, folder / "us_harvest.csv", "--source", "usa", "--age", "adult")
    output("import_data", slug, folder / "reporting_rates.csv", "--column", "rho=value")
    choose(
        population,
        species=[1730],
        ages=[1, 5, 6, 7, 8],
        sexes=[4, 5],
        markers=[0, 1, 7, 8, 18, 25],
        banding_regions=[40],
        banding_months=[7, 8],
        recovery_months=[9, 10, 11, 12, 1, 2, 3],
        recovery_flyways=[1],
        recaptures=[],
        letter_dates=True,
        harvest_corrections={"usa": 0.61, "canada": 0},
    )
    stored = analysed(population)
    with (folder / "lincoln_expected.csv").open() as file:
        expected = [(int(r["year"]), float(r["N"]), float(r["NCL"])) for r in csv.DictReader(file)]
    assert len(expected) == 20
    assert [(e.season, e.abundance.median, 1.96 * e.se) for e in stored.findings.lincoln] == [
        (year, pytest.approx(birds, abs=0.01), pytest.approx(margin, rel=0.01))
        for year, birds, margin in expected
    ]
    assert stored.fit("brownie-year-year-1").converged
    assert stored.findings.comparison.failed == []


def test_the_brants_dates_give_the_seasons_that_the_laboratory_counted():
    found = records((field_folder("brant") / "gamebirds_encounters.csv").read_bytes())
    survived = found.columns.pop("seasons_survived")
    by_date, counted = (
        hunting_seasons(found),
        np.maximum(found["year"] + survived - 1, found["year"]),
    )
    both = (survived < 98) & (by_date != BLANK)
    assert set(found["met_month"][both]) == {*range(1, 13), 83, 92, 93, 94}
    assert by_date[both].tolist() == counted[both].tolist()
