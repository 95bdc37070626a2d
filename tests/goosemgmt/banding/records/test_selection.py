import pytest

from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.banding.records import band_data
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.formats.mark_export import write_matrices
from goosemgmt.banding.records.text import RULES, band_warnings
from goosemgmt.monitoring.errors import InputError
from goosemgmt.site.folders.loading import load_folder
from modelling import Banding
from modelling.banding import History
from tests.helpers.band_files import as_text, banding_row, choose, cohorts, encounter_row, imported

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

LATER = encounter_row(999, 1983, 8, how_obt=0)
"""Found dead, so it does not count; but it shows that the season of 1982 had ended."""


def study(population, bandings, encounters, **settings):
    imported(population, bandings)
    imported(population, [*encounters, LATER], "met.csv")
    choose(population, **settings)
    tallies = load_band_data(population).selection.tallies
    for name in ("bandings", "birds", "encounters"):
        stored, *rest = (getattr(tally, name) for tally in tallies)
        assert stored == sum(rest)
    assert {tally.rule for tally in tallies} <= RULES.keys()
    return {t.rule: t for t in tallies[1:-1] if t.bandings or t.encounters}


@pytest.mark.parametrize(
    ("date", "found"),
    [
        ({"year": 1980, "month": 12}, (1, 0, 0)),
        ({"year": 1981, "month": "01"}, (1, 0, 0)),
        ({"year": 1981, "month": 5}, (1, 0, 0)),
        ({"year": 1981, "month": 9}, (0, 1, 0)),
        ({"year": 1981, "month": 94, "r_day": 99}, (0, 1, 0)),
        ({"year": 1981, "month": 93}, (0, 1, 0)),
        ({"year": 1981, "month": 92}, (0, 1, 0)),
        ({"year": 1982, "month": 83}, (0, 1, 0)),
        ({"year": 1982, "month": 11, "r_day": 99}, (0, 0, 1)),
        ({"year": 1981, "month": 99}, "unplaceable"),
        ({"year": 1981, "month": 82}, "unplaceable"),
        ({"year": 9999}, "unplaceable"),
        ({"year": 1981, "r_day": 65}, "letter_dates"),
        ({"year": 1981, "month": 7}, "recovery_months"),
        ({"year": 1983, "month": 10}, "unfinished"),
    ],
)
def test_a_recovery_goes_to_its_season_or_is_reported(population, date, found):
    dropped = study(population, [banding_row()], [encounter_row(1, **date)])
    if isinstance(found, str):
        assert dropped[found].encounters == 1
        found = (0, 0, 0)
    assert cohorts(population) == {(1980, "adult"): (1000, *found)}


@pytest.mark.parametrize(
    ("rule", "other", "settings"),
    [
        ("species", {"sp._num.": 1690}, {"species": [1699]}),
        ("age_unknown", {"age": 0}, {}),
        ("ages", {"age": 4}, {"ages": [1]}),
        ("sexes", {"sex": 4}, {"sexes": [5]}),
        ("statuses", {"status": 6}, {}),
        ("markers", {"add_info": "02"}, {}),
        ("banding_months", {"b_month": 2}, {}),
        ("banding_regions", {"b_region": 45}, {"banding_regions": [40]}),
        ("latitude", {"gisblat": 58.7}, {"south": 70}),
        ("latitude", {"gisblat": ""}, {"north": 80}),
        ("year", {"b_year": 1979}, {"first_year": 1980}),
    ],
)
def test_a_rule_drops_a_banding_and_its_encounters_alike(population, rule, other, settings):
    bandings = [banding_row(), banding_row(70, **other)]
    dropped = study(population, bandings, [encounter_row(1), encounter_row(2, **other)], **settings)
    assert (dropped[rule].birds, dropped[rule].encounters) == (70, 1)
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}


def test_impossible_encounters_are_reported_by_row(population):
    encounters = [
        encounter_row(1, 1982),
        encounter_row(1, 1981),
        encounter_row(2, 1980, 3),
        encounter_row(3),
        encounter_row(3),
        encounter_row(3, 1981, 8, alive=True),
        encounter_row(4, age=4),
        encounter_row(5, age=4),
        encounter_row(6, 1981, b_year=1981),
    ]
    dropped = study(population, [banding_row(), banding_row(1, age=4)], encounters)
    assert {rule: [row for _file, row in t.rows] for rule, t in dropped.items() if t.rows} == {
        "dead_twice": [2],
        "before_banding": [4],
        "repeated": [6],
        "after_death": [7],
        "too_many": [8, 9],
    }
    assert dropped["no_bandings"].encounters == 1
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 1, 0)}


