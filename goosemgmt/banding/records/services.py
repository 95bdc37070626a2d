"""Receiving, checking and importing band records. Pages, the API and commands come through here."""

import hashlib
from collections import Counter
from collections.abc import Callable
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
from goosemgmt.jobs.services import enqueue
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.services import editing
from goosemgmt.populations.access import Access
from goosemgmt.populations.constraints import FIRST_YEAR
from goosemgmt.populations.models import Population, Role

CHECK_JOB, ANALYSIS_JOB = "band-files", "banding"
"""The kinds of job."""
_DRAFTS_KEPT = timedelta(days=7)


@dataclass(frozen=True)
class BandFilePreview:
    file: BandFile
    review: FileSummary
    dating: MarkMetadata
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
    """Whether it is a file of the laboratory's or a MARK file, and not an ordinary table."""
    try:
        return _is_mark(name, file) or lab_files.is_lab_file(file)
    except UnreadableFile:
        return False
    finally:
        file.seek(0)


def read_band_file(name: str, file: IO[bytes]) -> BandFile:
    """Not yet saved, nor given to a population. The file itself is not kept."""
    name, unread, dating = tidy(name)[-200:], 0, {}
    try:
        if _is_mark(name, file):
            records, told = mark.read_mark(decode(read_bytes(file)))
            dating = told.model_dump() | {"site": told.site or PurePath(name).stem}
        else:
            records, unread = lab_files.read_lab_file(file)
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), name)) from error
    except InputError as rejection:
        raise InputError(*(fault._replace(sheet=name) for fault in rejection.faults)) from rejection
    return BandFile(
        name=name,
        kind=records.kind,
        records=records.packed(),
        size=len(records),
        unread_columns=unread,
        dating=dating,
    )


def create_draft(access: Access, name: str, file: IO[bytes]) -> BandFile:
    """Keep it as a draft, and queue the job that checks it."""
    access.require(Role.ANALYST)
    draft = read_band_file(name, file)
    draft.population, draft.user = access.population, access.user
    draft.save()
    BandFile.objects.filter(edit=None, created_at__lt=timezone.now() - _DRAFTS_KEPT).delete()
    enqueue(access.population, CHECK_JOB, user=access.user)
    return draft


def checking_job(draft: BandFile) -> Job:
    """That which is to check it. One that was just ending when it came may have missed it."""
    job = draft.population.jobs.filter(kind=CHECK_JOB).last()
    if job and (job.active or (job.error and job.updated_at > draft.created_at)):
        return job
    return enqueue(draft.population, CHECK_JOB, user=draft.user)


def files_for(access: Access) -> QuerySet[BandFile]:
    files = access.population.band_files.defer("records")
    return files if access.analyses else files.exclude(edit=None)


def check_file(file: BandFile) -> None:
    file.review = summarise_records(unpack_file(file).records).model_dump()


