"""A large population that is sent to the page is loaded by a job: all of it, or none."""

import io
from datetime import timedelta
from unittest import mock
from zipfile import ZipFile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import OperationalError
from django.utils import timezone

from goosemgmt.banding.records.models import BandFile
from goosemgmt.jobs import services as jobs
from goosemgmt.jobs.models import Job
from goosemgmt.monitoring.models import Datum, Edit
from goosemgmt.populations.models import Population
from goosemgmt.site.folders import loading, uploads
from goosemgmt.site.folders.exporting import export_as_file
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.folders.models import FolderUpload
from tests.helpers.band_files import as_text, banding_row
from tests.helpers.folders import everything
from tests.helpers.pages import reader
from tests.helpers.service import PAGE, append, client_of, edit, output, person

pytestmark = pytest.mark.django_db

POLL = {"HX-Request": "true"}


@pytest.fixture
def large(folder):
    """By its blank lines, so that it is quick to load."""
    append(folder / "counts.csv", (" " * 1000 + "\n") * (uploads.MAX_BYTES_IN_REQUEST // 1000))
    return folder


@pytest.fixture
def analyst():
    return client_of(person("analyst", creates_populations=True))


def zipped(folder):
    with ZipFile(file := io.BytesIO(), "w") as archive:
        for path in folder.iterdir():
            archive.write(path, f"geese/{path.name}")
    return file.getvalue()


def send_file(client, content, name="geese.zip"):
    return client.post("/new/from-export/", {"file": SimpleUploadedFile(name, content)})


def run():
    jobs.run((job := Job.objects.filter(kind=uploads.JOB_KIND).last()).pk)
    return Job.objects.get(pk=job.pk)


def test_a_small_population_is_loaded_in_the_request(folder, analyst):
    assert send_file(analyst, zipped(folder)).url == PAGE + "setup/"
    assert not Job.objects.exists()


def test_a_large_one_shows_its_progress_and_then_is_what_load_gives(large, analyst):
    edit(large / "counts.csv", "160000", "1600000")
    (large / "harvests.csv").write_text("")
    page = send_file(analyst, zipped(large)).url
    assert "<progress" in analyst.get(page).text
    assert "<progress" in analyst.get(page, headers=POLL).text
    assert not Datum.objects.exists()
    assert run().status == "done"
    assert analyst.get(page, headers=POLL)["HX-Refresh"] == "true"
    shown = analyst.get(page, follow=True)
    assert shown.redirect_chain == [(PAGE + "setup/", 302)]
    assert f"Loaded, with {Datum.objects.count()} values" in shown.text
    assert "1,600,000 is 9.7 times" in shown.text
    assert "harvests.csv: it was not read" in shown.text
    assert "Load of a whole population" in analyst.get(PAGE + "jobs/").text
    assert not FolderUpload.objects.get().content
    Population.objects.update(slug="first")
    assert everything(load_folder(large).slug) == everything("first")


def test_a_workbook_is_loaded_by_the_job_too(population, analyst, monkeypatch):
    monkeypatch.setattr(uploads, "MAX_BYTES_IN_REQUEST", 0)
    send_file(analyst, export_as_file(population, "xlsx"), "geese.xlsx")
    Population.objects.filter(pk=population.pk).update(slug="first")
    assert run().status == "done"
    assert everything(population.slug) == everything("first")


def test_its_faults_are_shown_in_the_senders_language_and_nothing_is_stored(large):
    edit(large / "counts.csv", "89600", "-5")
    sender, admin = person("anne", creates_populations=True), person("admin", is_superuser=True)
    page = send_file(reader(sender, "fr"), zipped(large)).url
    assert run().status == "failed"
    assert "counts.csv, ligne 3, colonne count" in client_of(sender).get(page).text
    assert not (Datum.objects.exists())
    assert not (Edit.objects.exists())
    assert not (sender.memberships.exists())
    assert client_of(admin).get(page).status_code == 404
    assert "There are no populations yet" in client_of(admin).get("/").text
    assert "geese.zip" in client_of(admin).get("/jobs/").text
    with pytest.raises(CommandError, match="There is no population"):
        output("assess", Population.objects.get().slug)
    edit(large / "counts.csv", "-5", "89600")
    send_file(client_of(sender), zipped(large))
    assert run().status == "done"


def test_it_never_overwrites_a_population_that_was_made_meanwhile(large, analyst):
    page = send_file(analyst, zipped(large)).url
    load_folder(large)
    assert run().status == "failed"
    assert "already" in analyst.get(page).text
    assert Edit.objects.count() == 1


def test_a_job_that_is_interrupted_or_run_again_stores_it_once(large, analyst):
    send_file(analyst, zipped(large))
    with mock.patch.object(loading.bands, "replace_files", side_effect=OperationalError):
        with pytest.raises(OperationalError):
            uploads.run_job(Job.objects.get(), lambda *progress: None)
        assert not (Datum.objects.exists())
        assert not (Population.objects.exclude(objective=None).exists())
    reported = []
    for _attempt in range(2):
        uploads.run_job(Job.objects.get(), lambda _stage, percent: reported.append(percent))
    assert Edit.objects.count() == 1
    assert reported == sorted(reported)
    assert len(set(reported)) > 3


def test_names_in_band_files_and_other_files_never_reach_the_database(large, analyst):
    (large / "bands-1.csv").write_text(as_text([banding_row()]))
    (large / "finders.txt").write_text("A Finder")
    send_file(analyst, zipped(large))
    with ZipFile(io.BytesIO(FolderUpload.objects.get().content)) as kept:
        texts = b"".join(map(kept.read, kept.namelist()))
    assert b"spring-photo" in texts
    assert b"Permittee" not in texts
    assert b"Finder" not in texts
    assert run().status == "done"
    assert list(BandFile.objects.values_list("name", "in_use")) == [("bands-1.csv", True)]


def test_an_old_upload_is_not_loaded_and_is_deleted_but_a_loaded_population_stays(large, analyst):
    (large / "bands-1.csv").write_text(as_text([banding_row()]))
    send_file(analyst, zipped(large))
    loaded = run().population
    page = send_file(analyst, zipped(large)).url
    FolderUpload.objects.update(created_at=timezone.now() - uploads.RETENTION - timedelta(hours=1))
    run()
    assert "waited too long" in analyst.get(page).text
    send_file(analyst, zipped(large))
    newest = FolderUpload.objects.latest("pk").population
    assert set(Population.objects.all()) == {loaded, newest}


def test_an_administrator_sees_the_job_with_no_link_that_leads_nowhere(large, analyst):
    send_file(analyst, zipped(large))
    page = client_of(person("admin", is_superuser=True)).get("/jobs/").text
    assert "geese.zip" in page
    assert "/populations/_" not in page
    assert "/cancel/" not in page
