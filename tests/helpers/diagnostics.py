"""Made-up results for the Greater Snow Goose example, that fail every check and cost no fit."""

from modelling import Interval
from modelling.checks.diagnostics import residuals
from modelling.checks.diagnostics.priors import PriorCheck, PriorComparison
from modelling.checks.diagnostics.retrospective import Peel, Retrospective
from modelling.checks.diagnostics.sensitivity import Sensitivity, SensitivityTrial, TrialAdvice
from modelling.checks.diagnostics.skill import NaiveForecast, Skill, SkillScore
from modelling.checks.diagnostics.variants import InputChange
from modelling.checks.hindcast import Forecast


def around(median):
    return Interval(median, 0.9 * median, 1.1 * median)


def _sensitivity(contrary, refused):
    def answer(regulation, quota):
        return TrialAdvice(regulation, (), quota, around(quota))

    failed = SensitivityTrial(contrary, answer("current", 4e4), "failed", around(1.5e5))
    trials = [failed, SensitivityTrial(refused, None, "untested")]
    return Sensitivity(answer("liberal", 1e5), trials, "failed", around(2e5))


_SEASONS = (1981, 1982, 1983)
_SERIES = residuals.SeriesFit(
    "harvest",
    "canada",
    [residuals.ResidualPoint(season, 5e4, around(4e4), 2.0) for season in _SEASONS],
    residuals.ResidualTests(2.0, 2.0, 2, 7.0, 0.1, 0.001, 0.2, 0.001, 1.0),
    ["high", "runs"],
    "failed",
)
_RIVAL = NaiveForecast("ten_year_trend", [1.9e5] * 3, 0.051, 0.5, 0.001)
_SKILL = Skill(
    [Forecast(season, 2e5, 1.8e5, 2.4e5, 2.1e5, 2.7e5, 2.2e5, 2.6e5) for season in _SEASONS],
    [],
    SkillScore(0.182, around(1.7), 0.18, 0, 0, [_RIVAL], "failed", "failed"),
    "failed",
)
_PEELS = [Peel(s, around(1.5e5), around(2e5), {s - 1: 1.6e5, s: 1.5e5}) for s in _SEASONS]
_PARAMETERS = [
    PriorComparison("mate_loss", around(0.3), None, None, 1.0, "nothing"),
    PriorComparison("retrieval", around(0.8), around(0.8), Interval(0, -2, 2), 1.0, "nothing"),
    PriorComparison("vulnerability:usa", around(2), around(9), Interval(5, 4, 6), 0.5, "conflict"),
]
MADE_UP = {
    "residuals": residuals.Residuals([_SERIES], "failed"),
    "hindcast": _SKILL,
    "decision_hindcast": _SKILL,
    "retrospective": Retrospective(
        {p.season: p.final for p in _PEELS}, _PEELS, [], -0.25, "failed"
    ),
    "sources": _sensitivity(InputChange("harvest", "usa"), InputChange("bands")),
    "assumptions": _sensitivity(
        InputChange("harvest_bias", "", 1.5), InputChange("retrieval", "", 0.7)
    ),
    "priors": PriorCheck(_PARAMETERS, "failed"),
}
