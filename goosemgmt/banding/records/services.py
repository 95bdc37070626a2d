"""Uploading, checking and importing band records, for the pages, the API and commands alike."""

import hashlib
from collections import Counter
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import product
from pathlib import PurePath
from typing import IO

from django.db.models import QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.file_summary import FileSummary, summarise_records
from goosemgmt.banding.records.formats import lab_files, mark
from goosemgmt.banding.records.formats.mark import MarkMetadata
from goosemgmt.banding.records.models import BandFile
from goosemgmt.banding.records.selection import LAB_SITE
from goosemgmt.banding.records.stored_files import (
    current_records,
    files_in_use,
    overlap_mask,
    unpack_file,
    unpack_parts,
)
from goosemgmt.core import stored_text
from goosemgmt.core.spreadsheets.reading import WORKBOOK_SIGNATURES, read_bytes
from goosemgmt.core.spreadsheets.sheet import UnreadableFile
from goosemgmt.core.spreadsheets.strings import decode, detect_encoding, fold_name, tidy
from goosemgmt.jobs.models import Job
from goosemgmt.jobs.services import ProgressCallback, enqueue
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.services import editing
from goosemgmt.populations.access import Access
from goosemgmt.populations.constraints import FIRST_YEAR
from goosemgmt.populations.models import Population, Role

CHECK_JOB, ANALYSIS_JOB = "band-files", "banding"
"""The kinds of job that check uploaded files, and that analyse the bands."""
_DRAFT_LIFETIME = timedelta(days=7)


@dataclass(frozen=True)
class BandFilePreview:
    """What importing a file would do. `fingerprint` changes with the records in use."""

    file: BandFile
    summary: FileSummary
    metadata: MarkMetadata
    overlaps: list[tuple[str, int]]
    """Each file in use, with how many of its records this one would replace."""
    repeats: str
    """The name of a file in use that has just these records, all of which still stand."""
    fingerprint: str


def _is_mark(name: str, file: IO[bytes]) -> bool:
    start = file.read(100_000)
    file.seek(0)
    if start.startswith(WORKBOOK_SIGNATURES) or lab_files.is_lab_file(file):
        return False
    text = start.decode(detect_encoding(start), "replace")
    return name.lower().endswith(".inp") or mark.is_mark_text(text)


def holds_band_records(name: str, file: IO[bytes]) -> bool:
    """Whether this is a laboratory file or a MARK file, and not an ordinary table."""
    try:
        return _is_mark(name, file) or lab_files.is_lab_file(file)
    except UnreadableFile:
        return False
    finally:
        file.seek(0)


def read_band_file(name: str, file: IO[bytes]) -> BandFile:
    """Parse a file into an unsaved `BandFile` without a population. Raises `InputError`.

    Only the records are kept, and not the file itself.
    """
    name, unread, metadata = tidy(name)[-200:], 0, {}
    try:
        if _is_mark(name, file):
            records, stated = mark.read_mark(decode(read_bytes(file)))
            metadata = stated.model_dump() | {"site": stated.site or PurePath(name).stem}
        else:
            records, unread = lab_files.read_lab_file(file)
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), name)) from error
    except InputError as rejection:
        raise InputError(*(error._replace(sheet=name) for error in rejection.errors)) from rejection
    return BandFile(
        name=name,
        kind=records.kind,
        records=records.to_npz(),
        size=len(records),
        unread_columns=unread,
        dating=metadata,
    )


def create_draft(access: Access, name: str, file: IO[bytes]) -> BandFile:
    """Save a file's records as a draft, and queue the job that checks it. Raises `InputError`."""
    access.require(Role.ANALYST)
    draft = read_band_file(name, file)
    draft.population, draft.user = access.population, access.user
    draft.save()
    BandFile.objects.filter(edit=None, created_at__lt=timezone.now() - _DRAFT_LIFETIME).delete()
    enqueue(access.population, CHECK_JOB, user=access.user)
    return draft


def checking_job(draft: BandFile) -> Job:
    """Return the job that is to check a draft, and queue another if the last one missed it."""
    job = draft.population.jobs.filter(kind=CHECK_JOB).last()
    if job and (job.active or (job.error and job.updated_at > draft.created_at)):
        return job
    return enqueue(draft.population, CHECK_JOB, user=draft.user)


def files_for(access: Access) -> QuerySet[BandFile]:
    """Return the files that a user may see. Only analysts see drafts."""
    files = access.population.band_files.defer("records")
    return files if access.analyses else files.exclude(edit=None)


def check_file(file: BandFile) -> None:
    """Fill in the file's `review`, without saving it."""
    file.review = summarise_records(unpack_file(file).records).model_dump()


