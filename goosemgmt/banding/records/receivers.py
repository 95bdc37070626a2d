from typing import IO, Any

from django.dispatch import receiver

from goosemgmt.banding.records import services
from goosemgmt.banding.records.formats import gamebirds
from goosemgmt.core.spreadsheets.sheet import Sheet
from goosemgmt.jobs.services import register_handler
from goosemgmt.monitoring import signals
from goosemgmt.monitoring.models import Edit
from goosemgmt.populations.access import Access

register_handler(services.CHECK_JOB, services.run_job)


@receiver(signals.edit_undone)
def undo_band_files(access: Access, edit: Edit, undoing: Edit, **_: Any) -> None:
    services.undo(access, edit, undoing)


@receiver(signals.is_band_file)
def is_band_file(name: str, file: IO[bytes], **_: Any) -> bool:
    return services.holds_band_records(name, file)


@receiver(signals.may_name_people)
def may_name_people(sheet: Sheet, **_: Any) -> bool:
    return gamebirds.may_name_people(sheet)
