"""An assessment's archive, and the means to alter its manifest."""

import hashlib
import io
import json
import zipfile

import pytest

from goosemgmt.assessments import records
from goosemgmt.site.reports import archive


@pytest.fixture
def zipped(record):
    record.row.refresh_from_db()
    return archive.build_archive(records.read(record.row))


def manifest_of(zipped):
    return json.loads(zipfile.ZipFile(io.BytesIO(zipped)).read("manifest.json"))


def sealed(manifest):
    """Return the manifest with its fingerprint made again, by the recipe in the docs."""
    text = json.dumps(manifest["assessment"], sort_keys=True, separators=(",", ":"))
    return manifest | {"fingerprint": hashlib.sha256(text.encode()).hexdigest()}
