"""The status report, the workbook and the charts, read back as their readers would."""

import io
import re
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pypdfium2
import pytest
from django.core.management import CommandError
from django.urls import reverse

from goosemgmt.assessments import services
from goosemgmt.assessments.reviews import bridges
from goosemgmt.assessments.reviews.tables import compute_decision_table
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.core.figures import about, limits
from goosemgmt.decisions import services as decisions
from goosemgmt.decisions.models import Note
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.reports import charts, images, pdf, workbook
from goosemgmt.site.reports.parts import Chart, Table
from goosemgmt.site.reports.sections import parts_of_type, report_sections
from tests.helpers.service import API, PAGE, adopted, append, edit, output, person, send

pytestmark = [pytest.mark.sqlite_only, pytest.mark.lower_bounds]

AWKWARD = ["#let x = 1", "=1+1", "<b>bold</b> & co", "*star* _a_ $x$ @b", "<r>a & b</r>"]


@pytest.fixture
def undrawn(monkeypatch):
    """Drawing takes most of a report's time, and these tests read only its text."""
    blank = '<svg xmlns="http://www.w3.org/2000/svg" width="620" height="280"/>'
    monkeypatch.setattr(images, "plot", lambda chart, width: blank)


def pages(content):
    document = pypdfium2.PdfDocument(content)
    return [" ".join(page.get_textpage().get_text_range().split()) for page in document]


def sheets(content):
    return {sheet.title: sheet for sheet in openpyxl.load_workbook(io.BytesIO(content))}


def rows(sheet):
    headings, *values = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in values]


def svg_text(image):
    return " ".join(ElementTree.fromstring(image).itertext())


def test_the_report_opens_with_the_advice_and_traces_it_to_its_data(record, tmp_path):
    output("report", "greater-snow-goose", tmp_path / "report.pdf")
    content = (tmp_path / "report.pdf").read_bytes()
    first, *rest = pages(content)
    for words in (
        describe_advice(record),
        "Historical data",
        "Illustrative objective",
        "not yet a dec",
    ):
        assert words in first
    assert "Data have changed since" not in first
    body = " ".join(rest)
    assert re.search(
        "The population.*The candidate regulations.*The sliding scale between.*What has changed"
        ".*The data used.*Assumptions and fitted values.*Provenance",
        body,
    )
    for option in record.advice.options:
        assert f"{about(option.next_count.median)} {limits(option.next_count)}" in body
    assert "1984 225,400" in body
    assert record.row.inputs_hash in body.replace(" ", "")

    assert pypdfium2.PdfDocument(content)[0].get_size() == (612, 792)
    assert b"/StructTreeRoot" in content
    assert b"pdfuaid" in content
    fonts = set(re.findall(rb"/BaseFont\s*/\w+\+([A-Za-z]+)", content))
    assert fonts == {b"SourceSansPro"}


def test_the_command_says_what_stands_in_its_way(population, quick, tmp_path):
    file = tmp_path / "report.pdf"
    with pytest.raises(CommandError, match="There is no population 'brant'"):
        output("report", "brant", file)
    with pytest.raises(CommandError, match="Run 'assess greater-snow-goose' first"):
        output("report", population.slug, file)
    services.assess(population)
    with pytest.raises(CommandError, match="invalid choice: 'de'"):
        output("report", population.slug, file, "--language", "de")
    with pytest.raises(CommandError, match=r"a\.zip cannot be written"):
        output("report", population.slug, tmp_path / "nowhere" / "a.zip")
    assert not file.exists()


def test_the_workbook_has_every_table_unrounded(record):
    book, advice = sheets(workbook.build_workbook(record)), record.advice
    listed = {row[0] for row in book["Advice"].values}
    titles = {table.title for table in parts_of_type(Table, report_sections(record))}
    assert len(titles) > 5
    assert titles <= listed
    for row, option in zip(rows(book["The candidate regulations"]), advice.options, strict=True):
        assert [
            row["1985 count (geese)"],
            row["1985 count, lower 95% limit (geese)"],
            row["1985 count, upper 95% limit (geese)"],
            row["Within (probability, 0 to 1)"],
        ] == pytest.approx([*vars(option.next_count).values(), option.p_within], rel=1e-14)
    *hunts, whole = [row["Quota (geese)"] for row in rows(book["The quota by hunt"])]
    assert sum(hunts) == pytest.approx(whole) == advice.recommendation.quota
    counts = {row["Year"]: row["Count (geese)"] for row in rows(book["Counts"])}
    assert counts == {count.season: count.count for count in record.inputs.counts}


