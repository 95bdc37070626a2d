"""A large file is previewed and imported by a job. Every value is made up."""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring.imports import background, services
from goosemgmt.monitoring.imports.models import Upload
from tests.helpers import workbooks
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, send, stored
from tests.helpers.uploads import COUNTS, tabs, upload

LATER = {"Prefer": "respond-async"}


@pytest.fixture
def large(monkeypatch):
    """Every file counts as large."""
    monkeypatch.setattr(background, "MAX_QUICK_BYTES", 0)


def worked(page):
    """The page, which showed a progress bar, once its job has run."""
    assert "<progress" in page.text
    jobs.run(Job.objects.get(status="queued").pk)
    return Form(page.client, page.path, page.marker, page.client.get(page.path, follow=True))


def test_its_size_or_its_cells_make_a_file_large(contributor):
    assert "<progress" not in upload(contributor, COUNTS).text
    long = COUNTS + "# " + "a note, " * 100 + "\n"
    rows = [
        ["year", *(f"plot {n}" for n in range(200))],
        *([1900 + n, *[5] * 200] for n in range(80)),
    ]
    dense = "\n".join(",".join(map(str, row)) for row in rows)
    assert len(dense) < background.MAX_QUICK_BYTES
    for content in (long * 400, dense, workbooks.xlsx({"a": rows * 3})):
        assert "<progress" in upload(contributor, content).text


def test_the_job_gives_the_page_that_a_request_would(contributor, monkeypatch):
    content = COUNTS + "spring-photo,1986,2600000\n"
    at_once = upload(contributor, content)
    monkeypatch.setattr(background, "MAX_QUICK_BYTES", 0)
    later = worked(Form(contributor, at_once.path, at_once.marker))
    rows = [page.text.split('id="mapping"')[1].split("</form>")[0] for page in (at_once, later)]
    assert rows[0] == rows[1]
    assert later.fields["fingerprint"] == at_once.fields["fingerprint"]


def test_no_request_reads_its_rows_and_nothing_is_written_until_the_job(
    large, contributor, population, monkeypatch
):
    stages, preview = [], services.preview

    def only_in_a_job(*arguments, progress, **options):
        def told(stage, percent):
            progress(stage, percent)
            stages.append(Job.objects.get(status="running").progress)

        return preview(*arguments, progress=told, **options)

    monkeypatch.setattr(services, "preview", only_in_a_job)
    page = worked(upload(contributor, COUNTS))
    assert stages == [30, 70]
    page = worked(page.submit({"^Its values": "provisional"})).submit(confirm="", reason="Recount")
    assert population.edits.count() == 1
    assert "Imported: 1 added, 1 changed" in worked(page).text
    assert stored(population, "counts")[1985].status == "provisional"
    assert population.edits.first().author == "contributor (CWS)"


def test_a_refusal_is_shown_with_what_was_typed(large, contributor, signed_in, population):
    page = worked(upload(contributor, COUNTS)).submit(confirm="", reason="My recount")
    row = {"survey": "spring-photo", "year": 1985, "count": 255000}
    send(signed_in, API + "counts/", {"rows": [row]})
    page = worked(page)
    assert "changed since the preview" in page.text
    assert (tabs(page)["changed"], page.fields["reason"]) == (2, ["My recount"])
    assert stored(population, "counts")[1985].value == 255000
    assert "Imported: 0 added, 2 changed" in worked(page.submit(confirm="")).text


def test_a_change_while_the_job_reads_is_not_overwritten(
    large, contributor, signed_in, population, monkeypatch
):
    page = worked(upload(contributor, COUNTS)).submit(confirm="", reason="Recount")
    editing = services.monitoring.editing

    def after_a_colleague(*arguments):
        monkeypatch.setattr(services.monitoring, "editing", editing)
        row = {"survey": "spring-photo", "year": 1985, "count": 255000}
        send(signed_in, API + "counts/", {"rows": [row]})
        return editing(*arguments)

    monkeypatch.setattr(services.monitoring, "editing", after_a_colleague)
    assert "changed since the preview" in worked(page).text
    assert stored(population, "counts")[1985].value == 255000


