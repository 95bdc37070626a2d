"""Age ratios and rates given in another unit than their field's. The values are made up."""

import re
from html import unescape

import pytest

from tests.helpers.data_entry import YOUNG, grid, record
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, send, stored

BOTH = "1.4% young, a breeding failure; or 1.4 young per adult, which is 58% young?"


def press(page, label, labelled=None):
    [value] = re.findall(rf'name="reading" value="([^"]*)"[^>]*>{label}<', page.response.text)
    return page.submit(labelled, reading=unescape(value))


def ratios(source, percents, first=1985):
    return [
        {"source": source, "year": year, "percent_young": percent}
        for year, percent in enumerate(percents, first)
    ]


def queried(client, table, rows):
    errors = send(client, f"{API}{table}/", {"rows": rows, "dry_run": True}).json().get("errors")
    return {error["row"]: error["message"] for error in errors or []}


@pytest.mark.parametrize(
    ("typed", "label", "saved"),
    [("1.4", "58.33", 58.33), ("0.25", "25", 25), ("0.25", "20", 20), ("1", "50", 50)],
)
def test_the_other_reading_is_saved_in_one_step(contributor, population, typed, label, saved):
    page = grid(contributor).submit({YOUNG: typed})
    assert 1985 not in stored(population, "age_ratios")
    assert "1 added" in press(page, f"Save as {label}% young").text
    assert stored(population, "age_ratios")[1985].value == saved


def test_a_breeding_failure_is_kept_with_a_note(contributor, population):
    page = grid(contributor).submit({YOUNG: "1.4"})
    assert BOTH in page.text
    page.submit({"^Percent young: Quebec.*note": "Late snow"})
    assert stored(population, "age_ratios")[1985].value == 1.4


def test_a_reading_does_not_replace_what_was_retyped_since(contributor, population):
    press(grid(contributor).submit({YOUNG: "1.4"}), "Save as 58.33% young", {YOUNG: "14"})
    assert stored(population, "age_ratios")[1985].value == 14


def test_a_pasted_series_is_converted_at_once(contributor, population):
    page = Form(contributor, f"{PAGE}data/series/?table=age_ratios&source=canada", 'id="grid"')
    typed = {"^1981: percent": "0.25", "^1982: percent": "3", "^1983: percent": "1.5"}
    press(page.submit(typed | {"^1984: percent": "64"}), "Save all 3 as young per adult")
    saved = stored(population, "age_ratios", "canada")
    assert [entry.value for entry in saved.values()] == [20, 75, 60, 64]


def test_a_series_with_failures_expects_more_but_never_a_fraction(signed_in):
    assert BOTH in queried(signed_in, "age_ratios", ratios("autumn-flocks", [1.4]))[1]
    record(signed_in, "age_ratios", *ratios("autumn-flocks", [2.1], 1990))
    assert list(queried(signed_in, "age_ratios", ratios("autumn-flocks", [1.4, 0.25]))) == [2]


def test_mistakes_do_not_vouch_for_each_other(signed_in):
    assert len(queried(signed_in, "age_ratios", ratios("canada", [1.4, 2, 1.7, 60]))) == 3
    record(signed_in, "age_ratios", *ratios("canada", [1.4, 2, 1.7]))
    assert list(queried(signed_in, "age_ratios", ratios("canada", [1.9], 1990))) == [1]


def test_a_low_percentage_is_judged_by_its_series(signed_in):
    assert queried(signed_in, "age_ratios", ratios("autumn-flocks", [6, 0, 12])) == {}
    assert list(queried(signed_in, "age_ratios", ratios("canada", [70, 6, 12]))) == [2]
    assert queried(signed_in, "age_ratios", ratios("canada", [11, 6, 12])) == {}


@pytest.mark.parametrize(
    ("heading", "cell", "query"),
    [
        ("Percent young", "1.4", BOTH),
        ("Young per adult", "58", "is this 58 young per adult, which is 98% young; or 58% young?"),
        ("Young per adult", "1.4", None),
        ("Young per adult", "0.014", None),
    ],
)
def test_a_file_is_queried_in_the_unit_that_it_states(read, heading, cell, query):
    read(f"Source,Year,{heading}\ncanada,2001,{cell}\n", name="a.csv")
    assert query in read.printed if query else "is this" not in read.printed


@pytest.mark.parametrize(
    ("heading", "cell", "is_queried"),
    [
        ("Young survival (%)", "0.4", True),
        ("Adult harvest rate (%)", "0.06", True),
        ("Adult harvest rate (%)", "0.8", False),
        ("Adult harvest rate", "0.8", True),
        ("Adult harvest rate", "0.06", False),
    ],
)
def test_a_rate_that_fits_better_in_the_other_unit_is_queried(read, heading, cell, is_queried):
    read(f"Year,{heading}\n2001,{cell}\n", name="a.csv")
    assert (f"is this {cell}%; or the fraction {cell}, which is" in read.printed) == is_queried


def test_a_rate_is_converted_with_its_standard_error(signed_in, population):
    record(signed_in, "rates", {"quantity": "adult_recovery_rate", "year": 1980, "estimate": 0.004})
    page = Form(
        signed_in, f"{PAGE}data/series/?table=rates&source=adult_recovery_rate", 'id="grid"'
    )
    press(page.submit({"^1981.*fraction": "0.3", "^1981.*standard": "0.1"}), "Save as 0.3%")
    assert stored(population, "rates")[1981][:2] == (0.003, 0.001)