def test_no_species_counts_until_one_of_several_is_chosen(population):
    study(population, [banding_row(), banding_row(**{"sp._num.": 1730})], [encounter_row(1)])
    assert cohorts(population) == {}
    assert "several species" in next(band_warnings(load_band_data(population)))


def test_a_rule_whose_column_one_file_lacks_is_applied_to_neither(population):
    imported(population, [banding_row(), banding_row(500, add_info=2)])
    rows = [encounter_row(1), encounter_row(2), LATER]
    imported(population, [{k: v for k, v in row.items() if k != "Add Info"} for row in rows])
    assert cohorts(population) == {(1980, "adult"): (1500, 2, 0, 0)}
    assert "not applied, because a file lacks their column: Markers" in next(
        band_warnings(load_band_data(population))
    )


def test_dropping_many_recoveries_by_place_is_warned_of(population):
    met = [encounter_row(1), encounter_row(2, r_flyway=1)]
    study(population, [banding_row()], met, recovery_flyways=[1])
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}
    assert "cover only some hunts" in next(band_warnings(load_band_data(population)))


def test_a_females_encounters_are_joined_by_her_band(population):
    encounters = [
        encounter_row("0000-00001", 1981, 8, alive=True, age=4),
        encounter_row(1, 1981, 7, alive=True, age=4),
        encounter_row(1, 1982, age=4),
        encounter_row("X2", 1982, 8, alive=True, age=4),
        encounter_row(3, 1981, 2, alive=True, age=4),
        encounter_row(4, 1981, 8, alive=True, age=4, r_region=45),
        encounter_row(5, age=4, sex=4),
    ]
    dropped = study(population, [banding_row(10, age=4), banding_row(5, age=4, sex=4)], encounters)
    assert dropped["recaptures"].encounters == 2
    assert load_band_data(population).selection.histories == [
        History(1980, "young", birds=8),
        History(1980, "young", (1981,), 1982),
        History(1980, "young", (1982,)),
    ]
    assert cohorts(population) == {(1980, "young"): (15, 1, 0, 1)}


def test_reward_and_control_bands_give_the_reporting_rate_and_nothing_else(population):
    bandings = [banding_row(), banding_row(200, add_info=3), banding_row(400, add_info=4)]
    markers = [0] * 5 + [3] * 20 + [4] * 24
    met = [encounter_row(band, add_info=code) for band, code in enumerate(markers, 1)]
    study(population, bandings, met, reporting="rewards", rewards_reported=0.9)
    inputs = build_inputs(population)
    assert [(r.season, r.estimate) for r in inputs.rates] == [(1980, pytest.approx(0.54))]
    assert [(b.banded, b.direct_recoveries) for b in inputs.bandings] == [(1000, 5)]


def test_a_newer_export_replaces_the_years_that_it_has_unless_told_to_add(population):
    study(population, [banding_row(), banding_row(500, b_year=1981)], [encounter_row(1)])
    imported(population, [banding_row(600, b_year=1981), banding_row(70, b_year=1982)])
    assert [cohort[0] for cohort in cohorts(population).values()] == [1000, 600, 70]
    imported(population, [banding_row(30, b_year=1982, b_region=45)], replaces=False)
    imported(population, [encounter_row(1), encounter_row(2)], replaces=False)
    assert [cohort[:2] for cohort in cohorts(population).values()] == [
        (1000, 2),
        (600, 0),
        (100, 0),
    ]


def test_the_same_records_twice_change_nothing(population):
    rows = [banding_row(), banding_row(5, age=4)]
    assert imported(population, rows)
    assert imported(population, rows[::-1], "again.csv", replaces=False) is None
    assert population.band_files.count() == 1


def test_a_typed_table_has_zeros_only_as_far_as_later_recoveries_were_entered(population, folder):
    years = "".join(f"Bylot,{year},adult,100\n" for year in range(1977, 1983))
    (folder / "bandings.csv").write_text("site,year,age,banded\n" + years)
    cells = ["1977,1977,5,", "1977,1980,2,", "1979,1979,4,", "1979,1980,9,Misread", "1981,1981,6,"]
    rows = "".join(f"Bylot,adult,{cell}\n" for cell in cells)
    (folder / "recoveries.csv").write_text("site,age,banded_year,year,recovered,left_out\n" + rows)
    load_folder(folder)
    assert cohorts(population) == {
        (1977, "adult"): (100, 5, 0, 0, 2),
        (1979, "adult"): (100, 4),
        (1981, "adult"): (100, 6),
    }
    assert "no value for 2 seasons" in told(population)
    assert "banded in 1978, 1980, 1982 are not used" in told(population)


