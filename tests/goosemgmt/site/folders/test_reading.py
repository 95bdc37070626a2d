import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemgmt.core.spreadsheets.numbers import number_text, read_number
from goosemgmt.monitoring.values import Entry
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.folders import load_errors
from tests.helpers.service import append, edit, stored

pytestmark = [pytest.mark.django_db, pytest.mark.sqlite_only]

CLEAN = """survey,year,count,se,region
spring-photo,1969,68800,1200.5,Québec
spring-photo,1970,89600,,Québec
"""


def rows(folder, table, **filters):
    return stored(Population.objects.get(slug=load_folder(folder).slug), table, **filters)


@pytest.mark.parametrize(
    "content",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.encode("utf-16"),
        CLEAN.encode("cp1252"),
        CLEAN.replace("é", "e\u0301").encode(),
        CLEAN.replace("\n", "\r\n").encode(),
        CLEAN.replace("\n", "\r").encode(),
        CLEAN.replace(",", "\t").encode(),
        CLEAN.replace(",", ";").replace(".", ",").encode(),
        ("Spring counts\n\n" + CLEAN.replace("\n", ",,\n,,,,\n")).encode(),
        CLEAN.replace("survey,year", " Survey , YEAR")
        .replace("spring-photo", "Spring Photo")
        .encode(),
        CLEAN.replace("68800", '"68,800"').replace("89600", "89\u202f600").encode(),
        CLEAN.replace(",,", ",n.d.,").replace("1970", "1970.0").encode(),
        (CLEAN + "spring-photo,1971,,,Québec\nspring-photo,1970,89600,,QUÉBEC\n").encode(),
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(folder, content):
    (folder / "counts.csv").write_bytes(content)
    assert rows(folder, "counts", part="Québec") == {1969: Entry(68800, 1200.5), 1970: Entry(89600)}


@pytest.mark.parametrize(
    ("hunt", "year", "season"),
    [
        ("canada", "1999", 1999),
        ("usa", "1999", 1999),
        ("spring", "1999", 1998),
        ("spring", "1998-99", 1998),
        ("usa", "1999–2000", 1999),
        ("usa", "1999/00", 1999),
    ],
)
def test_a_year_means_the_season_that_its_timing_implies(folder, hunt, year, season):
    (folder / "harvest.csv").write_text(f"hunt,year,harvest\n{hunt},{year},10\n", "utf-8")
    assert list(rows(folder, "harvest")) == [season]


def test_a_winter_survey_can_use_the_closing_year(folder):
    edit(folder / "population.toml", 'timing = "spring"', 'timing = "winter"\nclosing_year = true')
    assert min(rows(folder, "counts")) == 1968


def test_a_percent_sign_is_honoured(folder):
    (folder / "rates.csv").write_text("quantity,year,estimate\nadult_survival,1980,83%\n")
    edit(folder / "age_ratios.csv", "30.0", "30 %")
    assert (rows(folder, "rates")[1980].value, rows(folder, "age_ratios")[1969].value) == (
        0.83,
        30,
    )


def test_every_fault_in_the_folder_is_named_by_file_row_and_cause(folder):
    edit(folder / "population.toml", 'timing = "autumn"', 'timing = "fall"')
    edit(folder / "population.toml", "low = 180000", "low = 280000")
    edit(folder / "counts.csv", "89600", "-5")
    edit(folder / "counts.csv", "spring-photo,1972,134800", "sprng,19x2,many")
    append(folder / "counts.csv", "spring-photo,1984,225401\nspring-photo,1985,260,000\n")
    edit(folder / "age_ratios.csv", "45.6", "130")
    (folder / "rates.csv").write_text(
        "quantity,year,estimate,last_year\nadult_survival,1980,83,1979\n"
    )
    (folder / "bandings.csv").write_text("site,year,age,banded\nBylot,1980,adult,10\n")
    (folder / "recoveries.csv").write_text(
        "site,banded_year,age,year,recovered\nBylot,1980,adult,1979,1\nBylot,1980,adult,1980,6\nBylot,1980,adult,1981,6\nBylot,1980,young,1981,1\n"
    )
    (folder / "regulations.csv").write_text("year,regulation\n1980,generous\n")
    expected = [
        "population.toml, [[surveys]] number 2, timing: it should be 'spring'",
        "population.toml, [objective], low: it is above the",
        "counts.csv, row 3, column count: '-5' is negative",
        "counts.csv, row 5, column survey: 'sprng' is not one of: spring-photo, autumn-flocks",
        "counts.csv, row 5, column year: '19x2' is not a year",
        "counts.csv, row 5, column count: 'many' is not a number",
        "counts.csv, row 18, column count: row 17 gives this datum too",
        "counts.csv, row 19: it has more cells than the header",
        "age_ratios.csv, row 3, column percent_young: '130' is over 100 percent",
        "rates.csv, row 2, column last_year: 1979 is before the year 1980",
        "rates.csv, row 2, column estimate: '83' is over 1",
        "recoveries.csv, row 2, column year: 1979 is before these birds were banded",
        "recoveries.csv, row 4, column recovered: this makes 12 recoveries of 10 birds",
        "recoveries.csv, row 5, column banded_year: there are recoveries but no bandings of young",
        "regulations.csv, row 2, column regulation: 'generous' is not one of: closed",
    ]
    found = load_errors(folder)
    assert [start for start in expected if not any(f.startswith(start) for f in found)] == []
    assert len(found) == len(expected)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"survey;year;count\nspring-photo;1969;68,800\n", "could be 68800 or a little over 68"),
        (b"survey,year,count\nspring-photo,1969,68.800\n", "could be 68800 or a little over 68"),
        (b"survey,year,count\nspring-photo,2001-02-01,5\n", "turned it into a date"),
        (b"survey,year,count\nspring-photo,1970-74,5\n", "not one season"),
        (b"survey,year,count\nspring-photo,1970,#DIV/0!\n", "spreadsheet error"),
        (b"survey,year,count\nspring-photo,1970,nan\n", "not a number"),
        (b"survey,year,count\nspring-photo,1970,1e999\n", "is over"),
        (
            b'survey,year,count\nspring-photo,1970,"5\nspring-photo,1971,6\n',
            "row 2 has a quotation mark",
        ),
        (b"survey,year,hunters\nspring-photo,1970,5\n", "head it count"),
        (b"survey,year,count,count\nspring-photo,1970,5,6\n", "appears twice"),
        (b"survey,year,count\n", "it has no counts"),
        (b"PK\x03\x04", "it is damaged"),
        (b"\x00\x81", "encoding is not recognised"),
    ],
)
def test_an_unreadable_or_ambiguous_table_is_refused_with_its_cause(folder, content, cause):
    (folder / "counts.csv").write_bytes(content)
    [message] = load_errors(folder)
    assert cause in message


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("high = 220000", "high = 220 000", "at line"),
        ("high = 220000", "hihg = 220000\nhigh = 220000", "hihg: there is no such key"),
        ('life_history = "greater-snow-goose"', 'life_history = "duck"', "'duck' is not one of"),
        ('survey = "spring-photo"', 'survey = "aerial"', "'aerial' is not one of"),
        ('slug = "spring"', 'slug = "canada"', "used twice"),
        ("proposed = true", "share = 0.5", "add up to 50%"),
        ("proposed = true", '[calendar]\nfinal = "02-30"', "final: write a month and a day"),
        ("proposed = true", '[calendar]\ntime_zone = "Quebec"', "'Quebec' is not a time zone"),
        (
            "proposed = true",
            '[[priors]]\nparameter = "retrieval"\nlow = 0.5\nhigh = 80\nsource = "x"',
            "below 1",
        ),
        (
            "proposed = true",
            '[[regulations]]\nslug = "a"\nefforts = {mexico = 2}',
            "'mexico' is not one of",
        ),
    ],
)
def test_a_faulty_set_up_is_refused_with_its_cause(folder, old, new, cause):
    edit(folder / "population.toml", old, new)
    assert any(
        message.startswith("population.toml") and cause in message
        for message in load_errors(folder)
    )


