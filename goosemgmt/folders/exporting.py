"""A stored population as a folder that loads back unchanged."""

import csv
import io
from pathlib import Path
from typing import Any

import tomli_w
from django.db.models import Model

from goosemgmt.folders import setup_file
from goosemgmt.folders.numbers import written
from goosemgmt.folders.report import FolderError
from goosemgmt.folders.setup_file import (
    HuntSection,
    ObjectiveSection,
    PopulationSection,
    PriorSection,
    RegulationSection,
    Section,
    SurveySection,
)
from goosemgmt.folders.tables import COUNTS, FILES, TABLES
from goosemgmt.folders.text import as_text_cell
from goosemgmt.populations.models import Population
from goosemgmt.populations.services import steady


def export_folder(population: Population, path: Path, *, overwrite: bool = False) -> list[str]:
    """Write the folder and name its files. Files of these names are replaced only on request."""
    with steady(population):
        files = {setup_file.FILE: tomli_w.dumps(_document(population)).encode()}
        for table in TABLES:
            if (rows := [table.write(row) for row in table.stored(population)]) or table is COUNTS:
                files[table.file] = _csv([*table.required, *table.optional], rows)
    try:
        path.mkdir(parents=True, exist_ok=True)
        differing = [
            e
            for e in sorted(path.iterdir())
            if e.name.lower() in FILES and e.read_bytes() != files.get(e.name)
        ]
        if differing and not overwrite:
            raise FolderError(
                [
                    f"{entry}: it exists already; use another folder, or --overwrite"
                    for entry in differing
                ]
            )
        for entry in differing:
            entry.unlink()
        for name, content in files.items():
            (path / name).write_bytes(content)
    except OSError as error:
        raise FolderError([f"{error.filename}: it cannot be written ({error.strerror})"]) from error
    return list(files)


def _csv(header: list[str], rows: list[list[Any]]) -> bytes:
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows(
        [as_text_cell(c) if isinstance(c, str) else written(c) for c in row] for row in rows
    )
    # Excel reads accents rightly only after a byte-order mark, which other programs can trip on.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _section(kind: type[Section], row: Model, **derived: Any) -> dict[str, Any]:
    """The section's keys, less those that are empty."""
    values = {
        name: derived[name] if name in derived else getattr(row, name) for name in kind.model_fields
    }
    return {
        name: int(value) if isinstance(value, float) and value.is_integer() else value
        for name, value in values.items()
        if value
        or kind.model_fields[name].is_required()
        or value != kind.model_fields[name].default
    }


def _document(population: Population) -> dict[str, Any]:
    objective = population.objective
    assess_on = f"{population.assess_month:02d}-{population.assess_day:02d}"
    by_year = objective.by_season and objective.by_season + objective.survey.year_offset
    lists = {
        "surveys": [
            _section(
                SurveySection,
                s,
                method_changes=[season + s.year_offset for season in s.method_changes],
            )
            for s in population.surveys.all()
        ],
        "hunts": [
            _section(HuntSection, h, first_year=h.first_season and h.first_season + h.year_offset)
            for h in population.hunts.all()
        ],
        "regulations": [
            _section(
                RegulationSection,
                r,
                efforts={e.hunt.slug: e.effort for e in r.efforts.order_by("hunt")},
            )
            for r in population.regulations.all()
        ],
        "priors": [_section(PriorSection, prior) for prior in population.priors.all()],
    }
    return {
        **_section(PopulationSection, population, assess_on=assess_on),
        "objective": _section(
            ObjectiveSection, objective, survey=objective.survey.slug, by_year=by_year
        ),
        **{name: sections for name, sections in lists.items() if sections},
    }
