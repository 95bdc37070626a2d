"""The figures behind each check."""

from django.utils.text import capfirst
from django.utils.translation import gettext as _

from goosemgmt.assessments.diagnostics.text import (
    SIMPLE_FORECASTS,
    VERDICTS,
    change_name,
    signed_ratio,
)
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.terms import parameter_name, series_name, series_time
from goosemgmt.core.figures import about, chance, exact, limits, ratio, rough_percent, two_figures
from goosemgmt.core.tables import EMPTY_CELL, DisplayTable, Row, interval_cell
from goosemgmt.populations.years import season_label
from modelling import Interval
from modelling.checks.diagnostics.priors import PriorCheck
from modelling.checks.diagnostics.residuals import Residuals, SeriesFit
from modelling.checks.diagnostics.retrospective import Retrospective
from modelling.checks.diagnostics.sensitivity import Sensitivity, TrialAdvice
from modelling.checks.diagnostics.skill import Skill


def _percent_change(new: float, old: float) -> str:
    """Return the change as a signed whole percent; or "" if `old` is zero."""
    if not old:
        return ""
    change = round(new / old - 1, 2)
    return ("−" if change < 0 else "+" if change > 0 else "") + rough_percent(abs(change))


def residual_tests(result: Residuals, record: Record) -> DisplayTable:
    """Return each series' tests of bias, spread, runs and drift, and its verdict."""

    def by_chance(p: float) -> str:
        return _("by chance: %(chance)s") % {"chance": chance(p)}

    rows: list[Row] = []
    for s in result.series:
        figures = [EMPTY_CELL] * 4
        if t := s.tests:
            runs = _("%(runs)s of %(usual)s") % {"runs": t.runs, "usual": round(t.expected_runs)}
            figures = [
                (signed_ratio(t.mean), by_chance(t.p_bias)),
                (ratio(t.spread), by_chance(t.p_spread)),
                (runs, by_chance(t.p_runs)),
                (signed_ratio(t.drift), by_chance(t.p_drift)),
            ]
        name = series_name(s.kind, s.subject, record.labels)
        rows.append([name, *figures, str(VERDICTS[s.verdict])])
    headings = [_("Bias (0 is best)"), _("Spread (1 is best)"), _("Runs, of those expected")]
    return DisplayTable([_("Series"), *headings, _("Drift (0 is best)"), _("Verdict")], rows)


def series(fit: SeriesFit, record: Record) -> DisplayTable:
    """Return one series' observed and fitted values, the latest first."""
    in_birds = fit.kind in ("count", "harvest")

    def share(fraction: float) -> str:
        return rough_percent(fraction, 1)

    rows: list[Row] = [
        [
            series_time(fit.kind, fit.subject, p.season, record.labels),
            exact(round(p.observed)) if in_birds else share(p.observed),
            interval_cell(p.fitted, about if in_birds else share),
            signed_ratio(p.residual),
        ]
        for p in reversed(fit.points)
    ]
    return DisplayTable([_("Year"), _("Observed"), _("Estimate"), _("Error of prediction")], rows)


def forecast_scores(result: Skill, record: Record) -> DisplayTable:
    """Return the error of the model's past forecasts, and that of each simple rule."""
    rows: list[Row] = []
    if score := result.score:
        coverage = _(
            "its 80%% ranges held %(narrow)s of %(number)s counts, its 95%% ranges %(wide)s"
        )
        coverage %= {
            "narrow": score.inside80,
            "wide": score.inside95,
            "number": len(result.forecasts),
        }
        rows = [
            [
                (_("The model"), coverage),
                rough_percent(score.error, 1),
                interval_cell(score.mase, ratio),
            ],
            *(
                [
                    capfirst(str(SIMPLE_FORECASTS[r.rule])) or "",
                    rough_percent(r.error, 1),
                    ratio(r.mase),
                ]
                for r in score.rivals
            ),
        ]
    return DisplayTable(
        [_("Forecast by"), _("Average miss"), _("Against the last count (MASE)")], rows
    )


def forecasts(result: Skill, record: Record) -> DisplayTable:
    """Return each past count beside its forecasts, the latest first."""
    survey, rivals = record.inputs.objective.survey, result.score.rivals if result.score else []
    rows: list[Row] = [
        [
            record.labels.when(survey, f.season),
            exact(f.observed),
            interval_cell(Interval(f.median, f.low, f.high)),
            *(about(rival.forecasts[index]) for rival in rivals),
        ]
        for index, f in enumerate(result.forecasts)
    ]
    rules = [capfirst(str(SIMPLE_FORECASTS[rival.rule])) or "" for rival in rivals]
    return DisplayTable([_("Year"), _("Count"), _("The model"), *rules], rows[::-1])


def peels(result: Retrospective, record: Record) -> DisplayTable:
    """Return each past season's first estimate beside today's: the retrospective analysis."""
    rows: list[Row] = [
        [
            season_label(p.season),
            interval_cell(p.peeled),
            interval_cell(p.final),
            _percent_change(p.peeled.median, p.final.median),
        ]
        for p in result.peels
    ]
    return DisplayTable(
        [_("Season"), _("First estimate"), _("Today’s estimate"), _("Difference")], rows
    )


def sensitivity(result: Sensitivity, record: Record) -> DisplayTable:
    """Return the advice as given, and then with each source left out or assumption changed."""
    labels, advised = record.labels, result.advised

    def cells(answer: TrialAdvice | None) -> Row:
        if answer is None:
            return [EMPTY_CELL] * 3
        return [
            (
                about(answer.quota),
                "" if answer is advised else _percent_change(answer.quota, advised.quota),
            ),
            limits(answer.needed),
            labels.regulation_names[answer.regulation],
        ]

    def forecast(count: Interval | None) -> Row:
        if result.next_count is None:
            return []  # release 0.1.0 stored none
        if count is None:
            return [EMPTY_CELL]
        change = _percent_change(count.median, result.next_count.median)
        return [(about(count.median), "" if count is result.next_count else change)]

    rows: list[Row] = [[_("As advised"), *cells(advised), *forecast(result.next_count), EMPTY_CELL]]
    for number, trial in enumerate(result.trials, 1):
        verdict = str(VERDICTS[trial.verdict]) if trial.answer else _("No advice")
        name = f"{number}. {change_name(trial.change, labels)}"
        rows.append([name, *cells(trial.answer), *forecast(trial.next_count), verdict])
    left_out = any(trial.change.value is None for trial in result.trials)
    headings = [_("Quota"), _("Harvest that meets the aim"), _("Regulation")]
    if result.next_count:
        headings.append(_("Next count, if the advised quota is taken"))
    return DisplayTable(
        [_("Source left out") if left_out else _("Assumption"), *headings, _("Verdict")],
        rows if result.trials else [],
    )


def parameters(result: PriorCheck, record: Record) -> DisplayTable:
    """Return each parameter's prior and posterior.

    Those in the chart come first, with their numbers in it; then those on which no datum bears.
    """
    lessons = {
        "nothing": _("Little or nothing"),
        "informed": _("They narrow or move it"),
        "conflict": _("They contradict it"),
    }
    rows: list[Row] = [
        [
            f"{number}. " * bool(p.scores) + parameter_name(p.key, record.labels),
            interval_cell(p.prior, two_figures),
            interval_cell(p.posterior, two_figures),
            lessons[p.lesson] if p.posterior else _("Nothing"),
        ]
        for number, p in enumerate(sorted(result.parameters, key=lambda p: not p.scores), 1)
    ]
    return DisplayTable(
        [_("Parameter"), _("Prior"), _("With the data"), _("What the data say")], rows
    )