def test_recaptures_that_end_early_are_said_to_cut_the_causes_of_death_short(population):
    imported(population, "1010 5;", "old.inp", first_year=1970, ages=["adult"])
    imported(population, "1010 7;", "new.inp", first_year=1980, ages=["adult"])
    assert "seasons up to 1971 only" in told(population)


def told(population):
    return " ".join(band_warnings(load_band_data(population)))


def test_a_species_that_the_encounters_lack_does_not_dilute_the_rates(population):
    bandings = [banding_row(), banding_row(9000, **{"sp._num.": 1730})]
    study(population, bandings, [encounter_row(1)], species=[1699, 1730])
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}
    assert "9,000 birds do not count" in told(population)


def test_encounters_of_no_stated_species_are_doubted_beside_bandings_of_several(population):
    imported(population, [banding_row(), banding_row(**{"sp._num.": 1730})])
    imported(population, [{k: v for k, v in LATER.items() if k != "Sp. Num."}])
    choose(population, species=[1699])
    assert "does not say which it holds" in told(population)


@pytest.mark.parametrize(
    ("other", "said"),
    [
        ({"b_region": 45}, "Province or state of banding: Code 45"),
        ({"sex": 4}, "Sex: Male (4)"),
        ({"b_year": 1981}, "Year of banding: 1981"),
    ],
)
@pytest.mark.parametrize("birds", [20, 1000])
def test_many_birds_that_the_encounters_leave_out_are_warned_of(population, other, said, birds):
    met = [encounter_row(band) for band in range(1, 60)]
    study(population, [banding_row(), banding_row(birds, **other)], met)
    assert (said in told(population)) == (birds == 1000)


def test_encounters_that_begin_after_the_bandings_are_warned_of(population):
    met = [encounter_row(band, b_year=1980 - 5 * (band > 50)) for band in range(1, 60)]
    study(population, [banding_row(), banding_row(b_year=1975)], met)
    assert "Birds banded in 1975 count, but the encounters begin later" in told(population)


def test_a_last_season_beyond_the_encounters_adds_no_zeros(population):
    study(population, [banding_row()], [encounter_row(1)], last_season=1995)
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}
    assert "set to 1995, which the encounters do not reach" in told(population)
    choose(population, last_season=1981)
    assert (cohorts(population), told(population)) == ({(1980, "adult"): (1000, 1, 0)}, "")


def test_a_newer_export_leaves_no_older_encounter_within_its_years(population):
    study(population, [banding_row()], [encounter_row(1), encounter_row(2, 1981)])
    imported(population, [encounter_row(1), encounter_row(3, 1982), LATER])
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 1)}


def test_a_copy_of_a_file_in_a_folder_doubles_nothing(population, folder):
    for name in ("bands-1.csv", "bands-1 (copy).csv"):
        (folder / name).write_text(as_text([banding_row()]))
    (folder / "bands-2.csv").write_text(as_text([encounter_row(1), LATER]))
    load_folder(folder)
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}


def test_an_exported_matrix_does_not_count_beside_its_own_records(population):
    matrix = write_matrices([Banding("", 1980, "adult", 1000, (1, 0, 0))], "GameBirds")
    study(population, [banding_row()], [encounter_row(1)])
    with pytest.raises(InputError, match="would count twice"):
        imported(population, matrix, "own.inp")


def test_two_sources_of_one_name_and_the_same_numbers_are_warned_of(population):
    matrix = write_matrices([Banding("", 1980, "adult", 1000, (1, 0, 0))], "GameBirds")
    imported(population, matrix, "own.inp")
    study(population, [banding_row()], [encounter_row(1)])
    assert "count twice" in told(population)


def test_an_import_during_a_selection_is_not_remembered_once_undone(population, monkeypatch):
    imported(population, [banding_row()])
    imported(population, [encounter_row(1), LATER])

    def overtaken(_key):
        monkeypatch.undo()
        imported(population, [banding_row(7)], "meanwhile.csv")

    monkeypatch.setattr(band_data.cache, "get", overtaken)
    load_band_data(population)
    population.band_files.filter(name="meanwhile.csv").update(in_use=False)
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 0, 0)}