def test_a_missing_folder_or_file_is_named(folder):
    assert "cannot be read as a folder" in load_errors(folder / "absent")[0]
    (folder / "counts.csv").unlink()
    assert load_errors(folder) == [f"counts.csv: it is missing from {folder.name}"]


def test_the_improbable_is_kept_with_a_warning(folder):
    assert load_folder(folder).warnings == []
    edit(folder / "counts.csv", "160000", "1600000")
    (folder / "age_ratios.csv").write_text(
        "source,year,percent_young,sampel_size\nautumn-flocks,1980,0.25,9\n"
    )
    (folder / "harvests.csv").write_text("")
    warnings = "\n".join(load_folder(folder).warnings)
    assert "counts.csv, row 10, column count: 1,600,000 is 9.7 times the count of 1976" in warnings
    assert "write a quarter as 25" in warnings
    assert "'sampel_size' was not read; should it be sample_size?" in warnings
    assert "harvests.csv: it was not read" in warnings
    assert rows(folder, "counts")[1977].value == 1_600_000


@settings(derandomize=True, max_examples=300, database=None)
@given(st.floats(0, 1e10) | st.decimals(0, 999, places=3).map(float))
def test_a_written_number_reads_back_exactly_with_no_other_evidence(number):
    assert read_number(number_text(number), None) == number


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (CLEAN.encode() + "spring-photo,1971,5,,Québec".encode("cp1252"), "line 4 is not in UTF-8"),
        (CLEAN.replace("89600", "89600\0").encode(), "line 3 holds a null character"),
    ],
)
def test_a_damaged_file_is_refused_by_line_and_not_garbled(folder, content, cause):
    (folder / "counts.csv").write_bytes(content)
    [message] = load_errors(folder)
    assert cause in message
