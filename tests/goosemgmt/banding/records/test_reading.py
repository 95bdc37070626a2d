import contextlib

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemgmt.banding.records.formats import gamebirds, lab_files, mark
from goosemgmt.banding.records.formats.mark_export import write_matrices
from goosemgmt.monitoring.errors import InputError
from modelling.banding import History, bandings_from
from modelling.inputs import Banding
from tests.helpers import workbooks
from tests.helpers.band_files import as_text, banding_row, records, refusal
from tests.helpers.band_samples import GRID, MATRICES, ROWS, TEXT

pytestmark = pytest.mark.sqlite_only


def histories(text, ages):
    found, _dating = mark.read_mark(text)
    return mark.capture_histories(found, mark.MarkMetadata(first_year=2000, ages=ages))


def test_codes_are_read_by_their_headings():
    found = records(TEXT)
    assert found.kind == "encounters"
    assert {
        n: found[n].tolist() for n in ("row", "band", "age", "how", "met_year", "latitude")
    } == {
        "row": [2, 3, 4],
        "band": [101, 102, 103],
        "age": [1, 4, 1],
        "how": [1, 1, 66],
        "met_year": [1980, 1982, 1981],
        "latitude": [73_083_330] * 3,
    }


@pytest.mark.parametrize(
    "content",
    [
        as_text([dict(reversed(row.items())) for row in ROWS[::-1]]),
        as_text(ROWS, delimiter=";").replace("73.08", "73,08"),
        as_text(ROWS, delimiter="\t").encode("utf-16"),
        as_text(ROWS, quoting=1).encode("utf-8-sig"),
        TEXT.replace("A Finder", "Trouvé").encode("cp1252"),
        TEXT.replace("A Finder", '"Two\nlines, and a comma"'),
        TEXT.replace("\r\n", "\r"),
        "Encounters\n\n" + TEXT.upper() + ",,,\n\n",
        TEXT.replace("B Year", "B.Year").replace("Sp. Num.", "Sp..Num."),
        workbooks.xlsx({"Notes": [["About"]], "Data": GRID}),
        workbooks.xls({"Data": GRID}),
        gamebirds.write_gamebirds_csv(records(TEXT)),
        TEXT.replace("\r\n", "\r\n" + "-," * 17 + "A note\r\n", 1),
    ],
    ids=range(13),
)
def test_an_export_gives_the_same_records_however_it_was_saved(content):
    assert records(content).digest() == records(TEXT).digest() != records(ROWS[:2]).digest()


def test_an_empty_cell_at_the_end_of_a_workbooks_row_is_no_fault():
    assert len(records(workbooks.xlsx({"Data": [*GRID[:2], GRID[2][:-1]]}))) == 2


@pytest.mark.parametrize(
    ("content", "told"),
    [
        (TEXT.replace("How Obt", "Manner"), "row 1, column How Obt: it is missing"),
        (TEXT.replace("Sex", "Age"), "column Age: two columns have this heading"),
        (TEXT.replace(",1982,", ",A Name,"), "row 3, column R Year: it is not a whole number"),
        (TEXT.replace(",102,", ",1.02E+08,"), "row 3, column Band: a spreadsheet has rounded"),
        (TEXT.replace(",102,", ",102,,"), "row 3: it has 19 cells under 18 headings"),
        (TEXT.replace("A Finder", '"A Finder', 1), "row 2 has a quotation mark"),
        (TEXT.replace("A Finder", '"A', 1).replace("A Finder", 'B"', 1), "row 2 has a quotation"),
        (TEXT.partition("\n")[2], "its row of headings"),
        (TEXT.partition("\n")[0], "it has no records"),
        ([banding_row(-5)], "row 2, column Count of Birds"),
        ([banding_row("1.200")], "row 2, column Count of Birds"),
    ],
    ids=range(11),
)
def test_a_fault_names_its_place_and_quotes_no_cell(content, told):
    assert told in refusal(content)
    assert "A Name" not in refusal(content)


def test_too_many_records_are_refused(monkeypatch):
    monkeypatch.setattr(lab_files, "MAX_RECORDS", 2)
    assert "more than 2 records" in refusal(TEXT)


def test_a_recovery_matrix_may_run_on_after_the_last_banding():
    found, last = histories(MATRICES, ["adult", "young"])
    assert bandings_from(found, last) == [
        Banding("", 2000, "adult", 100, (10, 6, 2)),
        Banding("", 2000, "young", 90, (20, 3, 1)),
        Banding("", 2001, "adult", 120, (12, 7)),
    ]


@pytest.mark.parametrize(
    "text",
    [
        "Title\nAge,N,ch,\nyoung,2,101001,\nADULT,5,110000,\nAdult,2,001000,\nYoung,1,001000,",
        "/* a bird */ 101001 0 2;\n110000 5 0;\n001000 1 1; 001000 1 0;",
        "ch\tfreq\tReleaseAge\n101001\t2\tYoung\n110000\t5\tAdult\n001000\t2\tAdult\n001000\t1\tYoung",
    ],
)
def test_live_dead_histories_keep_their_recaptures(text):
    assert histories(text, ["adult", "young"]) == (
        [
            History(2000, "young", (2001,), 2002, 2),
            History(2000, "adult", (), 2000, 5),
            History(2001, "adult", birds=2),
            History(2001, "young"),
        ],
        2002,
    )


@pytest.mark.parametrize(
    ("text", "told"),
    [
        ("100000 4;\n110100 1;", "row 2: this bird is dead twice"),
        ("100000 4;\n/* a\nb */ 011000 1;", "row 3: this bird is recovered before it was banded"),
        ("111000 1;", "row 1: this bird is caught after its death"),
        ("100000 4;\n1000 1;", "row 2: a history needs a pair"),
        ("100000 -1;", "losses on capture"),
        ("100000 4;\n100001 4\n001000 1;\n100100 2;", "row 2: it needs a history"),
        (MATRICES.replace("100 120", "100 18"), "row 4: this makes 19 recoveries of 18 birds"),
        (MATRICES.replace("12 07", "12"), "row 4: it has 1 numbers, and its place calls for 2"),
        (MATRICES.replace("90 0;", ""), "row 8: the last row must give the birds banded"),
        ("ch total\n100100 3", "row 1: head its number of birds 'freq'"),
        ("", "it has no records"),
    ],
)
def test_a_faulty_mark_file_is_reported_by_row(text, told):
    assert told in refusal(text, "study.inp")


def test_written_matrices_read_back_with_their_years_ages_and_gaps():
    bandings = [Banding("", 1990, "adult", 50, (3, 2, 1)), Banding("", 1992, "young", 40, (9,))]
    found, dating = mark.read_mark(write_matrices(bandings, "A */ site").decode())
    assert bandings_from(*mark.capture_histories(found, dating)) == bandings


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.sampled_from(
        [(TEXT, "a.csv"), (MATRICES, "a.inp"), ("ch freq\n100100 3\n001000 4\n", "a.txt")]
    ),
    st.lists(
        st.tuples(st.floats(0, 1), st.integers(0, 9), st.text('01 9;,."\n/*-é\0', max_size=6))
    ),
)
def test_a_damaged_file_gives_records_or_a_refusal(sample, damage):
    text, name = sample
    for place, lost, added in damage[:3]:
        at = int(place * len(text))
        text = text[:at] + added + text[at + lost :]
    with contextlib.suppress(InputError):
        assert len(records(text, name)) > 0