def run_job(job: Job, report: ProgressCallback) -> None:
    """Check each of the population's files that has not been checked yet."""
    waiting, done = job.population.band_files.filter(review__isnull=True), 0
    while file := waiting.last():
        report("checking", 10 + 90 * done // (done + waiting.count()))
        check_file(file)
        waiting.filter(pk=file.pk).update(review=file.review)
        done += 1


def preview(file: BandFile, metadata: MarkMetadata | None = None) -> BandFilePreview:
    """Compare a checked file with those in use. `metadata`, if given, replaces a MARK file's."""
    if metadata and file.kind == "histories":
        file.dating = metadata.model_dump()
    new, current = unpack_parts([file]), current_records(files_in_use(file.population))
    overlaps = Counter[BandFile]()
    for old, part in product(current, new):
        overlaps[old.file] += int(overlap_mask(old, part).sum())
    twins = [next((old.file.name for old in current if part.same_as(old)), "") for part in new]
    state = repr([(old.file.pk, len(old.records)) for old in current])
    return BandFilePreview(
        file,
        FileSummary.model_validate(file.review),
        new[0].metadata,
        [(old.name, number) for old, number in overlaps.items() if number],
        twins[0] if all(twins) else "",
        hashlib.sha256(state.encode()).hexdigest()[:16],
    )


def metadata_errors(file: BandFile) -> list[InputMessage]:
    """Return an error for each thing that a MARK file still needs: first year, ages or name."""
    if file.kind != "histories":
        return []
    metadata = MarkMetadata.model_validate(file.dating)
    summary = FileSummary.model_validate(file.review)
    latest, errors = date.today().year - len(summary.years) + 1, []
    if not FIRST_YEAR <= (metadata.first_year or 0) <= latest:
        cause = _("give the year of its first banding, which is %(latest)s at the latest")
        errors.append(InputMessage(cause % {"latest": latest}, column="first_year"))
    if (
        len(metadata.ages) != len(summary.groups)
        or None in metadata.ages
        or set(metadata.ages) == {"ignore"}
    ):
        cause = _("give the age at banding of each of its %(groups)s groups")
        errors.append(InputMessage(cause % {"groups": len(summary.groups)}, column="ages"))
    if not metadata.site:
        errors.append(InputMessage(_("give the study a name"), column="site"))
    return errors


def _is_site_taken(site: str, population: Population) -> bool:
    """Whether a source that MARK files do not replace, such as a typed table, has this site."""
    bands = load_band_data(population)
    studies = {study.site for study in bands.studies} - {LAB_SITE if bands.selection else None}
    return fold_name(site) in {fold_name(b.site) for b in bands.bandings if b.site not in studies}


def confirm(
    access: Access,
    file: BandFile,
    *,
    fingerprint: str | None,
    metadata: MarkMetadata | None = None,
    replaces: bool = True,
    reason: str = "",
) -> Edit | None:
    """Put a file's records into use, and return the change, or None if they were in use already.

    `fingerprint` is that of the preview that the user agreed to, if there was one. Raises
    `InputError` or `ConflictError`.
    """
    access.require(Role.ANALYST)
    reason = reason or stored_text.FROM_FILE % {"file": file.name}
    with editing(access, Edit.Via.IMPORT, reason) as edit:
        if file.review is None:
            raise ConflictError(InputMessage(_("this file has not been checked yet")))
        if BandFile.objects.filter(pk=file.pk or 0).exclude(edit=None).exists():
            raise ConflictError(InputMessage(_("this file has been imported already")))
        result = preview(file, metadata)
        if fingerprint not in (None, result.fingerprint):
            raise ConflictError(
                InputMessage(_("other files were imported since the preview; look again"))
            )
        if errors := metadata_errors(file):
            raise InputError(*errors)
        if result.repeats:
            return None
        if file.kind == "histories" and _is_site_taken(result.metadata.site, file.population):
            cause = _(
                "birds from records or a table count under this name already. If these are the same"
                " birds, they would count twice; if not, give the study another name"
            )
            raise InputError(InputMessage(cause, column="site"))
        file.replaces, file.edit = replaces, edit
        file.save()
        set_in_use(edit, file, in_use=True)
    return edit


def set_in_use(edit: Edit, file: BandFile, *, in_use: bool) -> None:
    """Put a file into use or take it out, and queue an analysis. Call it inside `editing`."""
    BandFile.objects.filter(pk=file.pk).update(in_use=in_use)
    edit.switches.create(file=file, in_use=in_use)
    edit.added += file.size * in_use
    edit.removed += file.size * (not in_use)
    enqueue(edit.population, ANALYSIS_JOB, user=edit.user)


def replace_files(edit: Edit, files: list[BandFile]) -> list[str]:
    """Make these the only files in use, and return the names of those that they displace."""
    in_use = list(files_in_use(edit.population))
    new, current = unpack_parts(files), current_records(in_use)
    if len(new) == len(current) and all(any(map(one.same_as, current)) for one in new):
        return []
    for file in in_use:
        set_in_use(edit, file, in_use=False)
    for file in files:
        check_file(file)
        if metadata_errors(file):
            cause = _("it needs comments such as /* first year: 1990 */ and /* group 1: adult */")
            raise InputError(InputMessage(cause, file.name))
        file.population, file.user = edit.population, edit.user
        file.edit, file.replaces = edit, False
        file.save()
        set_in_use(edit, file, in_use=True)
    return [file.name for file in in_use]


def undo(access: Access, edit: Edit, undoing: Edit) -> None:
    """Reverse, as part of the change `undoing`, what `edit` did to the files in use."""
    for done in edit.switches.select_related("file").defer("file__records"):
        access.require(Role.ANALYST)
        if done.file.in_use == done.in_use:
            set_in_use(undoing, done.file, in_use=not done.in_use)
