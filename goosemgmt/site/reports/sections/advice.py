"""The sections on the population, regulations, quota, sliding scale and published methods."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import next_count_time
from goosemgmt.assessments.text.cross_checks import cross_check_summary, describe_cross_checks
from goosemgmt.assessments.text.rule import describe_sliding_scale
from goosemgmt.core.figures import brief, chance, limits, percent, ratio, rough_percent
from goosemgmt.site.reports import charts
from goosemgmt.site.reports.parts import (
    Column,
    ReportPart,
    ReportSection,
    Table,
    Value,
    geese_column,
    note_column,
    probability_column,
)


def population_section(record: Record) -> ReportSection:
    survey = record.inputs.survey(record.inputs.objective.survey)
    intro = (
        _("The objective is set in the units of “%(survey)s”, which counts only part of the geese.")
        if survey.coverage == "index" or survey.counts != "all"
        else _("The objective is set in the units of “%(survey)s”.")
    )
    intro %= {"survey": record.labels.source(survey.slug)}
    return ReportSection(
        _("The population"), [intro, charts.population(record), charts.harvest(record)]
    )


def options_section(record: Record) -> ReportSection:
    advice, labels, objective = record.advice, record.labels, record.inputs.objective
    when = {"next_time": next_count_time(record)}
    intro = _(
        "A regulation is not a quota: these are the harvests that hunters are expected to take"
        " under each."
    )
    if record.inputs.survey(objective.survey).timing == "winter":
        continued = _(
            "The %(next_time)s count comes after the next season’s first hunts, so the regulation,"
            " or the quota, is taken to continue."
        )
        intro += " " + continued % when
    columns = [
        Column(_("Regulation")),
        note_column(_("Advice")),
        note_column(_("Description")),
        geese_column(_("Harvest")),
        geese_column(_("%(next_time)s count") % when),
        *map(probability_column, (_("Below"), _("Within"), _("Above"))),
    ]
    rows: list[list[Value]] = [
        [
            labels.regulation_names[o.regulation],
            _("Recommended") if o == advice.recommended else "",
            labels.regulation_notes[o.regulation],
            *(o.harvest, o.next_count, o.p_below, o.p_within, o.p_above),
            *[o.p_under_floor] * bool(objective.floor),
        ]
        for o in advice.options
    ]
    note = _("Below, within and above are the chances for that count, against the objective.")
    if objective.floor:
        columns.append(probability_column(_("Under the floor")))
        note += " " + _("The floor is %(floor)s, and a risk of %(risk)s is accepted.") % {
            "floor": brief(objective.floor),
            "risk": percent(objective.risk),
        }
    title, highlighted = _("The candidate regulations"), advice.options.index(advice.recommended)
    return ReportSection(
        title, [intro, Table(title, columns, rows, note, highlighted), charts.options(record)]
    )


def quota_section(record: Record) -> ReportSection:
    advice, labels, advised = record.advice, record.labels, record.advice.recommendation
    intro = _(
        "In geese retrieved, as the harvest surveys count them. Figures are rounded, so they may"
        " not add up exactly."
    )
    if advised.quota:
        delivered = _(
            "The chance that the recommended regulation yields the whole quota is %(chance)s."
        )
        intro += " " + delivered % {"chance": chance(advised.p_delivered)}
    columns = [
        Column(_("Hunt")),
        note_column(_("Agency")),
        geese_column(_("Quota")),
        Column(_("Share"), rough_percent, _("fraction, 0 to 1")),
        geese_column(_("Expected under the recommended regulation")),
    ]
    rows: list[list[Value]] = [
        [
            labels.source(slug),
            labels.agency(slug),
            birds,
            birds / advised.quota if advised.quota else None,
            advice.recommended.harvest_by_hunt[slug],
        ]
        for slug, birds in record.quota_by_hunt.items()
    ]
    total_share = 1 if advised.quota else None
    rows.append([_("All hunts"), "", advised.quota, total_share, advice.recommended.harvest])
    title = _("The quota by hunt")
    return ReportSection(title, [intro, Table(title, columns, rows, highlighted=len(rows) - 1)])


def sliding_scale_section(record: Record) -> ReportSection:
    scale, title = record.advice.sliding_scale, _("The sliding scale between autumn and spring")
    intro = _("One spring bird has the effect of %(impact)s autumn birds (%(range)s).") % {
        "impact": ratio(scale.spring_impact.median),
        "range": limits(scale.spring_impact, ratio),
    }
    impact = Table(
        _("The effect of a spring bird"),
        [Column(_("Effect"), ratio, _("autumn birds per spring bird"))],
        [[scale.spring_impact]],
        in_pdf=False,
    )
    use = describe_sliding_scale(record)
    if len(scale.points) == 1:
        return ReportSection(title, [f"{intro} {use}", impact])
    table = Table(
        _("The sliding scale"),
        [geese_column(_("Autumn and winter harvest")), geese_column(_("Spring harvest"))],
        [[point.autumn, point.spring] for point in scale.points],
        dense=True,
    )
    return ReportSection(title, [f"{intro} {use}", charts.scale(record), table, impact])


def cross_check_section(record: Record) -> ReportSection:
    checks = describe_cross_checks(record)
    full_model = _("The whole model, with this year’s young and every source of uncertainty.")
    table = Table(
        _("The published methods"),
        [
            Column(_("Method")),
            note_column(_("Why it differs")),
            geese_column(_("Harvest needed this season")),
        ],
        [
            [_("This advice"), full_model, record.advice.recommendation.harvest_needed],
            *([check["source"], str(check["why"]), check["harvest"]] for check in checks),
        ],
        _(
            "These use this assessment’s own estimates, so they check its arithmetic and its"
            " assumptions, not its data. Their ranges leave out the chance events of the year to"
            " come."
        ),
        highlighted=0,
    )
    parts: list[ReportPart] = [cross_check_summary(record), table] if checks else []
    return ReportSection(_("The quota beside the published methods"), parts)
