"""Previewing and importing a large file in a job. A small file is handled within the request."""

import hashlib
import json
from dataclasses import asdict, astuple, dataclass
from pathlib import Path
from typing import IO, Any

from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from pydantic import TypeAdapter

from goosemgmt.core.spreadsheets.reading import ZIP_SIGNATURE, declared_size, open_zip
from goosemgmt.core.spreadsheets.sheet import Sheet, UnreadableFile
from goosemgmt.jobs.models import ACTIVE, STOPPED, Job
from goosemgmt.jobs.services import JobFailed, ProgressCallback, enqueue
from goosemgmt.monitoring.errors import ConflictError, InputError, InputMessage
from goosemgmt.monitoring.imports import services
from goosemgmt.monitoring.imports.mapping import FORMAT_VERSION
from goosemgmt.monitoring.imports.models import Upload
from goosemgmt.monitoring.imports.summary import PreviewSummary, summarise, unreadable_summary
from goosemgmt.populations.access import Access, get_accesses, visible_to
from goosemgmt.populations.services import locked

JOB_KIND = "import"
# A file over any of these limits is left to a job. Each is about a second's work.
MAX_QUICK_BYTES = 300_000
MAX_QUICK_UNPACKED = 1_000_000
MAX_QUICK_CELLS = 15_000

_SUMMARY = TypeAdapter(PreviewSummary)


@dataclass(frozen=True)
class Confirmation:
    """What a user sends to confirm an import. It is stored in `Upload.task` for a job."""

    shown: str
    """The fingerprint of the preview that the user was shown."""
    reason: str = ""
    note: str = ""


def is_slow_to_open(content: bytes) -> bool:
    if not content.startswith(ZIP_SIGNATURE):
        return len(content) > MAX_QUICK_BYTES
    with open_zip(content) as archive:
        return declared_size(archive) > MAX_QUICK_UNPACKED


def read_upload(access: Access, name: str, file: Path | IO[bytes]) -> Upload:
    """Return a new, unsaved upload. Only the first rows of a large file are checked."""
    return services.read_upload(access, name, file, is_large=is_slow_to_open)[0]


def _sheets_if_small(upload: Upload) -> list[Sheet] | None:
    """Return the file's sheets, or None if that is work for a job. Raises `UnreadableFile`."""
    if is_slow_to_open(bytes(upload.content)):
        return None
    sheets = services.read_sheets(upload)
    cells = sum(len(line.cells) for sheet in sheets for line in sheet.lines)
    return sheets if cells <= MAX_QUICK_CELLS else None


def preview_now(
    access: Access, upload: Upload, sheets: list[Sheet] | None = None
) -> PreviewSummary:
    """Make the preview in this request, whatever the file's size."""
    try:
        return summarise(services.preview(access, upload, sheets or services.read_sheets(upload)))
    except UnreadableFile as error:
        return unreadable_summary(str(error))


def preview(access: Access, upload: Upload) -> PreviewSummary | Job:
    """Return the preview; or the job that is making it, or that was stopped before it finished."""
    try:
        if sheets := _sheets_if_small(upload):
            return preview_now(access, upload, sheets)
    except UnreadableFile as error:
        return unreadable_summary(str(error))
    # The job is read first: one that has ended has stored its result.
    job = access.population.jobs.filter(kind=JOB_KIND, subject=upload.pk).last()
    key = _preview_key(access, upload)
    upload.refresh_from_db(fields=["task", "result", "mapping", "edit"])
    if job and (job.active or upload.confirmed):
        return job
    if upload.result and upload.result["key"] == key:
        return _SUMMARY.validate_python(upload.result["summary"])
    if job and job.status in STOPPED and upload.task and upload.task["key"] == key:
        return job
    return _queue(access, upload, None)


def confirm(
    access: Access, upload: Upload, confirmation: Confirmation, *, may_queue: bool = True
) -> services.ImportPreview | Job:
    """Import the file now, and return what was imported; or, for a large one, return its job."""
    if may_queue and upload.confirmed:
        raise services.already_imported_error()
    try:
        sheets = _sheets_if_small(upload) if may_queue else services.read_sheets(upload)
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), upload.name)) from error
    if sheets is None:
        return _queue(access, upload, confirmation)
    return _import(access, upload, sheets, confirmation)


