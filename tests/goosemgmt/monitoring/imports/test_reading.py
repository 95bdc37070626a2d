"""Files as agencies keep them. Every value here is made up."""

from datetime import date

import pytest

from goosemgmt.assessments.inputs import build_inputs
from modelling.inputs.totals import count_totals
from tests.helpers import workbooks
from tests.helpers.service import refusal
from tests.helpers.workbooks import DIVISION_BY_ZERO, Percent

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

WORKBOOKS = [workbooks.xlsx, workbooks.xls, workbooks.ods]
COUNTS = {("spring-photo", 2001): (68800, 1200), ("spring-photo", 2002): (89600, None)}
FLYWAYS = {
    ("spring-photo Central Flyway", 2001): (1500, None),
    ("spring-photo Central Flyway", 2002): (1600, None),
    ("spring-photo Mississippi Flyway", 2001): (2500, None),
    ("spring-photo Mississippi Flyway", 2002): (2700, None),
}
HUNTS = {
    ("canada all", 2001): (1500, 100),
    ("canada all", 2002): (1600, 110),
    ("usa all", 2001): (2500, 200),
    ("usa all", 2002): (2700, 210),
}


@pytest.mark.parametrize(
    "content",
    [
        "year,count,se\n2001,68800,1200\n2002,89600,\n",
        "YEAR\tCount\tS.E.\n2002\t89600\tNA\n2001\t68800\t1200",
        "Année;Dénombrement;Erreur-type\n2001;68 800;1 200\n2002;89\u00a0600;n.d.\n".encode(
            "cp1252"
        ),
        "Année;Effectif;Erreur type\r\n2001;68\u202f800;1200,0\r\n2002;89\u2009600;–\r\n".encode(
            "utf-16"
        ),
        'Year,Count,SE\n2001,"68,800","1,200"\n2002,"89,600",-\n'.encode("utf-8-sig"),
        "year,count\n2001,68800 ± 1200\n2002,89600*\n",
        "Year,Count (SE)\n2001,68800 (1200)\n2002,89600\n",
        "Spring survey\nAs of June 2003\n\nYear,Count,SE\n\n2001,68800,1200\n2002,89600,\n,,\n"
        "Total,158400,\nMean,79200,\n\nSource: annual reports, 2001 and 2002\n* Provisional\n",
        "Year,Count (thousands),SE\n2001,68.8,1.2\n2002,89.6,\n",
        "Counts in thousands\nYear,Count,SE\n2001,68.8,1.2\n2002,89.6,\n",
        "Année;Effectif (en milliers);Erreur type\n2001;68,8;1,2\n2002;89,6;\n",
        "Year,Count,SE\n2001,68.8,1.2\n2002,89.6,\n\nNote: all figures are in thousands.\n",
        "Year,Count,CV (%)\n2001,68800,1.74418604651\n2002,89600,\n",
        "Year,Count,CV\n2001,68800,0.0174418604651\n2002,89600,\n",
        "Year,Count,Lower 95% CL,Upper 95% CL\n"
        "2001,68800,66448.0432186,71151.9567814\n2002,89600,,\n",
        "Year,Count,90% CI\n2001,68800,1973.82435234\n2002,89600,\n",
        "Year,Count,95% CI\n2001,68800,66448.0432186-71151.9567814\n2002,89600,\n",
        "year,count,se,Remarks,note\n2001,68800,1200,a,b\n2002,89600\n",
        "Survey,2001,2002\nspring-photo,68800 ± 1200,89600\n",
        '"","year","count","se"\n"1",2001,68800,1200\n"2",2002,89600,NA\n',
        "year,count,se\n2001,68800,1200\nyear,count,se\n2002,89600,\n2003,,\n",
    ],
)
def test_an_ordinary_file_reads_as_the_clean_one(read, content):
    found = read(content)
    assert found.keys() == COUNTS.keys()
    assert [found[key] for key in COUNTS] == [pytest.approx(pair) for pair in COUNTS.values()]


@pytest.mark.parametrize(
    "content",
    [
        "year,region,count\n2001,Central Flyway,1500\n2001,Mississippi Flyway,2500\n"
        "2002,Central Flyway,1600\n2002,Mississippi Flyway,2700\n",
        "Year,Central Flyway,Mississippi Flyway,Total\n2002,1600,2700,4300\n2001,1500,2500,4000\n",
        "Spring counts (in thousands)\n,Central Flyway,Mississippi Flyway\nYear,Count,Count\n"
        "2001,1.5,2.5\n2002,1.6,2.7\n",
        "Flyway,2001,2002\nCentral Flyway,1500,1600\nMississippi Flyway,2500,2700\n",
    ],
)
def test_a_column_for_each_flyway_reads_as_the_tidy_file(read, content):
    assert read(content) == FLYWAYS


