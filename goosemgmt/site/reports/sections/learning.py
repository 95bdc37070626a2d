"""The rival models: their weights, and what each would advise."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.advice import next_count_time
from goosemgmt.assessments.text.learning import (
    describe_disagreement,
    describe_hypotheses,
    describe_models,
)
from goosemgmt.site.reports import charts
from goosemgmt.site.reports.parts import (
    Column,
    ReportSection,
    Table,
    geese_column,
    note_column,
    probability_column,
    season_column,
)


def rival_models_section(record: Record) -> ReportSection:
    title, learning = _("Rival models"), record.advice.learning
    summaries = describe_hypotheses(record)
    if not summaries:
        return ReportSection(title, [])
    intro = _(
        "The advice averages over rival models, each weighted by how well it has predicted the"
        " data."
    )
    hypotheses = Table(
        _("Hypotheses"),
        [
            Column(_("Hypothesis")),
            note_column(_("Description")),
            probability_column(_("Weight now")),
            Column(_("Verdict")),
        ],
        [[f.claim, f.meaning, f.weight, f.verdict] for f in summaries],
    )
    count = _("%(next_time)s count, at the advised quota") % {"next_time": next_count_time(record)}
    rivals = Table(
        _("What each model would advise"),
        [
            Column(_("Model")),
            probability_column(_("Weight now")),
            Column(_("Regulation")),
            geese_column(_("Quota")),
            geese_column(count),
        ],
        [
            [". ".join(r.answers), r.weight, r.regulation, r.rival.quota, r.rival.next_count]
            for r in describe_models(record)
        ],
    )
    by_season = Table(
        _("Weights by season"),
        [season_column(), *(probability_column(f.claim) for f in summaries)],
        list(zip(learning.seasons, *map(learning.support, learning.questions), strict=True)),
        in_pdf=False,
    )
    summary = f"{intro} {describe_disagreement(record)}"
    return ReportSection(title, [summary, hypotheses, charts.weights(record), rivals, by_season])