def test_what_users_typed_stays_text(db, folder, quick):
    names = [
        "Greater Snow Goose, 1969–1984",
        "Canada, autumn",
        "USA, winter",
        "Quebec autumn flocks",
    ]
    for old, new in zip([*names, "Proposed spring hunt"], AWKWARD, strict=True):
        edit(folder / "population.toml", old, new)
    append(folder / "population.toml", f'[[regulations]]\nslug = "a"\nname = "{AWKWARD[2]}"\n')
    record = services.assess(Population.objects.get(slug=load_folder(folder).slug))

    text = " ".join(pages(pdf.build_pdf(record)))
    assert [words for words in AWKWARD if words not in text] == []
    content = workbook.build_workbook(record)
    cells = [cell for sheet in sheets(content).values() for row in sheet.rows for cell in row]
    assert set(AWKWARD) <= {cell.value for cell in cells}
    assert "f" not in {cell.data_type for cell in cells}
    drawn = svg_text(images.as_svg(record, charts.options(record)))
    assert AWKWARD[0] in drawn
    assert AWKWARD[2] in drawn
    assert images.as_png(record, charts.options(record)).startswith(b"\x89PNG")

    # Characters that the font lacks, and more text than a page holds.
    notes = {"a": "word " * 1500 + "The end."}
    labels = replace(record.labels, name="Kanguq ᑲᖑᖅ \U000f0000\x07", regulation_notes=notes)
    first, *rest = pages(pdf.build_pdf(replace(record, labels=labels)))
    assert "Kanguq" in first
    assert "The end." in " ".join(rest)
    assert max(page.count("word") for page in rest) < 1000


@pytest.mark.usefixtures("undrawn")
def test_a_quota_of_zero_has_no_scale_to_draw(db, folder, quick):
    edit(folder / "population.toml", "low = 180000\nhigh = 220000", "low = 900000\nhigh = 990000")
    record = services.assess(Population.objects.get(slug=load_folder(folder).slug))
    first, *rest = pages(pdf.build_pdf(record))
    assert "with a quota of zero" in first
    assert "nothing to move between the seasons" in " ".join(rest)
    drawn = [chart.name for chart in parts_of_type(Chart, report_sections(record))]
    assert "scale" not in drawn
    assert sorted(drawn) == sorted(chart.name for chart in charts.report_charts(record))


@pytest.mark.usefixtures("undrawn")
def test_changes_are_told_and_a_public_copy_has_no_comments(record, population, folder, signed_in):
    prior = 'parameter = "retrieval"\nlow = 0.7\nhigh = 0.9\nsource = "Ask Jo Tremblay"\n'
    append(folder / "population.toml", f"[[priors]]\n{prior}")
    load_folder(folder)
    count = {"survey": "spring-photo", "year": 1983, "count": 186000, "status": "provisional"}
    fog = {"survey": "spring-photo", "year": 1975, "count": 153800, "left_out": "Sam saw fog"}
    send(signed_in, API + "counts/", {"rows": [count, fog], "reason": "Recount"})
    later = services.assess(population)

    first, *rest = pages(pdf.build_pdf(record))
    assert "Data have changed since" in first
    assert "There is a later assessment" in first
    assert re.search("not in this advice.*revised from 185,000 to 186,000", " ".join(rest))

    made = adopted(later)
    private, public = (" ".join(pages(pdf.build_pdf(later, published=p))) for p in (None, made))
    assert "186,000" not in " ".join(pages(pdf.build_pdf(record, published=made)))
    for words in ("Sam saw fog", "Jo Tremblay"):
        assert words in private
        assert words not in public
    for words in ("Provisional: some data", "Left out of the fit", "from 185,000 to 186,000"):
        assert words in public


