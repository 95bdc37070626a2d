"""Whatever is done to a file, its reader gives data or a refusal in words, and never a crash."""

import io
import json
import re
import tomllib
from collections import Counter
from datetime import date

import pytest
import tomli_w
from django.db import transaction
from hypothesis import strategies as st

from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.banding.records import services as bands
from goosemgmt.core.spreadsheets.sheet import UnreadableFile
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.imports import services as imports
from goosemgmt.populations.access import Access
from goosemgmt.site.backups import format as backups
from goosemgmt.site.folders.exporting import export_as_file
from goosemgmt.site.folders.files import read_archive
from goosemgmt.site.folders.loading import load_files
from goosemgmt.site.reports import archive
from tests.helpers import band_files, workbooks
from tests.helpers.archives import manifest_of, sealed, zipped  # noqa: F401
from tests.helpers.band_samples import GRID, MATRICES, TEXT
from tests.helpers.damage import (
    ODD_TEXT,
    ODD_VALUES,
    crashes,
    spoiled_bytes,
    spoiled_member,
    spoiled_tree,
    unzipped,
)
from tests.helpers.damage import zipped as zip_of

pytestmark = pytest.mark.slow

TABLE = [
    ["Survey", "Year", "Count", "SE", "Note"],
    ["spring-photo", 1985, 260000, 12000.5, "Brouillard épais"],
    ["spring-photo", "1986", "303,500", "", date(1986, 5, 2)],
]
CELLS = [text for text in ODD_TEXT if text.isprintable()] + [-1, 0, 0.5, 1e300, 1984, 2**63]
COMMENT = "/* Made-up geese, of which the words in this comment can be spoiled with no harm */\n"
_PROGRAMMERS_WORDS = re.compile(r"Traceback|NoneType|\w+Error\b|object at 0x|%\(\w+\)s")


def holds(files, tries, read, refusals=(InputError, UnreadableFile)):
    outcomes = Counter()

    def run(content):
        try:
            with transaction.atomic():
                assert read(content)
                transaction.set_rollback(True)
        except refusals as refusal:
            told = str(refusal)
        else:
            told = None
        assert told is None or (len(told.split()) >= 3 and not _PROGRAMMERS_WORDS.search(told))
        outcomes["read" if told is None else "refused"] += 1

    found = crashes(files, tries, run)
    assert not found, "\n".join(found)
    assert outcomes.keys() == {"read", "refused"}  # the damage was neither too slight nor too great


def tables(kind, rows):
    if kind in ("csv", "tsv"):
        separator, encoding = (",", "utf-8") if kind == "csv" else ("\t", "cp1252")
        text = "\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows)
        return spoiled_bytes(text.encode(encoding))
    write = getattr(workbooks, kind)

    def written(rows):
        return write({"Counts": [row if isinstance(row, list) else [row] for row in rows]})

    ways = [spoiled_tree(rows, CELLS).map(written), spoiled_bytes(written(rows))]
    if kind != "xls":
        ways.append(spoiled_member(written(rows), "sheet1|shared|workbook.xml$|styles|content"))
    return st.one_of(ways)


@pytest.mark.parametrize("kind", ["csv", "tsv", "xlsx", "xls", "ods"])
def test_a_table(population, kind):
    def read(content):
        access = Access(population)
        upload, sheets = imports.read_upload(access, f"counts.{kind}", io.BytesIO(content))
        found = imports.preview(access, upload, sheets)
        if found.plan.report.errors:
            raise InputError(*found.plan.report.errors)
        return found.plan

    holds(tables(kind, TABLE), 60, read)


def test_a_population_and_its_set_up(population):
    band_files.choose(population, species=[1699])
    files = unzipped(export_as_file(population, "zip"))
    [name] = [name for name in files if name.endswith("population.toml")]
    setup = tomllib.loads(files[name].decode()) | {"slug": "another"}
    files[name] = tomli_w.dumps(setup).encode()
    values = [v for v in ODD_VALUES if v not in (None, [None], "\ud800")] + [date(1984, 5, 1)]
    documents = spoiled_tree(setup, values).map(lambda tree: tomli_w.dumps(tree).encode())
    folders = st.one_of(
        documents.map(lambda text: zip_of(files | {name: text})),
        spoiled_member(zip_of(files), "toml$"),
        spoiled_member(zip_of(files), "csv$"),
    )
    holds(folders, 80, lambda content: load_files(read_archive("a.zip", content), None).slug)


@pytest.mark.parametrize(
    ("name", "files"),
    [
        ("a.csv", spoiled_bytes(TEXT.encode())),
        ("a.xlsx", tables("xlsx", GRID)),
        ("a.inp", spoiled_bytes((COMMENT + MATRICES).encode())),
        ("b.inp", spoiled_bytes(b"/* Two groups */\n100100 3 0;\n101000 4 1;\n001001 0 2;\n")),
        ("a.txt", spoiled_bytes(b"ch freq\n100100 3\n001000 4\n")),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_band_records(population, name, files):
    def read(content):
        file = band_files.read(content, name)
        file.population = population
        bands.check_file(file)
        return bands.preview(file) and file.size

    holds(files, 60, read)


def test_an_assessments_archive(zipped, tmp_path):  # noqa: F811
    def read(content):
        (tmp_path / "a.zip").write_bytes(content)
        return describe_advice(archive.read_archive(tmp_path / "a.zip").record)

    manifest = manifest_of(zipped)
    resealed = spoiled_tree(manifest["assessment"]).map(
        lambda contents: json.dumps(sealed(manifest | {"assessment": contents})).encode()
    )
    holds(spoiled_bytes(zipped) | resealed, 60, read, archive.ArchiveError)


def test_a_backup(db, tmp_path):
    def read(content):
        (tmp_path / "a.zip").write_bytes(content)
        with backups.open_backup(tmp_path / "a.zip") as backup:
            found = [list(backup.rows(table)) for table in backup.manifest.tables]
        assert found in ([rows], [])  # a row that has changed is never let through
        return True

    rows, file = [[1, "Service canadien de la faune"], [2, None]], io.BytesIO()
    backups.write_backup(file, [("accounts", "0001_initial")], [("agency", ["id", "name"], rows)])
    members = unzipped(file.getvalue())
    manifest = json.loads(members[backups.MANIFEST]) | {"created_at": "2000-01-01T00:00:00Z"}

    def with_manifest(tree):
        return zip_of(members | {backups.MANIFEST: json.dumps(tree)})

    sound = with_manifest(manifest)
    ways = (
        spoiled_bytes(sound),
        spoiled_member(sound, ""),
        spoiled_tree(manifest).map(with_manifest),
    )
    holds(st.one_of(ways), 100, read, backups.BackupError)
