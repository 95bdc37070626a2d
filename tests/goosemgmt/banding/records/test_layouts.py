"""The same made-up birds, in each of the laboratory's layouts."""

from collections import Counter
from dataclasses import replace

import pytest

from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.file_summary import summarise_records
from goosemgmt.banding.records.formats import lab_files
from goosemgmt.banding.records.stored_files import unpack_file
from goosemgmt.banding.records.text import code_name, file_warnings
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.site.folders.loading import load_folder
from modelling.banding import History
from tests.helpers import workbooks
from tests.helpers.band_files import (
    as_text,
    banding_row,
    choose,
    cohorts,
    encounter_row,
    event_row,
    file,
    imported,
    previewed,
    records,
    refusal,
    run_jobs,
)
from tests.helpers.service import API, PAGE, output

PLACES = {"CA-NU": (6, 40), "CA-QC": (6, 76), "CA-MB": (6, 45), "US-NJ": (1, 59), "MX": (7, 48)}
USUAL = {"species": 1699, "year": 1980, "age": 1, "sex": 5, "marker": "00", "place": "CA-NU"}
BIRDS = dict(
    enumerate(
        [USUAL] * 20
        + [USUAL | {"age": 4}] * 10
        + [USUAL | {"year": 1981, "sex": 4}] * 8
        + [USUAL | {"marker": "02"}] * 3
        + [USUAL | {"place": "CA-MB"}] * 4
        + [USUAL | {"species": 1730}] * 5,
        1,
    )
)
SHOT, CAUGHT, FOUND = ("01", "05"), ("66", "07"), ("00", "04")
MET = [  # bird, year, month, day, place, how obtained and condition
    (1, 1980, 10, 15, "CA-QC", *SHOT),
    (2, 1981, 1, 99, "US-NJ", *SHOT),
    (3, 1981, 8, 10, "CA-NU", *CAUGHT),
    (3, 1982, 11, 2, "US-NJ", *SHOT),
    (4, 1981, 94, 99, "CA-QC", *SHOT),
    (5, 1981, 11, 65, "CA-QC", *SHOT),
    (6, 1983, 8, 1, "CA-NU", *FOUND),
    (7, 1980, 12, 1, "MX", *SHOT),
    (21, 1980, 10, 3, "CA-QC", *SHOT),
    (22, 1981, 92, 99, "US-NJ", *SHOT),
    (31, 1982, 5, 9, "CA-QC", *SHOT),
    *((bird, 1980, 10, 15, "CA-QC", *SHOT) for bird in (39, 42, 46)),
]
REBANDED = 3
SETTINGS = {"species": [1699], "banding_regions": [40], "recovery_flyways": [1, 6], "south": 70}
COHORTS = {
    (1980, "adult"): (20, 2, 1, 1),
    (1980, "young"): (10, 1, 1, 0),
    (1981, "adult"): (8, 1, 0),
}


def gamebirds():
    def banded(species, year, age, sex, marker, place):
        bird = {"sp._num.": species, "b_year": year, "age": age, "sex": sex}
        return bird | {"add_info": marker, "b_region": PLACES[place][1]}

    alike = Counter(tuple(bird.values()) for bird in BIRDS.values())
    encounters = [
        encounter_row(band, year, month, r_day=day, how_obt=how, **banded(**BIRDS[band]))
        | {"R Flyway": PLACES[place][0], "R Region": PLACES[place][1], "Pres. Cond.": condition}
        for band, year, month, day, place, how, condition in MET
    ]
    return [[banding_row(n, **banded(*bird)) for bird, n in alike.items()], encounters]


def retrieval():
    def banded(band, prefix, species, year, age, sex, marker, place, status=0):
        bird = {"SPECIES_ID": species, "AGE_CODE": age, "SEX_CODE": sex, "BIRD_STATUS": 3}
        bird |= {"EXTRA_INFO_CODE": marker, "REGION": PLACES[place][1], "BAND_STATUS_CODE": status}
        bird |= {"LAT_DECIMAL_DEGREES": 73.08333, "REMARKS": "Held by A Permittee"}
        dated = {"BAND_NUM": f"{band:09}", "BANDING_YEAR": year, "BANDING_MONTH": "08"}
        return {prefix + heading: cell for heading, cell in bird.items()} | dated

    bandings = [banded(band, "", **bird) for band, bird in BIRDS.items()]
    bandings.append(banded(900, "", **USUAL | {"year": 1981}, status=1))
    encounters = [
        banded(900 if (band, year) == (REBANDED, 1982) else band, "B_", **BIRDS[band])
        | {"ORIGINAL_BAND": f"{band:09}", "E_SPECIES_NAME": "Ask A Finder"}
        | {"ENCOUNTER_YEAR": year, "ENCOUNTER_MONTH": month, "ENCOUNTER_DAY": day}
        | {"E_FLYWAY_CODE": PLACES[place][0], "E_REGION": PLACES[place][1]}
        | {"E_HOW_OBTAINED_CODE": how, "E_PRESENT_CONDITION_CODE": condition}
        for band, year, month, day, place, how, condition in MET
    ]
    return [bandings, encounters]


