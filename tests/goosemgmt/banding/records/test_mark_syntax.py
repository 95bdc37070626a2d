"""The ways in which MARK files are written, on made-up birds."""

import pytest
from django.core.management import CommandError

from goosemgmt.banding.records.formats import mark
from tests.helpers.band_files import cohorts, file, previewed, read, refusal, run_jobs
from tests.helpers.needs import ROOT
from tests.helpers.service import API, output, send

CASES = ROOT / "tests/cases" / "files"
LABELLED = CASES / "labels-and-comments.inp"
COHORTS = {
    (2010, "adult"): (1000, 40, 31, 22),
    (2011, "adult"): (1000, 44, 30),
    (2012, "adult"): (1000, 39),
    (2010, "young"): (900, 120, 25, 18),
    (2011, "young"): (900, 110, 27),
    (2012, "young"): (900, 131),
}
MATRIX = "recovery matrix group={};\n4 3;\n5;\n100 100;\n"
HISTORIES = "100000 4 2;\n100100 1 3;\n"


@pytest.mark.parametrize("name", ["groups-out-of-order.inp", "labels-and-comments.inp"])
def test_groups_go_by_their_numbers(population, name):
    options = ["--first-year", "2010", "--groups", "adult", "young"]
    output("import_data", population.slug, CASES / name, *options)
    assert cohorts(population) == COHORTS


def test_the_command_takes_the_ages_from_the_labels(population):
    printed = output("import_data", population.slug, LABELLED, "--first-year", "2010")
    assert "Group 2 (Young), 2,700 birds: young." in printed
    assert cohorts(population) == COHORTS


def test_the_command_warns_of_ages_that_contradict_the_labels(population):
    options = ["--first-year", "2010", "--groups", "young", "adult"]
    printed = output("import_data", population.slug, LABELLED, *options)
    assert "its label says adult, but --groups makes it young" in printed


def test_the_command_lists_the_groups_whose_ages_it_needs(population, tmp_path):
    (path := tmp_path / "study.inp").write_text("glabel(2)=Males;" + HISTORIES)
    with pytest.raises(CommandError, match=r"Group 1, 5 birds\nGroup 2 \(Males\), 5 birds"):
        output("import_data", population.slug, path, "--first-year", "2010")


def test_the_page_offers_the_labels_as_ages(signed_in, population):
    form = previewed(signed_in, file(LABELLED.read_text(), LABELLED.name))
    assert "Age at banding of group Young (2,700 birds)" in form.text
    form.submit(first_year="2010")
    assert cohorts(population) == COHORTS


def test_the_api_offers_the_labels_as_ages(signed_in, population):
    draft = signed_in.post(API + "band-files/", file(LABELLED.read_text(), LABELLED.name)).json()
    run_jobs()
    preview = signed_in.get(route := f"{API}band-files/{draft['id']}/").json()
    assert preview["dating"]["ages"] == ["adult", "young"]
    send(signed_in, route + "confirm/", {"fingerprint": preview["fingerprint"], "first_year": 2010})
    assert cohorts(population) == COHORTS


@pytest.mark.parametrize(
    ("before", "after"),
    [
        ("GLABEL (2) = Adult females;\nglabel(1)=HY_F;\n", ""),
        ("", "glabel(1)=Hatch year; glabel(2)=After hatch year;"),
        ("/* A study; groups=2\nglabel(1)=Juveniles\nglabel(2)=Adults */\n", ""),
        ("/* glabel(1)=Jeunes, glabel(2)=Adultes */", ""),
        (
            "proc title A study;\nproc chmatrix occasions=3 groups=2 etype=Both hist=2;\n"
            "time interval 1 1 1.0;\nglabel(1)=ageYoung;\nglabel(2)=ageAdult;\n",
            "proc estimate link=Sin;\nmodel={S(.)};\ngroup=1 S rows=1 cols=1;\n1 1;\nproc stop;",
        ),
    ],
)
def test_labels_are_read_wherever_they_stand(before, after):
    records, dating = mark.read_mark(before + HISTORIES + after)
    assert dating.ages == ["young", "adult"]
    assert records["birds"].tolist() == [[4, 2], [1, 3]]


@pytest.mark.parametrize("label", ["Males", "Sub-adults", "Young and adults", "Group 1", ""])
def test_a_label_that_gives_no_single_age_is_not_guessed(label):
    assert mark.read_mark(f"glabel(1)={label};" + HISTORIES)[1].ages == [None, None]


@pytest.mark.parametrize(
    ("text", "told"),
    [
        (MATRIX.format(1) + MATRIX.format(3), "row 5: there is no matrix for group 2"),
        (MATRIX.format(0) + MATRIX.format(1), "row 1: there is no matrix for group 2"),
        (MATRIX.format(2), "row 1: there is no matrix for group 1"),
        (MATRIX.format(1) * 2, "row 5: group 1 has a matrix already, in row 1"),
        ("".join(map(MATRIX.format, range(1, 22))), "more than 20 groups"),
        ("recovery matrix group=1;" + " 0" * 151 + "; 9;", "or 150 years"),
        ("glabel(3)=Young;" + HISTORIES, "labels group 3, but the number of groups is 2"),
        ("glabel(1)=Young;\nglabel(1)=Adults;" + HISTORIES, "row 2: group 1 has another label"),
        ("proc chmatrix groups=1 icovar=1;" + HISTORIES, "covariates are not read"),
        ("time interval 1 2 1;" + HISTORIES, "each time interval must be one year"),
        ("proc chmatrix etype=Barker;" + HISTORIES, "'barker', which needs another model"),
        ("known fate group=1;\n48 1;\n47 2;", "'known fate', which needs another model"),
        (HISTORIES + "/* open\n001000 1 1;", "row 3: this comment is never closed"),
        ("glabel(1)=Adults\n" + HISTORIES, "row 1: it lacks its semicolon"),
    ],
    ids=range(14),
)
def test_groups_and_declarations_that_do_not_fit_are_refused(text, told):
    assert told in refusal(text, "study.inp")


@pytest.mark.parametrize(
    "text",
    [
        (CASES / "live-recaptures-only.inp").read_text(),
        "10000 30 2;\n11010 4 1;\n00110 7 0;",
        "ch,freq\n110100,3\n010010,4\n100000,50",
        "proc chmatrix occasions=6 groups=2 etype=Live;" + HISTORIES,
    ],
    ids=range(4),
)
def test_live_recaptures_alone_are_named_as_such(text):
    told = refusal(text, "study.inp")
    assert "live recaptures only, which need another model" in told
    assert "recovered before" not in told


def test_a_few_slips_among_live_dead_histories_are_named_by_row():
    sound = [mark.history_text(6, [year], shot) for year in range(3) for shot in range(year, 6)]
    text = "".join(f"{history} 1;\n" for history in [*sound, "01" + "0" * 10, "0001" + "0" * 8])
    assert refusal(text, "study.inp").count("recovered before it was banded") == 2


@pytest.mark.parametrize("filler", ["\n", " \n", "/* ", "1000 1\n", "recovery "])
def test_a_long_run_of_one_thing_does_not_make_a_table_a_mark_file(filler):
    assert not mark.is_mark_text("year,harvest\n2019,14300\n" + filler * 100_000)


def test_long_comments_and_blank_lines_are_passed_over():
    text = f"/* site: Bylot{' ' * 200_000}Island */" + "\n" * 200_000 + HISTORIES
    assert read(text, "study.inp").dating["site"] == "Bylot Island"