def _import(
    access: Access,
    upload: Upload,
    sheets: list[Sheet],
    confirmation: Confirmation,
    progress: ProgressCallback | None = None,
) -> services.ImportPreview:
    fingerprint, reason, note = astuple(confirmation)
    return services.confirm(
        access, upload, sheets, fingerprint=fingerprint, reason=reason, note=note, progress=progress
    )


def _preview_key(access: Access, upload: Upload) -> str:
    """Return a digest of all that a stored preview depends on, to detect when it is out of date."""
    reader = access.user and (access.user.pk, access.user.agency_id), access.role
    state = FORMAT_VERSION, upload.wishes, services.latest_edit_id(access.population)
    text = json.dumps([reader, translation.get_language(), state], sort_keys=True)
    return hashlib.sha256(text.encode()).hexdigest()


def _queue(access: Access, upload: Upload, confirmation: Confirmation | None) -> Job:
    """Queue a job to preview the file or, given a confirmation, to import it."""
    population = access.population
    with locked(population):
        if job := population.jobs.filter(
            kind=JOB_KIND, subject=upload.pk, status__in=ACTIVE
        ).first():
            if confirmation:
                raise ConflictError(
                    InputMessage(_("this file is being read or imported; wait for that"))
                )
            return job
        task = {
            "key": _preview_key(access, upload),
            "language": translation.get_language(),
            "agreed": confirmation and asdict(confirmation),
        }
        cleared = {"result": None} if confirmation else {}
        Upload.objects.filter(pk=upload.pk).update(task=task, **cleared)
        return enqueue(population, JOB_KIND, subject=str(upload.pk), user=access.user)


def run_job(job: Job, report: ProgressCallback) -> None:
    """Do what `Upload.task` asks for, and store the preview or the tally in `Upload.result`."""
    upload = job.population.uploads.filter(pk=int(job.subject), mapping__isnull=True).first()
    if not (upload and upload.task):  # imported, deleted or corrected since
        return
    access, confirmation = _requester_access(job, upload), upload.task["agreed"]
    refusal: list[InputMessage] = []
    with translation.override(upload.task["language"]):
        key = _preview_key(access, upload)
        report("opening", 5)
        try:
            sheets = services.read_sheets(upload)
        except UnreadableFile as error:
            _store_preview(upload, key, unreadable_summary(str(error)))
            return
        if confirmation:
            try:
                imported = _import(access, upload, sheets, Confirmation(**confirmation), report)
            except InputError as rejection:
                refusal, key = rejection.errors, _preview_key(access, upload)
            else:
                Upload.objects.filter(pk=upload.pk).update(result={"tally": imported.plan.tally})
                return
        result = services.preview(access, upload, sheets, progress=report)
        summary, errors = summarise(result), set(result.plan.report.errors)
        summary.refusal = [error for error in refusal if error not in errors]
        report("finishing", 95)
        _store_preview(upload, key, summary)
    if confirmation:  # the reasons may quote the file, which not all who see the jobs may read
        raise JobFailed(gettext_lazy("Nothing was imported. The file’s preview says why."))


def _requester_access(job: Job, upload: Upload) -> Access:
    """Return the present rights of the user who queued the job. Raises `JobFailed` if too few."""
    if (user := job.requested_by) is None:
        return Access(job.population)
    if user.is_active and visible_to(user).filter(pk=job.population_id).exists():
        access = get_accesses(user, [job.population])[0]
        if access.may_handle_files_of(upload.user):
            return access
    raise JobFailed(gettext_lazy("Whoever asked for this import may no longer make it."))


def _store_preview(upload: Upload, key: str, summary: PreviewSummary) -> None:
    result: dict[str, Any] = {"key": key, "summary": asdict(summary)}
    Upload.objects.filter(pk=upload.pk, mapping__isnull=True).update(result=result)