def run_job(job: Job, report: Callable[[str, int], None]) -> None:
    waiting, done = job.population.band_files.filter(review__isnull=True), 0
    while file := waiting.last():
        report("checking", 10 + 90 * done // (done + waiting.count()))
        check_file(file)
        waiting.filter(pk=file.pk).update(review=file.review)
        done += 1


def preview(file: BandFile, dating: MarkMetadata | None = None) -> BandFilePreview:
    """Of a file that has been checked."""
    if dating and file.kind == "histories":
        file.dating = dating.model_dump()
    new, held = unpack_parts([file]), current_records(files_in_use(file.population))
    overlaps = Counter[BandFile]()
    for old, part in product(held, new):
        overlaps[old.file] += int(overlap_mask(old, part).sum())
    twins = [next((old.file.name for old in held if part.same_as(old)), "") for part in new]
    state = repr([(old.file.pk, len(old.records)) for old in held])
    return BandFilePreview(
        file,
        FileSummary.model_validate(file.review),
        new[0].dating,
        [(old.name, number) for old, number in overlaps.items() if number],
        twins[0] if all(twins) else "",
        hashlib.sha256(state.encode()).hexdigest()[:16],
    )


def metadata_errors(file: BandFile) -> list[InputMessage]:
    if file.kind != "histories":
        return []
    dating, review = (
        MarkMetadata.model_validate(file.dating),
        FileSummary.model_validate(file.review),
    )
    latest, faults = date.today().year - len(review.years) + 1, []
    if not FIRST_YEAR <= (dating.first_year or 0) <= latest:
        cause = _("give the year of its first banding, which is %(latest)s at the latest")
        faults.append(InputMessage(cause % {"latest": latest}, column="first_year"))
    if (
        len(dating.ages) != len(review.groups)
        or None in dating.ages
        or set(dating.ages) == {"ignore"}
    ):
        cause = _("give the age at banding of each of its %(groups)s groups")
        faults.append(InputMessage(cause % {"groups": len(review.groups)}, column="ages"))
    if not dating.site:
        faults.append(InputMessage(_("give the study a name"), column="site"))
    return faults


def _is_taken(site: str, population: Population) -> bool:
    """By a source that a MARK file does not replace, such as the one it was exported from."""
    bands = load_band_data(population)
    studies = {study.site for study in bands.followed} - {LAB_SITE if bands.selected else None}
    return fold_name(site) in {fold_name(b.site) for b in bands.bandings if b.site not in studies}


def confirm(
    access: Access,
    file: BandFile,
    *,
    shown: str | None,
    dating: MarkMetadata | None = None,
    replaces: bool = True,
    reason: str = "",
) -> Edit | None:
    """Put all of it into use. None if it was in use already. `shown` is a preview's fingerprint."""
    access.require(Role.ANALYST)
    reason = reason or stored_text.FROM_FILE % {"file": file.name}
    with editing(access, Edit.Via.IMPORT, reason) as edit:
        if file.review is None:
            raise ConflictError(InputMessage(_("this file has not been checked yet")))
        if BandFile.objects.filter(pk=file.pk or 0).exclude(edit=None).exists():
            raise ConflictError(InputMessage(_("this file has been imported already")))
        found = preview(file, dating)
        if shown not in (None, found.fingerprint):
            raise ConflictError(
                InputMessage(_("other files were imported since the preview; look again"))
            )
        if faults := metadata_errors(file):
            raise InputError(*faults)
        if found.repeats:
            return None
        if file.kind == "histories" and _is_taken(found.dating.site, file.population):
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
    """Inside `editing`."""
    BandFile.objects.filter(pk=file.pk).update(in_use=in_use)
    edit.switches.create(file=file, in_use=in_use)
    edit.added += file.size * in_use
    edit.removed += file.size * (not in_use)
    enqueue(edit.population, ANALYSIS_JOB, user=edit.user)


def replace_files(edit: Edit, files: list[BandFile]) -> list[str]:
    """Make a folder's files the only ones in use, and name those that they put out of use."""
    in_use = list(files_in_use(edit.population))
    new, held = unpack_parts(files), current_records(in_use)
    if len(new) == len(held) and all(any(map(one.same_as, held)) for one in new):
        return []
    for file in in_use:
        set_in_use(edit, file, in_use=False)
    for file in files:
        check_file(file)
        if metadata_errors(file):
            cause = _("it needs comments such as /* first year: 1990 */ and /* group 1: adult */")
            raise InputError(InputMessage(cause, file.name))
        file.population, file.user, file.edit, file.replaces = (
            edit.population,
            edit.user,
            edit,
            False,
        )
        file.save()
        set_in_use(edit, file, in_use=True)
    return [file.name for file in in_use]


def undo(access: Access, edit: Edit, undoing: Edit) -> None:
    for done in edit.switches.select_related("file").defer("file__records"):
        access.require(Role.ANALYST)
        if done.file.in_use == done.in_use:
            set_in_use(undoing, done.file, in_use=not done.in_use)
