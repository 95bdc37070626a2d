"""Agencies' own files, unedited, against the same files read by the standard library."""

import csv

import pytest
from django.core.management import CommandError

from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.needs import field_folder
from tests.helpers.service import output, stored

Z = 1.959963985


def figure(cell):
    return float(cell.replace(",", ".")) if cell.strip() not in ("", "NA") else None


def limits(low, high):
    return figure(high) and (figure(high) - figure(low)) / (2 * Z)


def percent_young(per_adult):
    return per_adult and 100 - 100 / (1 + per_adult)


def ours(row):
    return row.get("Species code", "1699") == "1699" and row.get("Province_ID", "PQ") == "PQ"


# The table and source; the flags that an empty population needs; a row's year, value and SE.
FILES = {
    "harvest_rate_semicolons.csv": (
        ("rates", "adult_harvest_rate"),
        ["--source", "adult_harvest_rate"],
        lambda r: (int(r["Year"]), figure(r["HR"]), None),
    ),
    "nhs_age_ratio.csv": (
        ("age_ratios", "canada"),
        ["--source", "canada"],
        lambda r: (int(r["Year"]), percent_young(figure(r["Annual age ratio"])), None),
    ),
    "nhs_bilingual_layout.csv": (
        ("harvest", "canada"),
        ["--source", "canada", "--where", "Province_ID=PQ"],
        lambda r: (int(r["Year"]), figure(r["Estimate"]), limits(r["lci"], r["uci"])),
    ),
    "nhs_harvest.csv": (
        ("harvest", "canada"),
        ["--source", "canada"],
        lambda r: (int(r["Year"]), figure(r["Estimate"]), figure(r["± 1 standard error"])),
    ),
    "spring_count_with_limits.csv": (
        ("counts", "spring-photo"),
        [],
        lambda r: (
            int(r["year"]),
            figure(r["index"]),
            limits(r["indexLowerCI"], r["indexUpperCI"]),
        ),
    ),
    "spring_harvest_plus_minus.csv": (
        ("harvest", "canada-spring"),
        [],
        lambda r: (int(r["Year"]) - 1, *map(figure, r["Estimated Harvest"].partition("±")[::2])),
    ),
}


@pytest.fixture
def field(db):
    return Population.objects.get(slug=load_folder(field_folder()).slug)


def test_each_file_is_tested():
    assert {file.name for file in field_folder("as-received").iterdir()} == FILES.keys()


@pytest.mark.parametrize("name", FILES)
def test_it_imports_unedited_with_every_value_right(field, name):
    series, flags, read = FILES[name]
    file = field_folder("as-received") / name
    field.data.all().delete()
    output("import_data", field.slug, file, *flags)
    lines = file.read_text("utf-8-sig").splitlines()
    rows = csv.DictReader(lines, delimiter=";" if "semicolons" in name else ",")
    expected = {y: rest for y, *rest in map(read, filter(ours, rows)) if rest[0] is not None}
    found = stored(field, *series)
    assert field.data.count() == len(found) == len(expected) > 20
    for season, entry in found.items():
        assert [entry.value, entry.se] == pytest.approx(expected[season])


@pytest.mark.parametrize("name", sorted(FILES.keys() - {"nhs_bilingual_layout.csv"}))
def test_a_file_that_continues_a_stored_series_needs_no_flag(field, name):
    printed = output("import_data", field.slug, field_folder("as-received") / name, "--dry-run")
    assert f"value ({FILES[name][0][1]}," in printed


def test_a_file_of_two_provinces_asks_which(field):
    file = field_folder("as-received") / "nhs_bilingual_layout.csv"
    with pytest.raises(CommandError, match=r"column Province_ID: .* one of: CAN, PQ"):
        output("import_data", field.slug, file, "--source", "canada")
