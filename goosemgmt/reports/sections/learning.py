"""The rival models: their weights, and what each would advise."""

from django.utils.translation import gettext as _

from goosemgmt.assessments.records import Record
from goosemgmt.assessments.wording.advice import next_count_time
from goosemgmt.assessments.wording.learning import disagreement, findings, rivals_told
from goosemgmt.reports import charts
from goosemgmt.reports.parts import Column, Section, Table, geese, probability, season_column, under


def section(record: Record) -> Section:
    title, learning, found = _("Rival models"), record.advice.learning, findings(record)
    if not found:
        return Section(title, [])
    told = _(
        "The advice averages over rival models, each weighted by how well it has predicted the"
        " data."
    )
    hypotheses = Table(
        _("Hypotheses"),
        [
            Column(_("Hypothesis")),
            under(_("Description")),
            probability(_("Weight now")),
            Column(_("Verdict")),
        ],
        [[f.claim, f.meaning, f.weight, f.verdict] for f in found],
    )
    count = _("%(next_time)s count, at the advised quota") % {"next_time": next_count_time(record)}
    rivals = Table(
        _("What each model would advise"),
        [
            Column(_("Model")),
            probability(_("Weight now")),
            Column(_("Regulation")),
            geese(_("Quota")),
            geese(count),
        ],
        [
            [". ".join(r.answers), r.weight, r.regulation, r.rival.quota, r.rival.next_count]
            for r in rivals_told(record)
        ],
    )
    by_season = Table(
        _("Weights by season"),
        [season_column(), *(probability(f.claim) for f in found)],
        list(zip(learning.seasons, *map(learning.support, learning.questions), strict=True)),
        printed=False,
    )
    summary = f"{told} {disagreement(record)}"
    return Section(title, [summary, hypotheses, charts.weights(record), rivals, by_season])