def test_a_correction_while_the_job_reads_withdraws_the_import(
    large, contributor, population, monkeypatch
):
    page = worked(upload(contributor, COUNTS)).submit(confirm="", reason="Recount")
    editing = services.monitoring.editing

    def after_a_correction(*arguments):
        services.save_corrections(Upload.objects.get(), {"status": "provisional"})
        return editing(*arguments)

    monkeypatch.setattr(services.monitoring, "editing", after_a_correction)
    assert worked(worked(page)).fields["status"] == ["provisional"]
    assert population.edits.count() == 1


def test_a_stored_preview_is_made_again_when_the_data_change(large, contributor, signed_in):
    page = worked(upload(contributor, COUNTS))
    assert "<progress" not in contributor.get(page.path + "?show=unchanged").text
    send(
        signed_in,
        API + "counts/",
        {"rows": [{"survey": "spring-photo", "year": 1985, "count": 260000}]},
    )
    assert tabs(worked(Form(contributor, page.path, page.marker))) == {"changed": 1, "unchanged": 2}


def test_the_job_has_only_the_rights_that_its_asker_still_has(large, contributor, population):
    worked(upload(contributor, COUNTS)).submit(confirm="", reason="Recount")
    population.memberships.filter(user__username="contributor").update(role="viewer")
    jobs.run(Job.objects.get(status="queued").pk)
    assert "may no longer" in Job.objects.last().error
    assert population.edits.count() == 1


def test_a_cancelled_job_waits_to_be_asked_for_again(large, contributor):
    page = upload(contributor, COUNTS)
    jobs.cancel(Job.objects.all())
    assert "was cancelled" in contributor.get(page.path).text
    assert tabs(worked(page.submit(retry="")))["added"] == 1


def test_a_fault_far_down_a_large_file_is_told(large, contributor):
    page = worked(upload(contributor, COUNTS * 50 + 'spring-photo,"1986"x,5\n'))
    assert "ow 201 has a quotation mark" in page.text


def test_a_large_file_that_names_people_is_still_not_kept(large, contributor):
    file = SimpleUploadedFile("a.csv", b"Year,Permittee\n2001,Someone\n")
    assert "may name people" in contributor.post(PAGE + "files/", {"file": file}).text
    assert not Upload.objects.exists()


def test_the_api_leaves_it_to_a_job_only_if_asked_to(large, contributor, population):
    def post(**headers):
        file = SimpleUploadedFile("a.csv", COUNTS.encode())
        return contributor.post(API + "imports/", {"file": file}, headers=headers)

    def after_its_job(answer):
        assert answer.status_code == 202
        jobs.run(answer.json()["job"])
        return contributor.get(route, headers=LATER).json()

    def confirm(**body):
        return contributor.post(route + "confirm/", body, "application/json", headers=LATER)

    at_once, waiting = post().json(), post(**LATER)
    route = f"{API}imports/{waiting.json()['id']}/"
    own = dict.fromkeys(["id", "created_at"])
    assert after_its_job(waiting) | own == at_once | own
    refused = after_its_job(confirm(fingerprint=at_once["fingerprint"]))
    assert [error["field"] for error in refused["refusal"]] == ["reason"]
    assert Job.objects.last().status == "failed"
    queued = confirm(fingerprint=at_once["fingerprint"], reason="Recount")
    assert confirm(fingerprint=at_once["fingerprint"], reason="Twice").status_code == 409
    assert after_its_job(queued)["change"] == population.edits.first().pk


def test_the_api_counts_the_faults_beyond_those_that_a_preview_keeps(contributor):
    rows = "".join(f"spring-photo,1985,{200_000 + n}\n" for n in range(1201))
    file = SimpleUploadedFile("a.csv", f"survey,year,count\n{rows}".encode())
    faults = contributor.post(API + "imports/", {"file": file}).json()["faults"]
    assert faults[-1]["message"] == "And 1100 more."
