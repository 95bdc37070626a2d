"""The decision table, and the step-by-step change from an earlier assessment."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.reviews import bridges, tables, text
from goosemgmt.assessments.text.advice import next_count_time
from goosemgmt.core.figures import brief, chance, exact, format_change, format_range
from goosemgmt.site.reports import charts
from goosemgmt.site.reports.parts import (
    Column,
    ReportPart,
    ReportSection,
    Table,
    Value,
    geese_column,
    note_column,
)
from modelling.advice.review.bridge import abundance_and_quota
from modelling.advice.review.what_if import DecisionTable, TableCase


def decision_table_section(record: Record) -> ReportSection:
    table, objective = tables.compute_decision_table(record), record.inputs.objective
    intro = _(
        "Each cell is the %(next_time)s count, with its 95%% range and its chance of being within"
        " the objective of %(band)s. A safe choice does well along its whole row."
    ) % {
        "next_time": next_count_time(record),
        "band": format_range(objective.low, objective.high, brief),
    }
    sizes = Table(
        _("If there are fewer or more geese than we think"),
        *_case_columns_and_rows(record, table, ("low", "middle", "high")),
        _(
            "The population is low or high with one chance in four each. The headings give all"
            " geese on 1 May."
        ),
    )
    years = Table(
        _("If breeding fails, or goes well"),
        *_case_columns_and_rows(record, table, ("failed", "good")),
        _(
            "Each is a year such as this population has once in twenty, whatever is known so far of"
            " this year’s young."
        ),
    )
    return ReportSection(_("Decision table"), [intro, sizes, years])


def _format_within(share: float) -> str:
    return _("%(chance)s within") % {"chance": chance(share)}


def _case_columns_and_rows(
    record: Record, table: DecisionTable, cases: tuple[TableCase, ...]
) -> tuple[list[Column], list[list[Value]]]:
    name, *headings = tables.cases_table(record, table, cases).headings
    columns = [Column(name), note_column(_("Advice"))]
    for heading in headings:
        within = _("%(case)s, within the objective") % {"case": heading}
        columns += [
            geese_column(heading),
            Column(within, _format_within, _("probability, 0 to 1"), "under"),
        ]
    rows: list[list[Value]] = []
    for slug, row in table.rows.items():
        advised = slug == record.advice.recommendation.regulation
        rows.append([record.labels.regulation_names[slug], _("Recommended") if advised else ""])
        for case in cases:
            rows[-1] += [row[case].count, row[case].p_within]
    return columns, rows


def bridge_parts(record: Record) -> list[ReportPart]:
    """Return the parts that explain why the advice differs from an earlier assessment's."""
    if not (comparison := bridges.compare(record)):
        return []
    start = _("Compared with: %(earlier)s.") % {"earlier": text.assessment_name(comparison.earlier)}
    parts: list[ReportPart] = [f"{start} {text.bridge_summary(comparison)}"]
    if check := comparison.check:
        labels = comparison.earlier.labels
        year = labels.when(record.inputs.objective.survey, check.season)
        columns = [Column(_("Year")), Column(_("Regulation")), geese_column(_("Forecast"))]
        row: list[Value] = [year, check.regulation_name, check.forecast, check.count]
        title = _("The forecast and the count")
        parts.append(text.describe_forecast_check(comparison))
        parts.append(Table(title, [*columns, geese_column(_("Count"), exact)], [row], in_pdf=False))
    if comparison.steps is None:
        parts.append(_("The change has not yet been shared out among its causes."))
    elif comparison.steps:
        parts += [_steps_table(comparison), *charts.waterfalls(comparison)]
    return parts


def _format_level(birds: float) -> str:
    return format_change(birds).lstrip("+")


def _steps_table(comparison: bridges.AssessmentComparison) -> Table:
    earlier, later = comparison.earlier, comparison.later
    abundance, quota = abundance_and_quota(earlier.advice)
    rows: list[list[Value]] = [[text.assessment_name(earlier), None, abundance, None, quota]]
    for number, step in enumerate(comparison.steps or (), 1):
        abundance, quota = abundance + step.abundance, quota + step.quota
        name = f"{number}. {text.step_name(step, later)}"
        rows.append([name, step.abundance, abundance, step.quota, quota])
    abundance, quota = abundance_and_quota(later.advice)
    rows.append([text.assessment_name(later), None, abundance, None, quota])
    return Table(
        _("Step by step"),
        [
            Column(_("Step")),
            geese_column(_("Change in geese"), format_change),
            geese_column(_("Geese on 1 May"), _format_level),
            geese_column(_("Change in quota"), format_change),
            geese_column(_("Quota"), _format_level),
        ],
        rows,
        _(
            "The model is fitted again after each change, in this order, and the steps add up to"
            " the whole. Another order would share it out differently. A step under about 2%% may"
            " be only the play of the random draws."
        )
        % (),
        highlighted=len(rows) - 1,
    )