def test_a_total_row_beside_its_regions_is_not_counted_twice(read, population):
    rows = [
        f"{y},{r},{n}"
        for y in (2001, 2002, 2003)
        for r, n in (("East", 100), ("West", 200), ("Total", 300))
    ]
    read("\n".join(["year,region,count", *rows]))
    assert population.surveys.get(slug="spring-photo").regions == ["East", "West"]
    inputs = build_inputs(population)
    totals, _lacking = count_totals(inputs, inputs.survey("spring-photo"))
    assert [total.count for total in totals.values()] == [300, 300, 300]


@pytest.mark.parametrize(
    "content",
    [
        "Hunt,Season,Harvest,SE\ncanada,2001-02,1500,100\nCanada,2002/03,1600,110\n"
        "USA,2001–2002,2500,200\nusa,2002,2700,210\nTotal,2002,4300,\n",
        "Year,Canada,SE,USA,SE,Total\n2001,1500,100,2500,200,4000\n2002,1600,110,2700,210,4300\n",
        ",Canada,,United States,\nYear,Harvest,SE,Harvest,SE\n"
        "2001,1500,100,2500,200\n2002,1600,110,2700,210\n",
        "Saison;Récolte Canada;Récolte États-Unis;Erreur type Canada;Erreur type États-Unis\n"
        "2001;1500;2500;100;200\n2002;1600;2700;110;210\n",
    ],
)
def test_a_column_for_each_hunt_reads_as_the_tidy_file(read, content):
    assert read(content, name="harvest.csv") == HUNTS


@pytest.mark.parametrize(
    ("heading", "cell", "expected"),
    [
        ("percent_young", "9.5 (120 755)", (9.5, 120755)),
        ("% jeunes", '"9,5"', (9.5, None)),
        ("Percent young", "11.2*", (11.2, None)),
        ("Percent young", "0", (0, None)),
        ("Proportion young", "0.25", (25, None)),
        ("Young per adult", "0.25", (20, None)),
        ("Jeunes par adulte", "1", (50, None)),
        ("Age ratio", "25%", (25, None)),
    ],
)
def test_an_age_ratio_is_read_in_the_unit_that_it_states(read, heading, cell, expected):
    found = read(f"Source,Year,{heading}\nautumn-flocks,2001,{cell}\n", name="a.csv")
    assert found == {("autumn-flocks", 2001): expected}


def test_a_quarter_in_a_percent_column_is_queried_and_not_rescaled(read):
    found = read("source,year,percent_young\nautumn-flocks,2001,0.25\n")
    assert found == {("autumn-flocks", 2001): (0.25, None)}
    assert "write a quarter as 25" in read.printed


def test_rates_are_read_wide_with_spans_and_in_percent(read):
    content = "Year,Last year,Adult survival (%),SE,Young survival (%),SE\n2001,2004,83,2,40.5,5\n"
    assert read(content, name="a.csv") == {
        ("adult_survival", 2001): (0.83, 0.02),
        ("young_survival", 2001): (0.405, 0.05),
    }


def test_the_rest_of_the_column_settles_a_comma(read):
    found = read("year;Adult harvest rate\n2001;0,0997\n2002;0,123\n", name="a.csv")
    assert [value for value, _se in found.values()] == [0.0997, 0.123]


