"""The subject, citation and status tags of every handout, so that none is taken out of context."""

from dataclasses import dataclass
from datetime import datetime

from django.utils.timezone import localtime
from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.services import is_outdated, is_superseded
from goosemgmt.core import dates
from goosemgmt.populations.years import season_label


@dataclass(frozen=True)
class Tag:
    text: str
    caution: bool = False


def status_tags(record: Record) -> list[Tag]:
    labels, missing = record.labels, record.advice.provisional
    candidates = [
        (labels.historical, Tag(_("Historical data"))),
        (labels.illustrative_objective, Tag(_("Illustrative objective"))),
        (missing, Tag(_("Provisional: data are missing"), True)),
        (record.provisional and not missing, Tag(_("Provisional: some data are not final"), True)),
        (is_outdated(record), Tag(_("Data have changed since"), True)),
        (is_superseded(record.row), Tag(_("There is a later assessment"), True)),
    ]
    return [tag for applies, tag in candidates if applies]


def subject(record: Record) -> str:
    return _("Harvest advice for %(season)s") % {"season": season_label(record.advice.season)}


def format_local_time(time: datetime) -> str:
    return dates.moment(localtime(time))


def citation(record: Record) -> str:
    """Return the sentence that identifies the assessment, for footers and captions."""
    return _("Assessment %(id)s, for %(season)s, made %(time)s.") % {
        "id": record.row.pk,
        "season": season_label(record.advice.season),
        "time": format_local_time(record.row.created_at),
    }


def describe_ranges() -> str:
    return _("Each range has a 95%% chance of holding the true figure.") % ()


def file_stem(record: Record) -> str:
    return f"{record.labels.slug}-{record.advice.season}-assessment-{record.row.pk}"
