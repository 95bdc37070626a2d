"""Writing a stored population as files that load back unchanged."""

import io
from pathlib import Path
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

import tomli_w
from django.utils.translation import gettext as _

from goosemgmt.banding.records.stored_files import current_records, files_in_use
from goosemgmt.core.spreadsheets.writing import Rows, as_csv, as_xlsx
from goosemgmt.monitoring import services as monitoring
from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.monitoring.expected import current_season
from goosemgmt.monitoring.rows import table_rows
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.monitoring.tables import COUNTS, TABLES
from goosemgmt.monitoring.values import Entry, Key, Series
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import locked
from goosemgmt.site.folders.files import BAND_FILE, SETUP_FILE, TABLE_FILES

SINGLE_FILE_KINDS = ("zip", "xlsx")


def _contents(population: Population) -> tuple[str, dict[str, Rows]]:
    """Return the text of population.toml, and the rows of each table that has any."""
    with locked(population):
        document, catalogue = document_of(population), catalogue_of(population)
        known = monitoring.known_entries(population)
    data: dict[str, list[tuple[Key, Entry | None]]] = {name: [] for name in TABLES}
    for key, entry in known.items():
        data[key.series.table].append((key, entry))
    if not data[COUNTS.name]:  # a folder needs a row of counts, even one that is still unknown
        survey = Series(COUNTS.name, document["objective"]["survey"])
        data[COUNTS.name].append((Key(survey, current_season(population)), None))
    tables: dict[str, Rows] = {
        name: table_rows(TABLES[name], rows, catalogue) for name, rows in data.items() if rows
    }
    setup_keys = _without_empty(document)
    if banding := document["banding"]:  # whose defaults are not empty
        setup_keys["banding"] = {
            name: value for name, value in banding.items() if value is not None
        }
    return tomli_w.dumps(setup_keys), tables


def _without_empty(value: Any) -> Any:
    """Drop the keys that are empty or false, which is the default of all but `candidate`."""
    if isinstance(value, list):
        return list(map(_without_empty, value))
    if not isinstance(value, dict):
        return value
    return {
        name: _without_empty(inner)
        for name, inner in value.items()
        if inner or type(inner) in (int, float) or name == "candidate"
    }


def _files(population: Population) -> dict[str, bytes]:
    setup, tables = _contents(population)
    files = {SETUP_FILE: setup.encode()} | {f"{n}.csv": as_csv(rows) for n, rows in tables.items()}
    for number, held in enumerate(current_records(files_in_use(population)), 1):
        suffix, content = held.export()
        files[f"bands-{number:02}-{held.records.kind}.{suffix}"] = content
    return files


def export_as_file(population: Population, kind: str) -> bytes:
    """Return a population as a `zip` or an `xlsx`. Raises `InputError` for bands in an `xlsx`."""
    if kind == "xlsx":
        if files_in_use(population).exists():
            raise InputError(
                InputMessage(_("a workbook cannot hold its band records; export it as a zip"))
            )
        setup, tables = _contents(population)
        return as_xlsx(tables | {SETUP_FILE: [[line] for line in setup.split("\n")]})
    file = io.BytesIO()
    with ZipFile(file, "w", ZIP_DEFLATED) as archive:
        for name, content in _files(population).items():
            archive.writestr(f"{population.slug}/{name}", content)
    return file.getvalue()


def export_folder(population: Population, path: Path, *, overwrite: bool = False) -> list[str]:
    """Write a population to a folder, a .zip or an .xlsx, and return the files' names.

    Raises `InputError` if it cannot write, or would replace a different file without `overwrite`.
    """
    if (kind := path.suffix.lower()[1:]) in SINGLE_FILE_KINDS:
        files, ours = {path.name: export_as_file(population, kind)}, [path.name.lower()]
        path = path.parent
    else:
        files, ours = _files(population), [SETUP_FILE, *TABLE_FILES]
        ours += filter(BAND_FILE.fullmatch, (entry.name.lower() for entry in path.glob("*")))
    try:
        path.mkdir(parents=True, exist_ok=True)
        differing = [
            entry
            for entry in sorted(path.iterdir())
            if entry.name.lower() in ours and entry.read_bytes() != files.get(entry.name)
        ]
        if differing and not overwrite:
            cause = _("it exists already; choose another place, or --overwrite")
            raise InputError(*(InputMessage(cause, str(entry)) for entry in differing))
        for entry in differing:
            entry.unlink()
        for name, content in files.items():
            (path / name).write_bytes(content)
    except OSError as error:
        cause = _("it cannot be written (%(why)s)") % {"why": error.strerror}
        raise InputError(InputMessage(cause, str(error.filename))) from error
    return list(files)
