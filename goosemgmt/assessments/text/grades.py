"""What the quota rests on, in words: each figure's grade, and the datum that would help most."""

from typing import NamedTuple

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from goosemgmt.assessments.records import Record
from modelling.advice.grades import FRESH_SEASONS, STALE_SEASONS

GRADES = {
    "measured": gettext_lazy("Measured"),
    "partly-assumed": gettext_lazy("Partly assumed"),
    "assumed": gettext_lazy("Assumed"),
}


class GradedFigure(NamedTuple):
    """A figure under the quota, and how far it rests on the population's own data."""

    figure: str
    grade: str
    needs: str
    """What it takes for this figure to be measured."""

    @property
    def grade_name(self) -> str:
        return str(GRADES[self.grade])


def graded_figures(record: Record) -> list[GradedFigure]:
    """Return the rows of "What the quota rests on". An assessment of format 1 has none."""
    if not (grades := record.advice.grades):
        return []
    spans = {"fresh": FRESH_SEASONS, "stale": STALE_SEASONS}
    reports = _("Harvest reports for %(fresh)s seasons, one of them recent") % spans
    return [
        GradedFigure(
            _("Present estimate"),
            grades.count,
            _("A count before this season that is not in doubt"),
        ),
        GradedFigure(_("Whole population"), grades.abundance, _("A complete count")),
        GradedFigure(_("This autumn’s young"), grades.young, _("This autumn’s percent young")),
        GradedFigure(
            _("Survival"), grades.survival, _("Banding in the last %(stale)s seasons") % spans
        ),
        *(
            GradedFigure(
                _("Usual harvest: %(hunt)s") % {"hunt": record.labels.source(slug)},
                grades.hunts[slug],
                reports,
            )
            for slug in record.quota_by_hunt
        ),
        GradedFigure(
            _("Harvest under the recommended regulation"),
            grades.regulation,
            _("Each hunt’s harvest, and a past season under that regulation"),
        ),
        GradedFigure(
            _("Quota and next count"),
            grades.quota,
            _("A complete count, this autumn’s young, and each hunt’s harvest"),
        ),
    ]


def describe_grades() -> str:
    return _(
        "A measured figure rests on this population’s own recent data. An assumed one rests mostly"
        " on what is known of geese in general. A partly assumed one rests on older or indirect"
        " data."
    )


def describe_most_useful_datum(record: Record) -> str:
    """Return a sentence that names the datum that would help most; or "" for format 1."""
    if not (grades := record.advice.grades):
        return ""
    datum = grades.wanted
    sentences = {
        "count": _("What would help most is a new count (%(source)s)."),
        "precise_count": _("What would help most is a more precise count (%(source)s)."),
        "age_ratio": _("What would help most is the percent young in this autumn’s flocks."),
        "harvest": _("What would help most is a harvest survey (%(source)s)."),
        "rate": _("What would help most is a harvest rate from banded adults."),
    }
    return sentences[datum.kind] % {"source": record.labels.source(datum.subject)}
