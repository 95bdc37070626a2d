"""Choosing a file's rows and columns, and adding rows. Every value is made up."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

from goosemgmt.monitoring.imports.models import Upload
from tests.helpers.service import API, PAGE, refusal, send, stored
from tests.helpers.uploads import FILES, HUNT, tabs, upload

PROVINCES = (FILES / "provinces.csv").read_text("utf-8")
PRAIRIES = ("--where", "Province=Manitoba", "--where", "province=Saskatchewan")
HEAD = "Province,Year,Harvest,SE\n"
SURVEY = (
    "Species,Province,Year,Harvest\n"
    "Brant,Quebec,2001,11\nGreater Snow Goose,Quebec,2001,5000\n"
    "Brant,Ontario,2001,13\nGreater Snow Goose,Ontario,2001,700\nBrant,Yukon,2001,17\n"
)


def total(value, se=None, year=2021):
    return {("canada all", year): (value, se)}


def test_both_texts_of_a_filter_apply_and_are_added_only_when_asked(read):
    assert "have the rows of each year added" in refusal(read, PROVINCES, *HUNT, *PRAIRIES)
    assert read(PROVINCES, *HUNT, *PRAIRIES, "--sum") == total(14300, 500)
    assert "is the sum of: Manitoba, Saskatchewan" in read.printed


def test_several_years_can_be_chosen(read):
    years = ("--where", "Year=2001", "--where", "Year=2003")
    found = read("Year,Harvest\n2001,5\n2002,6\n2003,7", *HUNT, *years)
    assert found == total(5, year=2001) | total(7, year=2003)


@pytest.mark.parametrize(
    ("rows", "expected", "said"),
    [
        ("A,2021,10,3\nB,2021,20,4\nTotal,2021,30,5", total(30, 5), "row 4: it is a total"),
        ("A,2021,10,3\nB,2021,20,4\nBoth,2021,31,5", total(30, 5), "row 4: it is a total"),
        ("A,2021,100,\nB,2021,200,\nC,2021,305,", total(605), "is it their total?"),
        ("A,2021,10,3\nB,2021,20,", total(30), "no standard error, since there is none for B"),
        ("A,2021,10,3\nB,2021,0,", total(10, 3), "sum of: A, B"),
        ("A,2021,10,3\nB,2021,20,4\nA,2022,9,1", total(30, 5), "no figure for B"),
        ("A,2021,10,3\nB,2021,20,4\nA,2022,9,1\nB,2022,NA,", total(30, 5), "no figure for B"),
        ("A,2021,10,3\n,2022,5,6\nB,2021,20,4\n,2022,6,8", total(30, 5) | total(11, 10, 2022), ""),
    ],
)
def test_a_sum_is_whole_or_unknown(read, rows, expected, said):
    assert read(HEAD + rows, *HUNT, "--sum") == expected
    assert said in read.printed


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("Province,2021,2022\nA,10,1\nB,20,2", total(30) | total(3, year=2022)),
        ("Year,Harvest\n2021,10\n2021,20", total(30)),
        ("Unit,Year,Harvest\n1,2021,10\n2,2021,20\n1,2022,5", total(30)),
        (
            "Day,Year,Harvest\nMay 1,2021,1\nMay 3,2021,2\nMay 4,2022,4",
            total(3) | total(4, year=2022),
        ),
        ("Zone,Sex,Year,Harvest\n1,M,2021,1\n1,F,2021,2\n2,M,2021,4\n2,F,2021,9", total(16)),
        ("Zone,Year,Harvest (thousands),CV\nA,2021,3,10%\nB,2021,2,20%", total(5000, 500)),
    ],
)
def test_any_shape_of_table_can_be_added(read, content, expected):
    assert read(content, *HUNT, "--sum") == expected


def test_a_counts_regions_are_added_and_one_provisional_part_makes_it_so(read, population):
    content = "Region,Year,Count,Status\nEast,2001,10,final\nWest,2001,20,provisional"
    assert read(content, "--sum") == {("spring-photo", 2001): (30, None)}
    assert stored(population, "counts")[2001].status == "provisional"


def test_bandings_of_each_sex_are_added_though_a_year_has_only_one(read):
    content = "Year,Site,Age,Sex,Banded\n2001,A,AHY,M,9\n2001,A,AHY,F,9\n2002,A,AHY,F,4"
    assert read(content, "--sum", name="a.csv") == {
        ("A adult", 2001): (18, None),
        ("A adult", 2002): (4, None),
    }


@pytest.mark.parametrize(
    ("content", "flags", "cause"),
    [
        (HEAD + "A,2021,10,\nB,2021,20,\nCanada,2021,30,", (), "“Canada” is the sum of the other"),
        (HEAD + "A,2021,10,\nB,2021,20,\nA,2021,12,", (), "row 4, .*nothing tells it from row 2"),
        (
            PROVINCES,
            ("--where", "Province=Manitoba", "--where", "Province=Sask"),
            "no row has 'Sask'",
        ),
        (
            HEAD + "A,2020,1,\nB,2020,2,\nC,2020,3,\nA,2021,1,\nB,2021,NA,\nC,2021,9,",
            (),
            "“C” is the sum",
        ),
        (
            "Province,Year,Harvest,Status\nA,2021,4,provisional\nA,2021,5,final",
            (),
            "nothing tells it",
        ),
        (
            "WMU,Year,Harvest\n1,2020,4\n2,2020,3\n2,2021,5\n2,2021,6",
            (),
            "row 5, .*nothing tells it",
        ),
        (
            "State,Year,Harvest\nIowa,2020,4\nOhio,2020,3\nUtah,2021,5",
            (),
            "no figure for Iowa, Ohio",
        ),
        (HEAD + "A,2021,10,\nB,2021,NA,", (), "no figure for B"),
        (HEAD + "A,2021,10,\nB,2021,x,", (), "'x' is not a number"),
        ("Species,Year,Harvest\nBrant,2021,1\nEider,2021,2", (), "of 2 species"),
        (
            "Zone,Year,Percent young\nA,2021,10\nB,2021,20",
            ("--table", "age_ratios"),
            "only numbers",
        ),
        (PROVINCES, ("--column", "SE=se", "--column", "SE=cv"), "several meanings"),
    ],
)
def test_what_cannot_be_added_is_refused(read, content, flags, cause):
    with pytest.raises(CommandError, match=cause):
        read(content, *HUNT, *flags, "--sum")


def test_a_filter_leaves_the_choice_of_species_in_force(read):
    assert read(SURVEY, *HUNT, "--where", "Province=Quebec") == total(5000, year=2001)
    assert "“Species” is “Greater Snow Goose”" in read.printed


def test_a_place_with_only_another_species_is_not_read_as_this_one(read):
    assert "other filters drop every row" in refusal(
        read, SURVEY, *HUNT, "--where", "Province=Yukon"
    )


def test_nor_is_it_where_the_file_has_its_own_name_for_ours(read):
    content = "Year,Province,Harvest,Species\n2018,MB,9000,Mallard\n2018,ON,9000,Snow Goose"
    assert "of 2 species" in refusal(read, content, *HUNT, "--where", "Province=MB")
    coded = content.replace("Province", "AOU")
    assert read(coded, *HUNT, "--where", "AOU=ON") == total(9000, year=2018)


def test_a_sum_is_remembered_only_with_the_names_of_its_rows(read):
    assert read(PROVINCES, *HUNT, "--sum") == total(14450, pytest.approx(508.04, abs=0.01))
    assert "gives this datum too" in refusal(read, HEAD + "Manitoba,2022,5,\nYukon,2022,6,", *HUNT)


@pytest.mark.parametrize(
    "heading", ["adults.per.young", "Adult.young.ratio", "young.per.100.adults"]
)
def test_a_ratio_that_must_be_converted_is_known_in_the_spelling_of_r(read, heading):
    assert "convert it" in refusal(
        read, f"year,{heading}\n2001,1.5", "--source", "canada", name="a.csv"
    )


@pytest.mark.parametrize(
    ("headings", "cells", "se"),
    [("lower.90.CI,upper.90.CI", "835.5146,1164.4854", 100), ("CV....", "0.9", 9)],
)
def test_so_are_the_level_of_limits_and_the_unit_of_a_cv(read, headings, cells, se):
    [(_value, found)] = read(f"year,count,{headings}\n2001,1000,{cells}").values()
    assert found == pytest.approx(se)


def test_a_species_can_still_be_chosen_by_its_code_and_morphs_added_by_name(read):
    content = "Species code,Species,Year,Harvest\n1,Greater Snow Goose,2001,5\n2,Blue,2001,7"
    assert read(content, *HUNT, "--where", "Species code=2") == total(7, year=2001)
    Upload.objects.all().delete()  # or that filter would be remembered
    both = ("--where", "Species=Blue", "--where", "Species=Greater Snow Goose")
    assert read(content, *HUNT, *both, "--sum") == total(12, year=2001)


@pytest.mark.parametrize(
    ("column", "expected"),
    [("total", [(401000, 11000), (398000, 10500)]), ("itotal", [(433000, 14000), (429000, 13800)])],
)
def test_an_error_belongs_to_the_column_that_its_heading_names(read, column, expected):
    content = (FILES / "r-style-headings.csv").read_bytes()
    assert list(read(content, "--column", f"{column}=value").values()) == expected


@pytest.mark.parametrize("headings", ["se.total,raw,total,se.raw", "total_se,raw,total,raw_se"])
def test_it_does_so_wherever_it_stands(read, headings):
    found = read(f"Year,{headings}\n2001,3,40,50,9", "--column", "total=value")
    assert list(found.values()) == [(50, 3)]


def test_on_the_page_rows_are_ticked_and_added_and_that_is_remembered(signed_in, population):
    page = upload(signed_in, PROVINCES, "canada harvest.csv")
    page = page.submit({"^Rows to read: Province": ["Manitoba", "Saskatchewan"]})
    page.submit({"^Rows of the same year": "true"}).submit(confirm="", note="Checked")
    page = upload(signed_in, PROVINCES.replace("2021", "2022"), "canada harvest.csv")
    page.submit(confirm="", note="Checked")
    harvest = stored(population, "harvest", "canada")
    assert harvest[2021][:2] == harvest[2022][:2] == (14300, 500)
    page = upload(signed_in, PROVINCES, "canada harvest.csv").submit({"^Rows to read: Pro": None})
    assert tabs(page)["changed"] == 1
    assert "14,450" in page.text


def sent(client, mapping):
    file = SimpleUploadedFile("canada harvest.csv", PROVINCES.encode())
    return client.post(API + "imports/", {"file": file, "mapping": mapping})


def test_the_api_takes_one_text_or_a_list(signed_in):
    draft = sent(signed_in, json.dumps({"filters": {"Province": "Yukon"}})).json()
    assert draft["mapping"]["filters"] == {"Province": "Yukon"}
    both = {"filters": {"Province": ["Manitoba", "Saskatchewan"]}, "sum": True}
    [row] = send(signed_in, f"{API}imports/{draft['id']}/", both, "patch").json()["rows"]
    assert (row["harvest"], row["se"]) == (14300, 500)


@pytest.mark.parametrize("depth", [50, 100_000])
def test_a_deeply_nested_mapping_is_refused_with_the_limit(signed_in, depth):
    nested = '{"columns":' * depth + "{}" + "}" * depth
    answer = sent(signed_in, nested)
    assert (answer.status_code, "levels" in answer.text) == (400, True)
    pk = sent(signed_in, "{}").json()["id"]
    answer = signed_in.patch(f"{API}imports/{pk}/", nested, "application/json")
    assert (answer.status_code, "levels" in answer.text) == (400, True)
    assert "not sent whole" in signed_in.post(f"{PAGE}files/{pk}/", {"shown": nested}).text


def test_corrections_cannot_pile_up_past_the_limit(signed_in):
    route = f"{API}imports/{sent(signed_in, '{}').json()['id']}/"
    for start, status in ((0, 200), (600, 400)):
        names = {"names": {str(n): "canada" for n in range(start, start + 600)}}
        assert (answer := send(signed_in, route, names, "patch")).status_code == status
    assert "1000" in answer.text
    assert len(Upload.objects.get().wishes["names"]) == 600
