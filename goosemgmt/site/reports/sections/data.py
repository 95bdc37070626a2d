"""The data that were used, and the model's estimates for each season."""

from functools import partial

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.terms import series_name, series_time
from goosemgmt.core.figures import exact, format_season_runs, percent
from goosemgmt.populations.years import season_label
from goosemgmt.site.reports.parts import (
    Column,
    ReportPart,
    ReportSection,
    Table,
    geese_column,
    note_column,
    season_column,
)
from goosemgmt.site.reports.sections.inputs import input_tables


def data_section(record: Record) -> ReportSection:
    intro = _("The workbook and the archive of this assessment hold every datum.")
    parts: list[ReportPart] = [record.labels.description] if record.labels.description else []
    parts += [
        intro,
        _series_table(record),
        _estimates_table(record),
        _seasons_table(record),
        *input_tables(record),
    ]
    return ReportSection(_("Data"), parts)


def _series_table(record: Record) -> Table:
    labels = record.labels
    return Table(
        _("The data used"),
        [
            Column(_("Data")),
            note_column(_("Agency")),
            Column(_("Years used")),
            Column(_("Values"), exact),
        ],
        [
            [
                series_name(s.kind, s.subject, labels),
                "" if s.kind == "rate" else labels.agency(s.subject),
                format_season_runs(
                    s.seasons, partial(series_time, s.kind, s.subject, labels=labels)
                ),
                s.number,
            ]
            for s in record.advice.series
        ],
    )


def _estimates_table(record: Record) -> Table:
    survey = record.inputs.objective.survey
    return Table(
        _("Counts and estimates"),
        [
            Column(_("Year")),
            season_column(),
            geese_column(_("Count"), exact),
            note_column(_("Note")),
            geese_column(_("Estimate")),
            geese_column(_("All geese on the 1 May that opens the season")),
        ],
        [
            [
                record.labels.when(survey, e.season),
                e.season,
                e.count,
                _("left out") if e.count is not None and not e.count_used else "",
                e.in_survey_units,
                e.abundance,
            ]
            for e in reversed(record.advice.history)
        ],
        _("The estimate is what the survey would have counted with no error."),
        dense=True,
    )


def _format_rate(fraction: float) -> str:
    return percent(float(f"{fraction:.2g}"))


def _seasons_table(record: Record) -> Table:
    unit = _("fraction, 0 to 1")
    return Table(
        _("Harvest and breeding"),
        [
            Column(_("Season")),
            season_column(),
            geese_column(_("Harvest")),
            Column(_("Adult harvest rate"), _format_rate, unit),
            Column(_("Young in the autumn flight"), _format_rate, unit),
        ],
        [
            [season_label(e.season), e.season, e.harvest, e.adult_harvest_rate, e.share_young]
            for e in reversed(record.advice.history)
            if e.harvest
        ],
        _("These are the model’s estimates for all hunts together, not the reported figures."),
        dense=True,
    )
