import re
from pathlib import Path

import pytest
from django.core import serializers
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError

import modelling.banding
from goosemgmt.assessments import services as assessments
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.banding.records.stored_files import unpack_file
from goosemgmt.banding.text import NOTICES
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers import workbooks
from tests.helpers.band_files import (
    RECORDS,
    analysed,
    as_text,
    banding_row,
    choose,
    cohorts,
    encounter_row,
    file,
    imported,
    previewed,
    run_jobs,
)
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, edit, output, send

MET = [
    encounter_row(1),
    encounter_row(1, 1981),
    encounter_row(2, 1982, 11),
    encounter_row(3, 1982, 5),
]
MATRIX = """recovery matrix group=1;
60 45 38 30 22; 66 50 41 30; 58 47 35; 70 52; 61; 2000 2000 2000 2000 2000;"""


@pytest.fixture
def banded(population):
    return imported(population, MATRIX, "Bylot.inp", first_year=1978, ages=["adult"])


@pytest.mark.parametrize("page", [RECORDS, PAGE + "files/"])
def test_an_export_is_previewed_imported_and_undone(signed_in, population, page):
    previewed(signed_in, file([banding_row()]), page).submit()
    form = previewed(signed_in, file(MET, "met.csv"), page)
    assert "Dead a second time, and so not counted: 1. Rows: 3." in form.text
    assert cohorts(population) == {}
    assert "met.csv, rows 3" in form.submit(reason="Yearly export").text
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 1)}
    change = population.edits.first()
    assert (change.reason, change.added) == ("Yearly export", 4)
    for _undo_then_redo in range(2):
        before = cohorts(population)
        signed_in.post(f"{PAGE}history/{population.edits.first().pk}/")
        assert cohorts(population) != before
    assert cohorts(population) == {(1980, "adult"): (1000, 1, 1)}


def test_no_name_is_stored_by_any_route(signed_in, population):
    previewed(signed_in, file(MET), PAGE + "files/").submit()
    previewed(signed_in, file([banding_row()])).submit()
    assert "band-files/" in signed_in.post(API + "imports/", file(MET)).json()["detail"]
    files = population.band_files.all()
    kept = serializers.serialize("json", files) + repr([unpack_file(f).records for f in files])
    assert "1699" in kept
    assert not re.search("Finder|Permittee", kept)
    assert not Upload.objects.exists()


def test_a_preview_that_another_import_has_overtaken_is_shown_again(signed_in, population):
    form = previewed(signed_in, file([banding_row(700)]))
    imported(population, [banding_row()], "first.csv")
    again = form.submit(mode="replace")
    assert "look again" in again.text
    assert "It overlaps first.csv, of which it would replace 1 records" in again.text
    assert population.band_files.filter(in_use=True).count() == 1


def test_a_mark_file_is_dated_in_its_preview(signed_in, population):
    form = previewed(signed_in, file(MATRIX, "<b>Bylot.inp"))
    assert "at the latest" in form.submit(first_year="2100", group0="adult").text
    form.submit(first_year="1978", group0="adult")
    assert cohorts(population)[1981, "adult"] == (2000, 70, 52)
    table = signed_in.get(PAGE + "banding/table/").text
    assert "&lt;b&gt;Bylot" in table
    assert "<td>2,000</td><td>122</td><td>70</td><td>52</td>" in table


def test_the_api_imports_analyses_and_exports(signed_in, population):
    draft = signed_in.post(API + "band-files/", file(MATRIX, "Bylot.inp")).json()
    route = f"{API}band-files/{draft['id']}/"
    assert send(signed_in, route + "confirm/", {"fingerprint": "x"}).status_code == 409
    run_jobs()
    assert signed_in.get(f"/api/v1/jobs/{draft['job']}/").json()["status"] == "done"
    agreed = {"fingerprint": signed_in.get(route).json()["fingerprint"]}
    refused = send(signed_in, route + "confirm/", agreed).json()
    assert [error["field"] for error in refused["errors"]] == ["first_year", "ages"]
    assert send(
        signed_in, route + "confirm/", agreed | {"first_year": 1978, "ages": ["adult"]}
    ).json()["in_use"]
    assert signed_in.get(API + "banding/").status_code == 404
    run_jobs()
    analysis = signed_in.get(API + "banding/").json()
    assert analysis["direct"][0]["recovery"]["median"] == 0.03
    assert sum(model["weight"] for model in analysis["comparison"]["models"]) == pytest.approx(1)
    assert "No band reporting rate is entered" in analysis["warnings"][0]
    general = signed_in.get(API + "banding/models/brownie-year-year-1/").json()
    assert general["years"][0]["survival"]["value"] == pytest.approx(135 / 187, abs=1e-5)
    assert general["covariance"][0][0] == pytest.approx(general["estimates"][0]["se"] ** 2)
    assert general["years"][-1]["survival"]["status"] == "unknown"
    for table in ("recoveries", "histories"):
        exported = signed_in.get(f"{API}bands/{table}.inp").content
        assert imported(population, exported, "again.inp") is None


