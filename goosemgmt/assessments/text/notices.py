"""From a `modelling.Notice` to its sentence, which `notice_sentences.py` holds under its code."""

from collections.abc import Callable
from typing import Any

from django.utils.translation import ngettext

from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.notice_sentences import SENTENCES
from goosemgmt.assessments.text.remarks import describe_remarks
from goosemgmt.assessments.text.terms import parameter_name, series_name
from goosemgmt.core.figures import about, chance, exact, format_season_runs, percent, two_figures
from goosemgmt.populations.years import season_label
from modelling import Notice

_MAX_LISTED = 5


def describe_warnings(record: Record) -> list[str]:
    """Return all of an assessment's warnings: the model's, then the remarks on its data."""
    notices = sort_notices(record.advice.notices)
    return [describe_notice(n, record.labels) for n in notices] + describe_remarks(record)


def sort_notices(notices: list[Notice]) -> list[Notice]:
    """Return the notices in the order of `SENTENCES`: the most serious first."""
    return sorted(notices, key=lambda notice: list(SENTENCES).index(notice.code))


def describe_notice(notice: Notice, labels: Labels) -> str:
    """Return the notice's sentence in the active language, with its facts filled in.

    Beside its facts, a sentence may use `%(year)s`, the bare year of the fact `season`; and
    `%(series)s`, the name of the series given by the facts `kind` and `subject`.

    Raises `KeyError` if the code has no sentence, or the sentence uses a fact that is not given.
    """
    facts: dict[str, Any] = dict(notice.facts)
    if "kind" in facts:
        facts["series"] = series_name(facts["kind"], facts["subject"], labels)
    formatters = _fact_formatters(notice, labels)
    texts = {name: formatters.get(name, str)(fact) for name, fact in facts.items()}
    return str(SENTENCES[notice.code] % (texts | {"year": facts.get("season")}))


def _fact_formatters(notice: Notice, labels: Labels) -> dict[str, Callable[[Any], Any]]:
    """Return how to write each fact, by its name. One that is not listed is written by `str`."""
    facts: dict[str, Any] = notice.facts
    # The kind of datum: a fact, or else the end of a code such as "surprising_age_ratio".
    kind = facts.get("kind", notice.code.partition("_")[2])
    is_rate = kind == "rate"
    source = None if is_rate else facts.get("survey") or facts.get("hunt") or facts.get("subject")

    def when(season: int) -> str:
        return labels.when(source, season) if source else season_label(season)

    value_formatters: dict[str, Callable[[float], str]] = {
        "conflict": two_figures,
        "rate": two_figures,
        "age_ratio": lambda share: two_figures(100 * share),
    }
    return {
        # Slugs and keys become names.
        "survey": labels.source,
        "hunt": labels.source,
        "covariate": labels.source,
        "subject": lambda slug: (
            series_name("rate", slug, labels) if is_rate else labels.source(slug)
        ),
        "regulation": labels.regulation_names.get,
        "parameter": lambda key: parameter_name(key, labels),
        # A season is written as the notice's survey or hunt dates it.
        "season": when,
        "seasons": lambda seasons: format_season_runs(seasons, when),
        "harvest_season": season_label,
        "years": lambda n: ngettext("%(number)s year", "%(number)s years", n) % {"number": n},
        # Estimates are rounded, and data are given in full.
        "birds": about,
        "most": about,
        "count": exact,
        "counts": _format_counts,
        "harvest": lambda birds: exact(round(birds)),
        "share": percent if notice.code == "decline_limited" else chance,
        "value": value_formatters.get(kind, exact),
    }


def _format_counts(counts: list[int]) -> str:
    return "; ".join(map(exact, counts[:_MAX_LISTED])) + "…" * (len(counts) > _MAX_LISTED)