def release():
    rows = [
        event_row(900 if (band, year) == (REBANDED, 1982) else band, year, month, day, place, *how)
        | {"ORIGINAL_BAND": f"B{band:011}", "SPECIES_ID": BIRDS[band]["species"]}
        for band, year, month, day, place, *how in MET
    ]
    rows.append(event_row(900, 1981) | {"ORIGINAL_BAND": f"B{REBANDED:011}", "BAND_STATUS": 1})
    rows += [
        event_row(band, bird["year"], place=bird["place"])
        | {"SPECIES_ID": bird["species"], "AGE_CODE": bird["age"], "SEX_CODE": bird["sex"]}
        | {"EXTRA_INFO": bird["marker"]}
        for band, bird in BIRDS.items()
    ]
    return [rows]


def portal():
    """The Bander Portal's files, and the later releases, have their own spelling."""
    coded = ("EXTRA_INFO", "BAND_STATUS", "HOW_OBTAINED")
    return [
        [{(h + "_CODE" * (h in coded)).lower(): c for h, c in row.items()} for row in release()[0]]
    ]


def grid(rows):
    return [list(rows[0]), *(list(row.values()) for row in rows)]


def workbook():
    return [workbooks.xlsx({"Data": grid(release()[0])})]


def warned(content):
    return " ".join(file_warnings(summarise_records(records(content))))


@pytest.mark.parametrize("files", [gamebirds, retrieval, release, portal, workbook])
def test_each_layout_gives_the_same_releases_and_recoveries(population, files):
    for content in files():
        imported(population, content)
    choose(population, **SETTINGS)
    assert cohorts(population) == COHORTS
    assert History(1980, "adult", (1981,), 1982) in load_band_data(population).selection.histories


def test_a_release_is_previewed_replaces_an_export_and_is_undone_whole(signed_in, population):
    imported(population, [banding_row(700)], "first.csv")
    form = previewed(signed_in, file(release()[0]), PAGE + "files/")
    assert "Public data release" in form.text
    assert "such as replacements, and so add no bird: 1. Rows: 16." in form.text
    assert "It overlaps first.csv" in form.text
    form.submit(mode="replace")
    change = population.edits.first()
    choose(population, **SETTINGS)
    assert cohorts(population) == COHORTS
    assert imported(population, portal()[0][::-1], "again.csv") is None
    signed_in.post(f"{PAGE}history/{change.pk}/")
    stored = load_band_data(population).selection.tallies[0]
    assert (stored.birds, stored.encounters) == (700, 0)


@pytest.mark.parametrize("files", [retrieval, release])
def test_they_export_to_a_folder_that_loads_back_unchanged(population, tmp_path, files):
    for content in files():
        imported(population, content)
    output("export", population.slug, tmp_path / "out")
    edits = population.edits.count()
    load_folder(tmp_path / "out")
    assert population.edits.count() == edits
    assert len(list((tmp_path / "out").glob("bands-*.csv"))) == 2


@pytest.mark.parametrize("rows", [*retrieval(), *release(), *portal()], ids=range(4))
def test_nothing_that_a_person_typed_is_stored(signed_in, population, rows):
    assert "band-files/" in signed_in.post(API + "imports/", file(rows)).json()["detail"]
    signed_in.post(PAGE + "files/", file(rows))
    run_jobs()
    kept = repr([(unpack_file(f).records, f.review) for f in population.band_files.all()])
    assert "1699" in kept
    assert not any(text in kept for text in ("Finder", "Permittee", "P1234567"))
    assert not Upload.objects.exists()


def test_species_and_places_are_named_from_the_bandings():
    names = records(release()[0]).names
    assert code_name("species", 1699, names) == "Made-up Goose (1699)"
    assert code_name("met_region", 59, names) == "US-NJ (59)"


def test_the_bandings_of_a_request_for_encounters_are_not_taken_for_all_releases():
    met = {f"B{band:011}" for band, *_rest in MET}
    rows = [row for row in release()[0] if row["ORIGINAL_BAND"] in met]
    found = records(rows)
    assert (found.kind, len(found)) == ("encounters", len(MET))
    assert "Import a file of all the bandings too" in warned(rows)