def test_the_page_says_when_its_data_have_changed_and_shows_any_model(
    signed_in, population, banded
):
    analysed(population)
    page = signed_in.get(PAGE + "banding/?model=brownie-year-year-1").text
    assert "Model: Survival by year, recovery rate by year" in page
    assert "cannot be estimated" in page
    assert 'id="outdated"' not in page
    rate = {"quantity": "reporting_rate", "year": 1980, "estimate": 0.6, "se": 0.03}
    send(signed_in, API + "rates/", {"rows": [rate]})
    assert 'id="outdated"' in signed_in.get(PAGE + "banding/").text
    signed_in.post(PAGE + "banding/")
    run_jobs()
    assert signed_in.get(API + "banding/").json()["direct"][0]["harvest"]["median"] == 0.05


def test_settings_are_saved_with_a_reason_told_in_the_history_and_undone(signed_in, population):
    imported(population, [banding_row(), banding_row(300, add_info=2)])
    imported(population, MET)
    form = Form(signed_in, PAGE + "banding/settings/", 'class="settings"')
    assert "Neck collar (2) · 300" in form.text
    typed = {"markers": ["0", "2"], "covariate": "1980\t1,5\n1981\t2", "correction-usa": "0,61"}
    assert "Line 2" in form.submit(**typed | {"covariate": "1980 1\n1981 x"}).text
    form.submit(**typed, reason="Collars too")
    assert cohorts(population)[1980, "adult"][0] == 1300
    stored = signed_in.get(API).json()["banding"]
    assert stored["covariate"] == {"1980": 1.5, "1981": 2}
    assert stored["harvest_corrections"] == {"usa": 0.61}
    change = f"{PAGE}history/{population.edits.first().pk}/"
    assert "0, 2" in signed_in.get(change).text
    signed_in.post(change)
    assert cohorts(population)[1980, "adult"][0] == 1000


def test_the_next_assessment_uses_the_bands_unless_told_not_to(population, record, banded):
    assert assessments.is_outdated(record)
    after = assessments.assess(population)
    series = {s.subject: s.seasons for s in after.advice.series}
    assert series["adult_survival"] == [1978, 1979, 1980, 1981]
    assert not after.labels.bands_in_doubt
    assert assessments.rerun(after) == after.advice
    choose(population, in_advice=False)
    assert not assessments.is_outdated(record)


@pytest.mark.parametrize("name", ["out", "out.zip"])
def test_a_population_exports_with_its_records_and_loads_back(population, banded, tmp_path, name):
    imported(population, [banding_row(), banding_row(9, b_year=1981)])
    imported(population, [banding_row(500, b_year=1981)])
    imported(population, MET)
    choose(population, markers=[], females_only=False, harvest_corrections={"usa": 0.61})
    output("export", population.slug, tmp_path / name)
    edits = population.edits.count()
    load_folder(tmp_path / name)
    assert population.edits.count() == edits
    if name == "out":
        edit(tmp_path / name / "population.toml", '"greater-snow-goose"', '"copy"')
        copy = Population.objects.get(slug=load_folder(tmp_path / name).slug)
        assert build_inputs(copy) == build_inputs(population)
    with pytest.raises(CommandError, match="export it as a zip"):
        output("export", population.slug, tmp_path / "out.xlsx")


def test_a_doubtful_selection_is_told_with_the_advice(signed_in, population, quick):
    imported(population, [banding_row()])
    assessments.assess(population)
    assert "band records carried warnings" in signed_in.get(PAGE).text


def test_each_notice_of_the_analysis_has_words():
    source = "".join(p.read_text() for p in Path(modelling.banding.__file__).parent.rglob("*.py"))
    codes = set(re.findall(r'(?:notice|NoAdvice)\(\s*"(\w+)"', source))
    assert codes | {"survival_boundary", "survival_unknown"} == NOTICES.keys()


@pytest.mark.parametrize(
    "content",
    [
        b"RING,YEAR_RINGED,AGE_CODE,PERMITTEE\n1,1980,1,A Name\n",
        as_text([row | {"Age": "After Hatch Year"} for row in MET]).partition("\n")[2].encode(),
        workbooks.xlsx({"Data": [["Band", "B Year", "R Year", "Who"], [1, 1980, 1981, "A Name"]]}),
    ],
    ids=["other headings", "no headings", "too few columns"],
)
def test_band_records_that_are_not_read_are_not_kept_either(signed_in, population, content):
    for route in (PAGE + "files/", API + "imports/"):
        answer = signed_in.post(route, {"file": SimpleUploadedFile("export", content)})
        assert "may name people" in answer.text
    assert not Upload.objects.exists()


def test_a_workbook_of_harvest_by_banding_year_is_an_ordinary_table(signed_in, population):
    content = workbooks.xlsx({"Data": [["b.year", "Number of birds"], [1980, 5000]]})
    signed_in.post(PAGE + "files/", {"file": SimpleUploadedFile("harvest.xlsx", content)})
    assert Upload.objects.exists()
