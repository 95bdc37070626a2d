"""Made-up rows of the laboratory's files, and ways to import them."""

import csv
import io

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from goosemgmt.banding import services as banding
from goosemgmt.banding.records import services
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.formats.mark import MarkMetadata
from goosemgmt.banding.records.stored_files import unpack_file
from goosemgmt.jobs import services as jobs
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups import services as setups
from goosemgmt.monitoring.setups.document import BANDING
from goosemgmt.populations.access import Access
from tests.helpers.forms import Form
from tests.helpers.service import PAGE

RECORDS = PAGE + "banding/records/"
_BIRD = {"Sp. Num.": 1699, "Age": 1, "Sex": 5, "Status": 3, "Add Info": "00"}
_BIRD |= {"B Year": 1980, "B Month": "08", "B Region": 40, "GISBLat": 73.08333}


def _named(row, changes):
    headings = {heading.lower().replace(" ", "_"): heading for heading in row}
    return row | {headings[name]: value for name, value in changes.items()}


def banding_row(birds=1000, **changes):
    return _named(_BIRD | {"Count of Birds": birds, "Permits::Permittee": "A Permittee"}, changes)


def encounter_row(band, year=1980, month=10, *, alive=False, **changes):
    met = {"Band": band, "R Year": year, "R Month": month, "R Day": 15, "R Flyway": 6}
    met |= {"R Region": 40 if alive else 76, "How Obt": 66 if alive else "01"}
    return _named(_BIRD | met | {"Pres. Cond.": 7 if alive else 5, "Finder": "A Finder"}, changes)


def event_row(band, year=1980, month=8, day=10, place="CA-NU", how="", condition=""):
    """A row of the public release: a banding; or, with `how`, an encounter, which has no age."""
    bird = {"BIRD_STATUS": 3, "EXTRA_INFO": "00", "AGE_CODE": 1, "SEX_CODE": 5, "BAND_STATUS": 0}
    return {
        **dict.fromkeys(["BAND", "ORIGINAL_BAND"], f"B{band:011}"),
        "EVENT_TYPE": "E" if how else "B",
        **{"EVENT_YEAR": year, "EVENT_MONTH": month, "EVENT_DAY": day},
        **{"ISO_COUNTRY": place[:2], "ISO_SUBDIVISION": place if "-" in place else ""},
        **{"LAT_DD": 45.5 if how else 73.5, "SPECIES_ID": 1699, "PERMIT": "P1234567"},
        "SPECIES_NAME": "Ask A Finder" if how else "Made-up Goose",
        **(dict.fromkeys(bird, "") if how else bird),
        **{"HOW_OBTAINED": how, "PRESENT_CONDITION": condition},
    }


def as_text(rows, **dialect):
    writer = csv.DictWriter(text := io.StringIO(), list(rows[0]), **dialect)
    writer.writeheader()
    writer.writerows(rows)
    return text.getvalue()


def read(content, name="export.csv"):
    content = as_text(content) if isinstance(content, list) else content
    return services.read_band_file(
        name, io.BytesIO(content.encode() if isinstance(content, str) else content)
    )


def records(content, name="export.csv"):
    return unpack_file(read(content, name)).records


def refusal(content, name="export.csv"):
    with pytest.raises(InputError) as error:
        read(content, name)
    return str(error.value)


def file(content, name="export.csv"):
    content = as_text(content) if isinstance(content, list) else content
    return {"file": SimpleUploadedFile(name, content.encode())}


def previewed(client, upload, page=RECORDS):
    waiting = client.post(page, upload, follow=True)
    assert "Waiting to start" in waiting.text
    run_jobs()
    return Form(client, waiting.redirect_chain[-1][0], '<form method="post" class="narrow">')


def imported(population, content, name="export.csv", replaces=True, **given):
    file = read(content, name)
    file.population = population
    services.check_file(file)
    metadata = MarkMetadata(**file.dating | given)
    access = Access(population)
    return services.confirm(access, file, fingerprint=None, replaces=replaces, metadata=metadata)


def choose(population, **settings):
    with setups.revising(access := Access(population), Edit.Via.API, "Test") as (edit, _pieces):
        setups.store_pieces(access, edit, {BANDING: settings})


def cohorts(population):
    return {
        (b.season, b.age): (b.banded, *b.recovered) for b in load_band_data(population).bandings
    }


def run_jobs():
    for job in jobs.queued_ids():
        jobs.run(job)


def analysed(population):
    jobs.run(jobs.enqueue(population, services.ANALYSIS_JOB).pk)
    return banding.latest_analysis(population, load_band_data(population))
