import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.db import IntegrityError
from openpyxl import load_workbook

from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.labels import build_labels
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.monitoring.tables import TABLES
from goosemgmt.populations.models import Population
from goosemgmt.site.folders import loading
from goosemgmt.site.folders.exporting import export_folder
from goosemgmt.site.folders.loading import load_folder
from modelling import DEFAULT_REGULATIONS, Banding, Effort, Prior
from tests.helpers.folders import everything
from tests.helpers.service import API, EXAMPLES, append, client_of, edit, output, person, stored

pytestmark = [pytest.mark.django_db, pytest.mark.lower_bounds]

MORE_SET_UP = """share = 1

[[surveys]]
slug = "january"
agency = "=USFWS"
timing = "winter"
coverage = "index"
counts = "adults"
closing_year = true
method_changes = [1980]

[[covariates]]
slug = "licences"
unit = "=thousands"
agency = "CWS"
drives = "kill"
hunt = "spring"

[[regulations]]
slug = "special"
name = "Special methods"
autumn_effort = 0
uncertainty = 0.3
efforts = {usa = 1.8}

[calendar]
time_zone = "America/Toronto"
reminders = ["02-29", "06-15"]
final = "11-01"

[[priors]]
parameter = "vulnerability"
subject = "usa"
low = 2
high = 3
source = "A made-up study"
"""


@pytest.fixture
def full_folder(folder):
    """Made-up rows in every table, to exercise every column."""
    edit(
        folder / "population.toml",
        "illustrative = true",
        "by_year = 1990\nfloor = 1e5\nmax_quota_change = 0.0",
    )
    append(folder / "population.toml", MORE_SET_UP)
    files = {
        "counts": "survey,year,count,se,region,status,note,left_out\nspring-photo,1980,1e5,0,\n"
        "spring-photo,1981,123456,,,provisional,=SUM(A1) <b>é</b>,@fog\n"
        "january,1981,5.1230,1.5,=1+1\njanuary,1981,,,Québec\n",
        "age_ratios": (
            "source,year,percent_young,sample_size\nspring,1981,12.345,100\njanuary,1981,0,\n"
        ),
        "harvest": "hunt,year,harvest,se,age\nspring,1981,0,,young\nspring,1981,7,2,adult\n",
        "rates": (
            'quantity,year,estimate,se,last_year,site\nadult_survival,1980,0.815,0.02,1983,"Bylot,'
            ' ""north"""\n'
        ),
        "bandings": "site,year,age,banded\nBylot,1980,young,100\n",
        "recoveries": "site,banded_year,age,year,recovered\n"
        "Bylot,1980,young,1980,9\nBylot,1980,young,1982,2\n",
        "covariates": "covariate,year,value\nlicences,1981,-1.234\nlicences,1982,0\n",
        "regulations": "year,regulation\n1980-81,Special methods\n",
    }
    for name, text in files.items():
        (folder / f"{name}.csv").write_text(text, "utf-8")
    return folder


def test_the_folder_becomes_the_models_inputs(full_folder):
    inputs = build_inputs(Population.objects.get(slug=load_folder(full_folder).slug))
    january = inputs.survey("january")
    assert (january.method_changes, january.regions) == ((1979,), ("=1+1", "Québec"))
    assert [(h.season, h.age, h.harvest) for h in inputs.harvests] == [
        (1980, "adult", 7),
        (1980, "young", 0),
    ]
    assert inputs.bandings == (Banding("Bylot", 1980, "young", 100, (9, 0, 2)),)
    assert inputs.regulations[0].by_hunt == {"usa": Effort(1.8, 0.3)}
    assert inputs.past_regulations == {1980: "special"}
    assert inputs.priors == {"vulnerability:usa": Prior(2, 3, "A made-up study")}


@pytest.mark.parametrize("which", ["full", "mid-continent"])
def test_an_export_loads_back_unchanged(full_folder, tmp_path, which):
    first = Population.objects.get(
        slug=load_folder(full_folder if which == "full" else EXAMPLES / which).slug
    )
    export_folder(first, tmp_path / "out")
    again = load_folder(tmp_path / "out", replace=True)
    assert (again.tally["added"], again.changes, first.edits.count()) == (0, [], 1)
    edit(tmp_path / "out/population.toml", f'slug = "{first.slug}"', 'slug = "copy"')
    copy = Population.objects.get(slug=load_folder(tmp_path / "out").slug)
    assert build_inputs(copy) == build_inputs(first)
    assert known_entries(copy) == known_entries(first)
    assert document_of(copy)["calendar"] == document_of(first)["calendar"]
    assert build_labels(copy).sources == build_labels(first).sources


def test_exported_text_cannot_run_as_a_formula(full_folder, tmp_path):
    export_folder(Population.objects.get(slug=load_folder(full_folder).slug), tmp_path / "out")
    assert ",'=1+1" in (tmp_path / "out/counts.csv").read_text("utf-8-sig")


def test_export_replaces_files_only_when_asked(population, folder):
    before = (folder / "population.toml").read_bytes()
    with pytest.raises(CommandError, match="--overwrite"):
        call_command("export", population.slug, folder)
    assert (folder / "population.toml").read_bytes() == before
    call_command("export", population.slug, folder, overwrite=True)
    assert b"[[regulations]]" in (folder / "population.toml").read_bytes()


def test_a_new_population_starts_with_the_five_regulations(population):
    assert build_inputs(population).regulations == DEFAULT_REGULATIONS


def test_loading_twice_changes_nothing(full_folder):
    first, second = load_folder(full_folder), load_folder(full_folder)
    assert (second.changes, second.tally["unchanged"]) == ([], first.tally["added"])
    assert Population.objects.get().edits.count() == 1


