"""Files that invite a misreading. Each is read rightly or asked about. Every value is made up."""

import io

import pytest
import xlsxwriter

from tests.helpers.service import refusal

pytestmark = pytest.mark.sqlite_only


@pytest.fixture
def flyways(population):
    population.surveys.filter(slug="spring-photo").update(regions=["Central", "Mississippi"])


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("spring.csv", "Central Flyway\nYear,Count\n2001,5", "one region, or the total"),
        ("spring Mississippi.csv", "Year,Count\n2001,5", "one region, or the total"),
        ("spring.csv", "Year,State,Count\n2001,Texas,5", "has no region Texas"),
        ("spring.csv", "Year,Count (k)\n2001,753", "say which unit"),
        ("spring.csv", "Counts (hundreds of birds)\nYear,Count\n2001,753", "say which unit"),
        ("spring.csv", "Year,Count\n2001,5\nNote: thousands of geese left", "say which unit"),
        ("spring.csv", "Year,Count,Estimate\n2001,410,753", "appears twice"),
        ("count.csv", "Year,Predicted population,Observed\n2001,8,7", "no column was recognised"),
        ("spring.csv", "Year,Count,SE\n2001,753,000", "put quotes round"),
        ("harvest.csv", "Year,Harvest quota,Kill\n2001,200,153", "no column was recognised"),
        ("usa.csv", "Adult harvest\nYear,Harvest\n2001,5", "adults, young or all"),
        ("usa harvest.csv", "Year,Fall,Spring\n2001,150,300", "the file says “usa harvest”"),
        ("usa.csv", "Geese that breed in Canada\nYear,Harvest\n2001,5", "say which hunt"),
        ("usa.csv", "Year,Harvest\n2001,45300 ± 24%", "a CV or a margin"),
        ("a.csv", "Year,Hunt,Season,Harvest\n2001,Canada,Spring,5", "it says 'Spring'"),
        ("harvest.csv", "Year,Canada\n2001,5\n\nYear,USA\n2002,6", "row 4: it seems to begin"),
        ("harvest.csv", "Year,Canada,USA\n2001,5,6\nNote: US in thousands", "say which unit"),
        ("adult.csv", "Year,Age,Survival\n2001,Adult,0.8\n2002,Juvenile,0.4", "says 'Juvenile'"),
        ("a.csv", "Year,Adult survival,SE\n2001,83%,0.02", "a fraction or a percentage"),
        ("canada.csv", "Year,Adults per immature\n2001,2", "convert it"),
        ("canada.csv", "Year,Young per 100 adults\n2001,45", "convert it"),
        ("a.csv", "Year,Site,Age,Sex,Banded\n2001,A,AHY,M,9\n2001,A,AHY,F,9", "add the sexes"),
    ],
)
def test_it_is_asked_about(read, flyways, name, content, cause):
    assert cause in refusal(read, content, name=name)


CENTRAL = {("spring-photo Central", 2001): (15, None), ("spring-photo Central", 2002): (16, None)}


@pytest.mark.parametrize(
    ("name", "content", "expected"),
    [
        ("spring.csv", "Flyway,Year,Count\nCentral,2001,15\n,2002,16", CENTRAL),
        ("spring.csv", "Flyway,2001,2002*\nCentral,15,16\nSubtotal,15,16\nAverage,1,1", CENTRAL),
        (
            "a.csv",
            "Harvest age ratios (immatures per adult)\nYear,Canada\n2001,1",
            {("canada", 2001): (50, None)},
        ),
        (
            "a.csv",
            "Reporting assumed 73%\nYear,Adult harvest rate\n2001,0.031",
            {("adult_harvest_rate", 2001): (0.031, None)},
        ),
        (
            "harvest.csv",
            "Year,Canada,USA,SE total\n2001,50,150,9",
            {("canada all", 2001): (50, None), ("usa all", 2001): (150, None)},
        ),
        (
            "usa.csv",
            "Harvest (± 90% CI)\nYear,Harvest\n2001,1000 ± 16.4485362695%",
            {("usa all", 2001): pytest.approx((1000, 100))},
        ),
        (
            "autumn flocks.csv",
            "Year,% young,n young\n2001,20,2000",
            {("autumn-flocks", 2001): (20, None)},
        ),
    ],
)
def test_it_is_read_as_a_person_would(read, flyways, name, content, expected):
    assert read(content, name=name) == expected


def test_an_answer_settles_a_doubt(read, flyways):
    content = "Central Flyway (x1000 ha surveyed, hundreds of plots)\nYear,Count\n2001,15\n2002,16"
    assert read(content, "--region", "Central", "--unit", "birds") == CENTRAL


def test_a_new_region_that_is_the_sum_of_others_is_refused(read):
    content = "Year,State,Count\n2001,Texas,15\n2001,Kansas,7\n2001,Plains,22\n2001,Iowa,9"
    assert "row 4, column State: it is the sum" in refusal(read, content)


def test_another_species_is_pointed_out(read):
    read("Year,Canada Goose harvest\n2001,5", name="usa.csv")
    assert "seems to be another species" in read.printed


def test_what_was_said_of_last_years_file_does_not_outweigh_this_one(read):
    read(
        "Year,Harvest\n2001,50\n2000,1",
        "--where",
        "Year=2001",
        "--unit",
        "thousands",
        name="usa 2001.csv",
    )
    assert read("Year,Harvest\n2002,52", name="usa 2002.csv")["usa all", 2002] == (52000, None)
    assert "another title" in refusal(
        read, "In birds\nYear,Harvest\n2003,53000", name="usa 2003.csv"
    )


def test_a_raised_footnote_is_not_a_digit_and_a_scaled_format_is_asked_about(read):
    def book(number_format):
        file = io.BytesIO()
        with xlsxwriter.Workbook(file) as made:
            page = made.add_worksheet()
            page.write_row(0, 0, ["Year", "Count"])
            page.write_column(1, 0, [2001, 2002])
            page.write_rich_string(1, 1, "585000", made.add_format({"font_script": 1}), "1")
            page.write(2, 1, 753000, made.add_format({"num_format": number_format}))
        return file.getvalue()

    assert "shows it in thousands" in refusal(read, book("#,##0,"))
    assert list(read(book("#,##0")).values()) == [(585000, None), (753000, None)]
