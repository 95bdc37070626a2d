"""The part of the `import_data` command that imports band records."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from goosemgmt.banding.records import services, text
from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.formats.mark import MarkMetadata
from goosemgmt.core.figures import exact
from goosemgmt.monitoring.errors import InputError, InputMessage
from goosemgmt.populations.access import Access

_FLAGS = {"first_year": "--first-year", "ages": "--groups", "site": "--site"}


def is_band_file(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return services.holds_band_records(path.name, file)
    except OSError:  # the importer of tables will report it
        return False


def import_band_file(
    access: Access, path: Path, dry_run: bool, options: dict[str, Any], warn: Callable[[str], None]
) -> str:
    """Import a file of band records, and return the text to print. Raises `InputError`."""
    with path.open("rb") as opened:
        file = services.read_band_file(path.name, opened)
    file.population = access.population
    services.check_file(file)
    given = {
        "site": options["part"],
        "first_year": options["first_year"],
        "ages": options["groups"],
    }
    labelled = file.dating.get("ages", [])
    metadata = MarkMetadata.model_validate(
        file.dating | {k: v for k, v in given.items() if v is not None}
    )
    preview = services.preview(file, metadata)
    groups = [
        f"Group {number}{f' ({label})' if label else ''}, {exact(birds)} birds"
        for number, (label, birds) in enumerate(preview.summary.groups, 1)
    ]
    if errors := services.metadata_errors(file):
        unaged = groups if any(error.column == "ages" for error in errors) else []
        flagged = (error._replace(sheet=_FLAGS[error.column], column="") for error in errors)
        raise InputError(*flagged, *map(InputMessage, unaged))
    for group, label, age in zip(groups, labelled, metadata.ages, strict=False):
        if label and age not in (label, "ignore"):
            warn(f"{group}: its label says {label}, but --groups makes it {age}.")
    for warning in text.file_warnings(preview.summary):
        warn(warning)
    lines = [f"{text.KINDS[file.kind]}: {exact(file.size)} records."]
    lines += [f"{group}: {age}." for group, age in zip(groups, metadata.ages, strict=False)]
    if preview.repeats:
        return f"{lines[0]} They are in use already, from {preview.repeats}. Nothing has changed."
    if not options["add"]:
        lines += [f"They replace {exact(number)} of {name}." for name, number in preview.overlaps]
    if dry_run:
        return "\n".join([*lines, "Nothing was written."])
    replaces, reason = not options["add"], options["reason"]
    services.confirm(access, file, fingerprint=None, replaces=replaces, reason=reason)
    bands = load_band_data(access.population)
    for warning in text.band_warnings(bands):
        warn(warning)
    banded = exact(sum(b.banded for b in bands.bandings))
    recovered = exact(sum(sum(b.recovered) for b in bands.bandings))
    done = (
        f"Imported into {access.population}: {banded} birds and {recovered} recoveries now count."
    )
    return "\n".join([*lines, done])
