"""The first page: the advice, its main figures, and what to know before deciding."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import deadline, next_count_time
from goosemgmt.assessments.text.grades import GRADES
from goosemgmt.assessments.text.notice_sentences import SERIOUS_WARNINGS
from goosemgmt.assessments.text.notices import describe_notice, sort_notices
from goosemgmt.assessments.text.remarks import describe_remarks
from goosemgmt.core.figures import about, brief, format_range, limits
from goosemgmt.site.reports.parts import Column, Table, Value, geese_column
from modelling import Interval


@dataclass(frozen=True)
class HeadlineFigure:
    name: str
    value: str
    detail: str


def _current_estimate(record: Record) -> tuple[str, Interval]:
    survey = record.inputs.survey(record.inputs.objective.survey)
    season, estimate = [
        (e.season, e.in_survey_units) for e in record.advice.history if e.in_survey_units
    ][-1]
    name = (
        _("Estimated index, %(present_time)s")
        if survey.coverage == "index"
        else _("Estimated count, %(present_time)s")
    )
    return name % {"present_time": record.labels.when(survey.slug, season)}, estimate


def _next_count_label(record: Record) -> str:
    return _("%(next_time)s count, at the quota") % {"next_time": next_count_time(record)}


def headline_figures(record: Record) -> list[HeadlineFigure]:
    advised, objective = record.advice.recommendation, record.inputs.objective
    (name, estimate), by = _current_estimate(record), deadline(record)
    need = _("the true need is %(range)s") % {"range": limits(advised.harvest_needed)}
    grades = record.advice.grades
    quota = f"{_('Quota')} ({GRADES[grades.quota].lower()})" if grades else _("Quota")
    return [
        HeadlineFigure(name, about(estimate.median), limits(estimate)),
        HeadlineFigure(
            _("Objective"),
            format_range(objective.low, objective.high, brief),
            _("by %(deadline)s") % {"deadline": by} if by else "",
        ),
        HeadlineFigure(quota, about(advised.quota), need if advised.harvest_needed.high else ""),
        HeadlineFigure(
            _next_count_label(record), about(advised.next_count.median), limits(advised.next_count)
        ),
    ]


def figures_table(record: Record) -> Table:
    advised = record.advice.recommendation
    rows: list[tuple[str, Value]] = [
        _current_estimate(record),
        (_("Aim"), advised.aim),
        (_("Quota"), advised.quota),
        (_("Harvest needed this season"), advised.harvest_needed),
        (_("Expected shortfall of the harvest"), advised.shortfall),
        (_next_count_label(record), advised.next_count),
    ]
    return Table(
        _("Main figures"), [Column(_("Item")), geese_column(_("Value"))], rows, in_pdf=False
    )


def warnings(record: Record, *, public: bool = False) -> list[str]:
    """Return the serious warnings and the remarks on the data, as sentences."""
    notices = [
        notice for notice in sort_notices(record.advice.notices) if notice.code in SERIOUS_WARNINGS
    ]
    return [describe_notice(notice, record.labels) for notice in notices] + describe_remarks(
        record, public=public
    )
