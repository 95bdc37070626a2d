"""Placing made-up recoveries by the laboratory's count of hunting seasons survived."""

import io
import json

import numpy as np
import pytest
from django.core.cache import cache

from goosemgmt.assessments import services as assessments
from goosemgmt.banding.records import encounters
from goosemgmt.banding.records.arrays import BLANK
from goosemgmt.banding.records.file_summary import summarise_records
from goosemgmt.banding.records.text import file_warnings
from tests.helpers.band_files import (
    analysed,
    banding_row,
    cohorts,
    encounter_row,
    imported,
    records,
)
from tests.helpers.service import API


@pytest.mark.parametrize(
    ("year", "month", "survived", "season", "disputed"),
    [
        (1982, 92, 3, 1982, False),
        (1982, 92, 2, 1981, False),
        (1982, 82, 2, 1981, False),
        (1982, 99, 3, 1982, False),
        (1980, 7, "00", 1980, False),
        *((1982, 92, code, 1982, False) for code in (98, 99, "")),
        (1982, 82, 98, BLANK, False),
        (9999, 11, 3, BLANK, False),
        (1982, 11, 3, 1982, False),
        (1982, 11, 2, 1982, True),
        (1982, 1, 3, 1981, True),
        (1982, 94, 7, 1982, True),
    ],
)
def test_the_count_places_a_bird_unless_its_date_contradicts_it(
    year, month, survived, season, disputed
):
    found = records([encounter_row(1, year, month, b_month=7) | {"Hunt. Season Surv.": survived}])
    assert encounters.hunting_seasons(found).tolist() == [season]
    told = " ".join(file_warnings(summarise_records(found)))
    assert ("placed by the date: 1. Rows: 2." in told) == disputed


def test_a_bird_shot_in_the_winter_of_its_banding_is_a_direct_recovery(population):
    imported(population, [banding_row()])
    imported(population, [encounter_row(1, 1980, 92), encounter_row(2, 1981, 10)])
    assert cohorts(population) == {(1980, "adult"): (1000, 1)}


def test_a_file_of_format_1_is_placed_anew_and_outdates_what_rested_on_it(
    signed_in, population, quick, monkeypatch
):
    met = [encounter_row(1, 1981, 92), encounter_row(2), encounter_row(3, 1982, 10)]
    imported(population, [banding_row()])
    imported(population, met)
    about = np.array(json.dumps({"kind": "encounters", "names": {}}))
    np.savez_compressed(content := io.BytesIO(), about=about, **records(met).columns)
    stored = population.band_files.filter(kind="encounters")
    stored.update(format_version=1, records=content.getvalue())
    with monkeypatch.context() as earlier:  # as release 0.1.0 placed a winter
        earlier.setattr(encounters, "_CLOSING", [*encounters._CLOSING, 92])
        earlier.setattr("goosemgmt.core.stored_json.code_version", lambda: "0.1.0")
        cache.clear()
        assert cohorts(population) == {(1980, "adult"): (1000, 2, 0)}
        analysed(population)
        record = assessments.assess(population)
        assert not signed_in.get(API + "banding/").json()["outdated"]
    cache.clear()
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 1)}
    assert signed_in.get(API + "banding/").json()["outdated"]
    assert assessments.is_outdated(record)