def test_a_revision_is_printed_with_its_old_value(population, folder):
    edit(folder / "counts.csv", "160000", "161000")
    edit(folder / "population.toml", "high = 220000", "high = 230000")
    printed = output("load", folder, "--reason", "Photos recounted")
    assert "1977: 160,000 (final) -> 161,000 (final)" in printed
    assert "High end, in birds: 220,000 -> 230,000" in printed
    assert stored(population, "counts")[1977].value == 161000
    assert population.edits.first().reason == "Photos recounted"


def test_rows_that_the_folder_lacks_are_kept_unless_replaced(population, folder):
    (folder / "harvest.csv").unlink()
    assert "24 stored but not in the folder, and kept" in load_folder(folder).warnings[0]
    assert len(build_inputs(population).harvests) == 24
    assert load_folder(folder, replace=True).tally["removed"] == 24
    assert not build_inputs(population).harvests


def test_replacing_a_full_folder_by_a_bare_one_leaves_the_bare_one(full_folder):
    population = Population.objects.get(slug=load_folder(full_folder).slug)
    load_folder(EXAMPLES / "greater-snow-goose", replace=True)
    inputs = build_inputs(Population.objects.get(pk=population.pk))
    assert (inputs.regulations, inputs.priors, inputs.bandings, len(inputs.surveys)) == (
        DEFAULT_REGULATIONS,
        {},
        (),
        2,
    )


def test_a_change_of_timing_that_would_double_rows_needs_replace(population, folder):
    edit(folder / "population.toml", 'timing = "winter"', 'timing = "spring"')
    with pytest.raises(InputError, match=r"population.toml, timing: .* --replace"):
        load_folder(folder)
    load_folder(folder, replace=True)
    assert list(stored(population, "harvest", "usa")) == list(range(1974, 1983))


def test_one_fault_stops_everything_being_written(folder):
    append(folder / "harvest.csv", "usa,1984,-1\n")
    with pytest.raises(CommandError, match=r"harvest\.csv, row 26"):
        call_command("load", folder)
    assert not Population.objects.exists()


def test_a_failure_while_writing_leaves_nothing(folder, monkeypatch):
    def fail(*arguments):
        raise IntegrityError

    monkeypatch.setattr(loading, "_load_result", fail)
    with pytest.raises(IntegrityError):
        load_folder(folder)
    assert not Population.objects.exists()


def test_fewer_birds_banded_than_stored_recoveries_is_refused(full_folder):
    load_folder(full_folder)
    (full_folder / "recoveries.csv").unlink()
    edit(full_folder / "bandings.csv", "100", "10")
    with pytest.raises(InputError, match="11 recoveries of 10 birds"):
        load_folder(full_folder)


@pytest.mark.parametrize("kind", ["xlsx", "zip"])
def test_a_population_in_one_file_loads_back_whole(full_folder, tmp_path, kind):
    slug = load_folder(full_folder).slug
    output("export", slug, tmp_path / f"all.{kind}")
    Population.objects.update(slug="first")
    assert load_folder(tmp_path / f"all.{kind}").slug == slug
    assert everything(slug) == everything("first")


@pytest.mark.parametrize("kind", ["xlsx", "zip"])
@pytest.mark.parametrize("route", ["/new/from-export/", "/api/v1/load/"])
def test_a_download_sets_up_a_new_population_but_never_overwrites_one(full_folder, kind, route):
    population = Population.objects.get(slug=load_folder(full_folder).slug)
    content = (
        client_of(person("viewer", None, population, "viewer")).get(f"{API}export.{kind}").content
    )
    analyst = client_of(person("analyst", creates_populations=True))

    def send():
        return analyst.post(route, {"file": SimpleUploadedFile(f"all.{kind}", content)})

    assert "already" in send().text
    Population.objects.update(slug="first")
    assert send().status_code == (201 if route.startswith("/api/") else 302)
    assert everything(population.slug) == everything("first")
    assert analyst.get(API).status_code == 200


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_each_table_exports_and_imports_back_unchanged(full_folder, tmp_path, kind):
    population = Population.objects.get(slug=load_folder(full_folder).slug)
    viewer, before = (
        client_of(person("viewer", None, population, "viewer")),
        everything(population.slug),
    )
    for table in TABLES:
        (tmp_path / f"{table}.{kind}").write_bytes(
            viewer.get(f"{API}export/{table}.{kind}").content
        )
    population.data.all().delete()
    for number, table in enumerate(TABLES):
        file = (tmp_path / f"{table}.{kind}").rename(tmp_path / f"{number}.{kind}")
        output("import_data", population.slug, file)
    assert everything(population.slug) == before


def test_a_workbook_holds_users_text_as_text(full_folder, tmp_path):
    output("export", load_folder(full_folder).slug, tmp_path / "all.xlsx")
    cells = [c for page in load_workbook(tmp_path / "all.xlsx") for row in page for c in row]
    assert "=SUM(A1) <b>é</b>" in [cell.value for cell in cells]
    assert "f" not in {cell.data_type for cell in cells}


def test_a_population_with_no_data_yet_loads_back(population, tmp_path):
    population.data.all().delete()
    output("export", population.slug, tmp_path / "out")
    Population.objects.update(slug="first")
    assert everything(load_folder(tmp_path / "out").slug) == everything("first")


def test_a_load_keeps_what_was_set_in_the_browser_and_the_folder_does_not_mention(
    population, folder
):
    population.regulations.filter(slug="liberal").update(autumn_effort=1.7)
    population.data.filter(table="counts", season=1977).update(left_out="Fog")
    assert load_folder(folder).changes == []
    assert len(load_folder(folder, replace=True).changes) == 2