@pytest.mark.usefixtures("undrawn")
def test_the_advice_page_links_to_each_handout(record, signed_in):
    block = signed_in.get(PAGE).text.partition('id="hand-round"')[2].partition("</section>")[0]
    links = re.findall('href="([^"]+)"', block)
    route = f"/api/v1/assessments/{record.row.pk}/"
    files = {link.removeprefix(route): signed_in.get(link) for link in links}
    assert {answer.status_code for answer in files.values()} == {200}

    assert files["report.pdf?language=fr"]["Content-Type"] == "application/pdf"
    assert re.search(rb"/Lang\s*\(fr-CA\)", files["report.pdf?language=fr"].content)
    assert "greater-snow-goose-1984" in files["tables.xlsx?language=en"]["Content-Disposition"]
    archive = zipfile.ZipFile(io.BytesIO(files["archive.zip?language=en"].content))
    assert archive.namelist() == ["README.txt", "manifest.json"]
    shown = list(parts_of_type(Chart, report_sections(record)))
    assert len(shown) >= 3
    for chart in shown:
        drawn = svg_text(files[f"charts/{chart.name}.svg?language=en"].content)
        for words in (chart.title, record.labels.name, *(key.label for key in chart.legend)):
            assert words in drawn
        assert files[f"charts/{chart.name}.png?language=en"].content.startswith(b"\x89PNG")

    assert (
        signed_in.get(route + "report.pdf?language=de").json()["errors"][0]["field"] == "language"
    )
    for path in ("charts/weather.svg", "charts/scale.gif"):
        assert signed_in.get(route + path).status_code == 404


@pytest.mark.usefixtures("undrawn")
def test_a_decision_stands_apart_from_the_advice_and_names_no_one_in_public(
    record, population, client
):
    access = Access(population, person("Anik Roy", "CWS", population, "manager"))
    decisions.add_note(access, record.row, Note.Kind.FORWARD, "Looks sound to Pat")
    plan = {"regulation": "current", "quota_by_hunt": {"canada": 41234, "usa": 30000}}
    made = decisions.adopt(access, record, supersedes=None, reason="=1+1 #let *x*", **plan)

    first, *rest = pages(pdf.build_pdf(record))
    assert re.search(r"Decision For.*“Current”.*71,234.*Anik Roy.*departs.* Advice For", first)
    assert describe_advice(record) in first
    assert "not yet a decision" not in first
    assert "=1+1 #let *x*" in " ".join([first, *rest])
    assert "not in this advice" not in " ".join(rest)
    split = rows(sheets(workbook.build_workbook(record))["The adopted quota"])
    assert [row["Quota adopted (geese)"] for row in split] == [41234, 30000, 0, 71234]

    key = decisions.publish(access, made).key
    plan["quota_by_hunt"] = {"canada": 55555}
    second = decisions.adopt(access, record, supersedes=made.pk, reason="Second thoughts", **plan)
    decisions.publish(access, second)
    public = " ".join(pages(client.get(reverse("public-report", args=[key])).content))
    assert re.search("Decision, since superseded.*71,234", public)
    for words in ("Anik", "Pat", "55,555", "Second thoughts"):
        assert words not in public


@pytest.mark.usefixtures("undrawn")
def test_the_bridge_and_the_decision_table_are_in_both(record, population, signed_in):
    count = {"survey": "spring-photo", "year": 1985, "count": 260000}
    send(signed_in, API + "counts/", {"rows": [count]})
    later = services.assess(population)
    assert "The change has not yet been shared out among its causes." in parts_of_type(
        str, report_sections(later)
    )
    bridges.run_job(population.jobs.get(kind=bridges.JOB_KIND), lambda stage, percent: None)

    text = " ".join(pages(pdf.build_pdf(later)))
    for words in ("It came in at 260,000", "The quota, step by step", "Failed breeding"):
        assert words in text
    book = sheets(workbook.build_workbook(later))
    start, *steps, end = rows(book["Step by step"])
    assert start["Quota (geese)"] == pytest.approx(record.advice.recommendation.quota)
    assert end["Quota (geese)"] == pytest.approx(later.advice.recommendation.quota)
    assert steps[-1]["Quota (geese)"] == pytest.approx(end["Quota (geese)"])
    good = compute_decision_table(later).rows["closed"]["good"]
    closed = list(rows(book["If breeding fails, or goes well"])[0].values())
    assert closed[-4:] == pytest.approx([*vars(good.count).values(), good.p_within])
    chart = signed_in.get(f"/api/v1/assessments/{later.row.pk}/charts/quota-steps.svg")
    assert "Raises it" in svg_text(chart.content)
