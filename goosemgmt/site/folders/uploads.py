"""Loading a large population from a page, as a job.

A job belongs to a population, so an upload is given a placeholder: a row with no set-up, which no
one can see. The job turns it into the population in one transaction, or leaves it as it is.
"""

import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from django.core.exceptions import PermissionDenied
from django.core.files.uploadedfile import UploadedFile
from django.db import transaction
from django.utils import timezone, translation
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import User
from goosemgmt.banding.records.models import BandFile
from goosemgmt.core.spreadsheets.reading import read_bytes
from goosemgmt.core.spreadsheets.sheet import UnreadableFile
from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.jobs.models import ACTIVE, Job
from goosemgmt.jobs.services import JobFailed, ProgressCallback, enqueue
from goosemgmt.monitoring.errors import InputError, InputMessage, format_messages
from goosemgmt.populations.models import PLACEHOLDER_PREFIX, Population
from goosemgmt.site.folders import loading
from goosemgmt.site.folders.files import read_archive, split_off_bands
from goosemgmt.site.folders.models import FolderUpload

JOB_KIND = "folder"
MAX_BYTES_IN_REQUEST = 400_000
"""The unpacked size above which a job loads it: about 20,000 values, or a second's work."""
RETENTION = timedelta(days=3)
"""How long an upload is kept. Drafts of band files last a week, so no load runs without them."""


@contextmanager
def open_upload(file: UploadedFile) -> Iterator[tuple[str, bytes]]:
    """Yield an uploaded file's name and bytes.

    If they prove unreadable inside the block, it raises an `InputError` that names the file.
    """
    name = tidy(file.name or "")[-200:]
    try:
        yield name, read_bytes(file)
    except UnreadableFile as error:
        raise InputError(InputMessage(str(error), name)) from error


def queue_upload(user: User, name: str, data: bytes) -> FolderUpload:
    """Keep a zip or workbook, and queue its job. Raises `UnreadableFile` or `InputError`."""
    content, rest = split_off_bands(name, data)
    if rest.report.errors:
        raise InputError(*rest.report.errors)
    _delete_old()
    with transaction.atomic():
        slug = PLACEHOLDER_PREFIX + secrets.token_hex(8)
        placeholder = Population.objects.create(slug=slug, name=name)
        for file in rest.bands:
            file.population, file.user = placeholder, user
            file.save()
        warnings = _lines(format_messages(rest.report.warnings))
        enqueue(placeholder, JOB_KIND, user=user)
        return FolderUpload.objects.create(
            population=placeholder, user=user, name=name, content=content, warnings=warnings
        )


@transaction.atomic
def _delete_old() -> None:
    old = FolderUpload.objects.filter(created_at__lt=timezone.now() - RETENTION)
    old = old.exclude(population__jobs__status__in=ACTIVE)
    placeholders = list(old.filter(added=None).values_list("population", flat=True))
    old.defer("content").delete()
    BandFile.objects.filter(population__in=placeholders).delete()
    Population.objects.filter(pk__in=placeholders).delete()


def _lines(messages: Iterable[str]) -> str:
    return "\n".join(" ".join(message.splitlines()) for message in messages)


def run_job(job: Job, progress: ProgressCallback) -> None:
    """Load the job's upload, or record its errors and raise `JobFailed`."""
    upload = FolderUpload.objects.get(population=job.population)
    if upload.content:
        with translation.override(upload.user.language):
            try:
                _load(upload, progress)
            except InputError as rejection:
                _store_errors(upload, rejection.errors)
            except (UnreadableFile, PermissionDenied) as error:
                _store_errors(upload, [InputMessage(str(error), upload.name)])
    if upload.added is None:
        raise JobFailed(_("The file has errors, so nothing was loaded."))


def _load(upload: FolderUpload, progress: ProgressCallback) -> None:
    if upload.created_at < timezone.now() - RETENTION:
        raise UnreadableFile(str(_("it has waited too long for a worker; send it again")))
    progress("reading", 5)
    files = read_archive(upload.name, bytes(upload.content))
    files.bands = list(upload.population.band_files.order_by("pk"))
    new = loading.read_new_population(files, lambda done: progress("checking", 20 + int(45 * done)))
    progress("saving", 70)
    with transaction.atomic():
        loaded = loading.store_new_population(new, upload.user, placeholder=upload.population)
        upload.warnings = _lines([*loaded.warnings, *upload.warnings.splitlines()])
        upload.added, upload.content = loaded.tally["added"], b""
        upload.save()


def _store_errors(upload: FolderUpload, errors: list[InputMessage]) -> None:
    upload.faults, upload.content = _lines(format_messages(errors)), b""
    with transaction.atomic():
        upload.save()
        upload.population.band_files.all().delete()