def test_a_comma_that_nothing_settles_is_asked_about(read):
    content = "year;count\n2001;1,234\n"
    assert "row 2, column count: '1,234' could be 1234 or a little over 1" in refusal(read, content)
    assert read(content, "--decimal", ".") == {("spring-photo", 2001): (1234, None)}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("year,count\n2001,-5\n", "row 2, column count: '-5' is negative"),
        ("year,count\n2001,5\nFeb-01,6\n", "row 3, column year: 'Feb-01' is not a year"),
        ("year,count\n2001-02-01,5\n", "turned it into a date"),
        ("year,count\n2001,5\n2001,6\n", "row 3, column count: row 2 gives this datum too"),
        ("year,count\n2001,5000 (300)\n", "could be an SE, a CV or a margin"),
        ("year,count\n2001,>5000\n", "'>5000' is not a number"),
        ("year,count\n2001,68,800\n", "row 2: it has more cells than the header"),
        ("year,count,lower\n2001,50,40\n", "the other is missing"),
        ("year,count,lower,upper\n2001,50,60,70\n", "do not enclose the value"),
        ("year,hunters\n2001,50\n", "no column was recognised as “Count”"),
        ("year,autumn harvest,winter harvest,harvest\n2001,50,x,6\n", "'x' is not a number"),
        ("species,year,count\nBrant,2001,5\nRoss,2002,6\n", "the rows are of 2 species"),
        ("year,SE,Canada harvest,SE,USA harvest\n2001,1,50,2,60\n", "not clear which column"),
        ("2001,5\n2002,6\n", "no row names the columns"),
        ("year,count\n", "it has no values"),
        ("", "the file is empty"),
        ("%PDF-1.7", "not a CSV, TSV, xlsx, xls or ods file"),
    ],
)
def test_what_is_impossible_or_ambiguous_is_refused_with_its_place(
    read, population, content, cause
):
    assert cause in refusal(read, content)
    assert not population.data.exists()


def test_a_column_that_could_be_any_hunts_is_asked_about(read):
    message = refusal(read, "year,harvest\n2001,50\n", name="a.csv")
    assert "say which hunt it holds: canada, usa, spring" in message


def test_flags_say_what_the_file_does_not(read):
    content = "Bird,When,Bag,Err\nBrant,2001,9,1\nSnow,2001,1.5,0.1\n"
    flags = ["--table", "harvest", "--where", "bird=snow", "--unit", "thousands", "--age", "young"]
    flags += ["--column", "Bag=value:spring", "--column", "Err=se"]
    assert read(content, *flags, "--dry-run") == {}
    assert "1 added" in read.printed
    assert read(content, *flags) == {("spring young", 2000): (1500, 100)}


def test_the_population_is_picked_out_of_many_species(read):
    found = read("Espèce,Année,Effectif\nBernache,2001,5\nGrande Oie des neiges,2001,68800\n")
    assert found == {("spring-photo", 2001): (68800, None)}
    assert "Only the rows whose “Espèce” is “Grande Oie des neiges”" in read.printed


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_workbook_reads_as_the_clean_file(read, write):
    rows = [
        ["Spring survey"],
        [],
        ["Year", "Count", "SE"],
        [2001, 68800, 1200.0],
        ["2002", "89 600"],
    ]
    assert read(write({"Read me": [["Made up"]], "Data": rows})) == COUNTS


@pytest.mark.parametrize("write", WORKBOOKS)
def test_a_workbooks_own_numbers_are_never_ambiguous_and_keep_their_percent_format(read, write):
    rows = [["Year", "Percent young"], [2001, Percent(0.253)], [2002, 12.345]]
    found = read(write({"Autumn flocks": rows}), name="a.xlsx")
    assert found == {("autumn-flocks", 2001): (25.3, None), ("autumn-flocks", 2002): (12.345, None)}


@pytest.mark.parametrize("write", WORKBOOKS)
def test_an_error_cell_and_a_season_turned_into_a_date_are_reported(read, write):
    rows = [[], ["Year", "Count"], [2001, DIVISION_BY_ZERO], [date(2001, 2, 1), 5]]
    message = refusal(read, write({"Data": rows}))
    assert "row 3, column Count: '#DIV/0!' is a spreadsheet error" in message
    assert "row 4, column Year: '2001-02-01' is not a year" in message


@pytest.mark.parametrize("write", WORKBOOKS)
def test_of_several_sheets_one_must_be_chosen(read, write):
    book = write({name: [["Year", "Count"], [2001, n]] for name, n in (("Old", 5), ("New", 6))})
    assert "choose one of: Old, New" in refusal(read, book)
    assert read(book, "--sheet", "new") == {("spring-photo", 2001): (6, None)}


def test_the_same_file_twice_doubles_nothing(read, population):
    content = "year,count,se\n2001,68800,1200\n2002,89600,\n"
    assert read(content) == read(content) == COUNTS
    assert "0 added, 0 changed, 0 removed, 2 unchanged" in read.printed
    assert population.edits.filter(via="import").count() == 1


def test_an_empty_cell_never_erases_what_is_stored(read):
    read("year,count,se\n2001,68800,1200\n2002,89600,\n")
    assert read("year,count,se\n2001,68800,\n2002,,\n") == COUNTS
