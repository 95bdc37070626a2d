"""The sentences that tell a manager what each check found."""

from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext, pgettext_lazy

from goosemgmt.assessments.labels import Labels
from goosemgmt.assessments.text.terms import parameter_name, series_name
from goosemgmt.core.figures import about, exact, format_range, ratio, rough_percent
from modelling.checks.diagnostics.priors import PriorCheck, PriorComparison
from modelling.checks.diagnostics.residuals import MIN_RESIDUALS, Residuals
from modelling.checks.diagnostics.retrospective import Retrospective
from modelling.checks.diagnostics.sensitivity import Sensitivity
from modelling.checks.diagnostics.skill import Skill
from modelling.checks.diagnostics.variants import InputChange

VERDICTS: dict[str, Any] = {
    "passed": pgettext_lazy("verdict", "Passed"),
    "caution": pgettext_lazy("verdict", "Caution"),
    "failed": pgettext_lazy("verdict", "Failed"),
    "untested": pgettext_lazy("verdict", "Too few data"),
}
SIMPLE_FORECASTS = {
    "last_count": gettext_lazy("the last count"),
    "three_year_mean": gettext_lazy("the mean of the last 3 years"),
    "ten_year_trend": gettext_lazy("the trend of the last 10 years"),
}
_PATTERNS = {
    "high": gettext_lazy("“%(series)s” has run above the model’s predictions."),
    "low": gettext_lazy("“%(series)s” has run below the model’s predictions."),
    "wide": gettext_lazy("“%(series)s” scatters more than the model allows for."),
    "narrow": gettext_lazy("“%(series)s” scatters less than the model expects."),
    "runs": gettext_lazy("“%(series)s” stays on one side of the predictions for years on end."),
    "rising": gettext_lazy("“%(series)s” has drifted upwards against the predictions."),
    "falling": gettext_lazy("“%(series)s” has drifted downwards against the predictions."),
}
_MAX_NAMED = 3


def signed_ratio(number: float) -> str:
    return ("−" if number <= -0.005 else "") + ratio(abs(number))


def describe_residuals(result: Residuals, labels: Labels) -> Iterator[str]:
    if result.verdict == "untested":
        yield _("No series has the %(number)s values that a test needs.") % {
            "number": MIN_RESIDUALS + 1
        }
    if result.verdict == "passed":
        yield _("In each series that is long enough to test, the model’s errors look like chance.")
    for series in result.series:
        for pattern in series.faults:
            yield _PATTERNS[pattern] % {"series": series_name(series.kind, series.subject, labels)}
    if result.verdict == "failed":
        yield _(
            "Look for a change of method, or a mistake in the data, before relying on the quota."
        )


def describe_skill(result: Skill, labels: Labels) -> Iterator[str]:
    if not (score := result.score):
        yield _("There are too few counts to score the model’s forecasts.")
        return
    best = score.rivals[0]
    yield _(
        "Over %(number)s counts, the model missed by %(error)s on average. The best simple rule,"
        " %(rule)s, missed by %(rival)s."
    ) % {
        "number": len(result.forecasts),
        "error": rough_percent(score.error, 1),
        "rule": SIMPLE_FORECASTS[best.rule],
        "rival": rough_percent(best.error, 1),
    }
    if score.beaten == "caution":
        yield _("The simple rule wins, though its lead may be chance.")
    if score.beaten == "failed":
        yield _("A simple rule wins clearly, so treat the forecast of the next count with care.")
    if score.overconfident != "passed":
        yield _(
            "The model’s 95%% ranges held only %(inside)s of the counts, so they may be too narrow."
        ) % {"inside": score.inside95}


def describe_retrospective(result: Retrospective, labels: Labels) -> Iterator[str]:
    if result.rho is None:
        yield _("There are too few seasons to repeat the assessment for earlier ones.")
        return
    high = result.rho > 0
    sentence = (
        _(
            "In %(number)s past seasons, the first estimate of the population was on average"
            " %(gap)s above today’s estimate for the same year (Mohn’s rho %(rho)s)."
        )
        if high
        else _(
            "In %(number)s past seasons, the first estimate of the population was on average"
            " %(gap)s below today’s estimate for the same year (Mohn’s rho %(rho)s)."
        )
    )
    gap = rough_percent(abs(result.rho))
    yield sentence % {"number": len(result.peels), "gap": gap, "rho": signed_ratio(result.rho)}
    if result.verdict == "passed":
        yield _("That is a small revision.")
        return
    if result.verdict == "failed":
        yield _("That is more than its ranges allowed for.")
    yield (
        _("This season’s estimate, and the quota with it, may be too high.")
        if high
        else _("This season’s estimate, and the quota with it, may be too low.")
    )