@pytest.mark.parametrize(
    ("row", "told"),
    [
        (event_row(1, 1981), "repeat an earlier row’s band, and so add no bird: 1. Rows: 5."),
        (event_row(9) | {"BAND_STATUS": "X"}, "not of a bird’s original band"),
        (event_row(9) | {"ORIGINAL_BAND": "B00000000002"}, "not of a bird’s original band"),
        (event_row(9, 1959), "Bandings from before 1960"),
        (event_row(9, 1980, 10, 1, "CA-QC", *SHOT), "banding is not in the file"),
    ],
    ids=range(5),
)
def test_a_row_that_adds_nothing_is_named(population, row, told):
    rows = [event_row(1), event_row(2), event_row(1, 1981, 10, 1, "CA-QC", *SHOT), row]
    assert told in warned(rows)
    imported(population, rows)
    assert cohorts(population) == {(1980, "adult"): (2, 0)}
    assert load_band_data(population).selection.tallies[0].birds == 2


def test_a_band_has_one_number_whatever_its_neighbours_look_like():
    rows = [event_row(1), event_row(2), event_row(1, 1981, 10, 1, "CA-QC", *SHOT)]
    odd = event_row(3) | dict.fromkeys(["BAND", "ORIGINAL_BAND"], " f-12 ")
    assert records([*rows, odd])["band"][-1] == records(rows)["band"][-1]


def test_an_unknown_state_and_a_dead_birds_status_do_not_stop_the_import():
    assert records([retrieval()[1][0] | {"E_REGION": "US"}])["met_region"].tolist() == [0]
    assert len(records([event_row(1) | {"BIRD_STATUS": "-", "EXTRA_INFO": "--"}])) == 1


@pytest.mark.parametrize(
    ("rows", "told"),
    [
        ([event_row(1) | {"EVENT_TYPE": ""}], "row 2, column EVENT_TYPE: it must be B"),
        ([event_row(1) | {"ISO_SUBDIVISION": "Nunavut"}], "column ISO_SUBDIVISION: it is not a"),
        (as_text([event_row(1)]).replace("AGE_CODE", "A"), "column AGE_CODE: it is missing"),
        (release()[0][:3], "none of its encounters has its banding"),
        ([event_row(1, 1950)], "it has no bandings of original bands, from 1960 on"),
    ],
    ids=range(5),
)
def test_a_faulty_release_is_refused(rows, told):
    assert told in refusal(rows)


def test_rows_are_limited_apart_from_the_records_that_they_sum_to(monkeypatch):
    monkeypatch.setattr(lab_files, "MAX_RECORDS", 1)
    monkeypatch.setattr(lab_files, "MAX_ROWS", 3)
    assert records([event_row(band) for band in range(3)])["birds"].tolist() == [3]
    assert "more than 3 records" in refusal([event_row(band) for band in range(4)])
    assert "more than 1 records" in refusal([event_row(1), event_row(2, 1981)])


def test_a_table_of_releases_by_banding_year_is_an_ordinary_table(signed_in, population):
    table = "banding_year,region,age_code,species_id,banded\n1980,Bylot,adult,1699,500\n"
    signed_in.post(PAGE + "files/", file(table))
    assert Upload.objects.exists()


@pytest.mark.parametrize(
    ("unseen", "told"),
    [
        ({"hidden_rows": frozenset([2, 3, 4, 6])}, "others: 4. To leave them out, delete them."),
        ({"hidden_rows": frozenset([2, 3, 4, 6])}, "Rows: 2 to 4, 6."),
        ({"hidden_columns": frozenset([1, 10])}, "Hidden columns were read like the others: B."),
        ({"covered": ((3, 9), (4, 10))}, "not read, and count as empty. Rows: 3."),
        ({"hidden": True}, "on a hidden sheet"),
    ],
    ids=range(5),
)
def test_what_a_workbook_hides_is_warned_of(
    signed_in, population, monkeypatch, tmp_path, unseen, told
):
    (path := tmp_path / "export.xlsx").write_bytes(workbooks.xlsx({"Data": grid(gamebirds()[0])}))
    sheets = [replace(sheet, **unseen) for sheet in lab_files.open_sheets(path.read_bytes())]
    monkeypatch.setattr(lab_files, "open_sheets", lambda _data: sheets)
    assert told in output("import_data", population.slug, path, "--dry-run")
    with path.open("rb") as upload:
        assert told in previewed(signed_in, {"file": upload}).text
    preview = signed_in.get(f"{API}band-files/{population.band_files.get().pk}/").json()
    assert told in preview["warnings"][0]
    assert preview["review"]["birds"] == len(BIRDS)
