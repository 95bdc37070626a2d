"""Filling in the sentences of warnings and refusals with their facts."""

from typing import Any

from django.utils.translation import ngettext

from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.text.notice_sentences import MINOR_WARNINGS, REFUSALS, SERIOUS_WARNINGS
from goosemgmt.assessments.text.terms import parameter_name, series_name
from goosemgmt.core.figures import about, chance, exact, format_season_runs, percent, precise
from goosemgmt.populations.years import season_label
from modelling import Notice

_SENTENCES = SERIOUS_WARNINGS | MINOR_WARNINGS | REFUSALS
_MOST_LISTED = 5


def _listed(counts: list[int]) -> str:
    return "; ".join(map(exact, counts[:_MOST_LISTED])) + "…" * (len(counts) > _MOST_LISTED)


def sort_notices(notices: list[Notice]) -> list[Notice]:
    return sorted(notices, key=lambda notice: list(_SENTENCES).index(notice.code))


def describe_notice(notice: Notice, labels: Labels) -> str:
    facts: dict[str, Any] = dict(notice.facts)
    kind = facts.get("kind", notice.code.partition("_")[2])
    is_rate = kind == "rate"
    if "kind" in facts:
        facts["series"] = series_name(kind, facts["subject"], labels)
    source = None if is_rate else facts.get("survey") or facts.get("hunt") or facts.get("subject")

    def when(season: int) -> str:
        return labels.when(source, season) if source else season_label(season)

    forms: dict[str, Any] = {
        "survey": labels.source,
        "hunt": labels.source,
        "covariate": labels.source,
        "subject": lambda slug: (
            series_name("rate", slug, labels) if is_rate else labels.source(slug)
        ),
        "regulation": labels.regulation_names.get,
        "parameter": lambda key: parameter_name(key, labels),
        "season": when,
        "seasons": lambda seasons: format_season_runs(seasons, when),
        "birds": about,
        "count": exact,
        "counts": _listed,
        "harvest": lambda birds: exact(round(birds)),
        "harvest_season": season_label,
        "most": about,
        "share": percent if notice.code == "decline_limited" else chance,
        "years": lambda n: ngettext("%(number)s year", "%(number)s years", n) % {"number": n},
        "value": (
            {
                "conflict": precise,
                "rate": precise,
                "age_ratio": lambda share: precise(100 * share),
            }.get(kind, exact)
        ),
    }
    shown = {name: forms.get(name, str)(fact) for name, fact in facts.items()}
    return str(_SENTENCES[notice.code] % (shown | {"year": facts.get("season")}))