def change_name(change: InputChange, labels: Labels) -> str:
    """Return the name of a sensitivity trial: the source left out, or the assumption made."""
    kind, value = change.kind, change.value
    if value is None:
        if kind == "bands":
            return _("Band recoveries")
        if kind == "covariate":
            return labels.source(change.subject)
        return series_name(kind, change.subject, labels)
    sentences = {
        "retrieval": _("%(share)s of the kill is retrieved"),
        "coverage": _("The survey counts %(share)s of the birds"),
        "harvest_bias": _("Reported harvests are %(share)s of the true ones"),
    }
    return sentences[kind] % {"share": rough_percent(value)}


def _quote_all(names: list[str]) -> str:
    return ", ".join(_("“%(name)s”") % {"name": name} for name in names)


def _describe_sensitivity(
    result: Sensitivity, labels: Labels, spread: str, most: str, failed: str
) -> Iterator[str]:
    """Yield the sentences of a sensitivity check, from three that the caller words.

    `spread` gives the range of the quota, `most` names the trial that moves it most, and `failed`
    names the trials that failed.
    """
    advised = result.advised
    answered = [(t, change_name(t.change, labels), t.answer) for t in result.trials if t.answer]
    if answered:
        quotas = [advised.quota, *(answer.quota for _trial, _name, answer in answered)]
        if about(min(quotas)) == about(max(quotas)):
            yield _("The quota is about %(quota)s in every trial.") % {"quota": about(quotas[0])}
        else:
            span = format_range(min(quotas), max(quotas), about)
            yield spread % {"quota": about(advised.quota), "range": span}
            farthest = max(answered, key=lambda entry: abs(entry[2].quota - advised.quota))
            yield most % {"name": farthest[1]}
        if changed := sum(answer.changes_regulation(advised) for *_rest, answer in answered):
            yield ngettext(
                "Another regulation is recommended in %(number)s trial of %(trials)s.",
                "Another regulation is recommended in %(number)s trials of %(trials)s.",
                changed,
            ) % {"number": changed, "trials": len(result.trials)}
    if contrary := [name for trial, name, _answer in answered if trial.verdict == "failed"]:
        yield failed % {"names": _quote_all(contrary)}
        yield from _consequence(result, labels)
    if refused := [change_name(t.change, labels) for t in result.trials if not t.answer]:
        yield _("These trials gave no advice: %(names)s.") % {"names": _quote_all(refused)}


def _consequence(result: Sensitivity, labels: Labels) -> Iterator[str]:
    """Yield what taking the quota would do in the failed trial that moves the forecast most."""
    if result.next_count is None:
        return
    forecast = result.next_count.median
    failed = [
        (trial.change, trial.next_count.median)
        for trial in result.trials
        if trial.verdict == "failed" and trial.next_count
    ]
    change, count = max(failed, key=lambda entry: abs(entry[1] - forecast))
    sentence = (
        _("Without “%(name)s”, taking the quota gives a next count of %(count)s, not %(forecast)s.")
        if change.value is None
        else _(
            "Under “%(name)s”, taking the quota gives a next count of %(count)s, not %(forecast)s."
        )
    )
    name = change_name(change, labels)
    yield sentence % {"name": name, "count": about(count), "forecast": about(forecast)}


def describe_sources(result: Sensitivity, labels: Labels) -> Iterator[str]:
    if not result.trials:
        yield _("The advice rests on one survey alone, so there is no source to leave out.")
    yield from _describe_sensitivity(
        result,
        labels,
        _("With one source left out at a time, the quota of %(quota)s runs from %(range)s."),
        _("It moves most without “%(name)s”."),
        _("The other data contradict %(names)s. Find out why before relying on the quota."),
    )


def describe_assumptions(result: Sensitivity, labels: Labels) -> Iterator[str]:
    yield from _describe_sensitivity(
        result,
        labels,
        _("Under other plausible assumptions, the quota of %(quota)s runs from %(range)s."),
        _("It moves most under “%(name)s”."),
        _("The quota does not hold under %(names)s. Rule that out before relying on it.")
        if result.next_count
        # Release 0.1.0 stored no forecast, and failed a trial by the quota's range.
        else _("The range given for the quota does not allow for %(names)s."),
    )


def _parameter_names(parameters: list[PriorComparison], labels: Labels) -> str:
    return _quote_all([parameter_name(p.key, labels) for p in parameters[:_MAX_NAMED]])


def describe_priors(result: PriorCheck, labels: Labels) -> Iterator[str]:
    if conflicts := result.of("conflict"):
        yield _("The data contradict the prior of %(names)s. Check both.") % {
            "names": _parameter_names(conflicts, labels)
        }
    if not (uninformed := sorted(result.of("nothing"), key=lambda p: p.posterior is None)):
        yield _("The data have something to say about every parameter.")
        return
    yield _(
        "The data say little or nothing about %(number)s of the %(all)s parameters, and there the"
        " advice rests on the priors."
    ) % {"number": exact(len(uninformed)), "all": exact(len(result.parameters))}
    yield _("Among them: %(names)s.") % {"names": _parameter_names(uninformed, labels)}
