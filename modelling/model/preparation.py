"""Checking that inputs are consistent, and supplying the hunts that advice cannot do without."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import get_args

import numpy as np

from modelling.banding import cohorts
from modelling.inputs import CovariateTarget, Effort, Hunt, HuntTiming, Inputs
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.inputs.parameters import check_prior
from modelling.notices import Notice, notice


def prepare_inputs(inputs: Inputs) -> tuple[Inputs, list[Notice]]:
    """Return the inputs with any missing hunt supplied, and a warning for each.

    A sliding scale needs a hunt in autumn and one in spring, so a side with none gets a stand-in,
    which no regulation opens. With no hunts at all, an autumn hunt is assumed. Raise `ValueError`
    for inputs that contradict themselves.
    """
    _check(inputs)
    taken = {survey.slug for survey in inputs.surveys} | {hunt.slug for hunt in inputs.hunts}
    hunts, regulations, notices = list(inputs.hunts), inputs.regulations, []
    sides: tuple[HuntTiming, ...] = ("autumn", "spring")
    for timing in sides:
        if any((hunt.timing == "spring") == (timing == "spring") for hunt in inputs.hunts):
            continue
        slug = f"{timing}-hunt"
        while slug in taken:
            slug += "-new"
        assumed = timing == "autumn" and not inputs.hunts
        hunts.append(Hunt(slug, timing, proposed=not assumed))
        notices.append(notice("hunt_assumed" if assumed else "hunt_proposed", hunt=slug))
        if not assumed:
            shut = {slug: Effort(0.0)}
            regulations = tuple(replace(r, by_hunt=r.by_hunt | shut) for r in regulations)
    return replace(inputs, hunts=tuple(hunts), regulations=regulations), notices


def _check(inputs: Inputs) -> None:
    surveys, hunts = [s.slug for s in inputs.surveys], [h.slug for h in inputs.hunts]
    if len({*surveys, *hunts}) < len(surveys) + len(hunts):
        raise ValueError("each survey and hunt needs a slug of its own")
    _require_known("life history", [inputs.life_history], LIFE_HISTORIES)
    _require_known("survey", [inputs.objective.survey, *(c.survey for c in inputs.counts)], surveys)
    _require_known("survey or hunt", (r.source for r in inputs.age_ratios), [*surveys, *hunts])
    _require_known("hunt", (h.hunt for h in inputs.harvests), hunts)
    _require_known(
        "regulation", inputs.past_regulations.values(), [r.slug for r in inputs.regulations]
    )
    _require_known("hunt", (c.hunt for c in inputs.covariates if c.hunt), hunts)
    _require_known(
        "driven quantity", (c.drives for c in inputs.covariates), get_args(CovariateTarget)
    )
    if len({c.slug for c in inputs.covariates}) < len(inputs.covariates):
        raise ValueError("each covariate needs a slug of its own")
    for covariate in inputs.covariates:
        if not np.isfinite(list(covariate.values.values())).all():
            raise ValueError(f"covariate '{covariate.slug}' has a value that is not finite")
    if not 0 <= inputs.objective.low <= inputs.objective.high > 0:
        raise ValueError("the objective needs 0 <= low <= high, and high above 0")
    if not 0 < inputs.objective.max_decline <= 1:
        raise ValueError("the objective's max_decline must be above 0, and at most 1")
    if not any(regulation.candidate for regulation in inputs.regulations):
        raise ValueError("at least one regulation must be a candidate")
    for key, prior in inputs.priors.items():
        check_prior(key.split(":")[0], prior)
    cohorts.check_bandings(inputs.bandings)
    for block in inputs.correlated_rates:
        if any(rate.quantity == "reporting_rate" for rate in block.rates):
            raise ValueError("reporting rates cannot be among correlated rates")
        matrix = np.array(block.covariance)
        if matrix.shape != (len(block.rates),) * 2 or not np.allclose(matrix, matrix.T):
            raise ValueError("a covariance must be symmetric, with a row for each of its rates")
        if np.linalg.eigvalsh(matrix).min() < -1e-12:
            raise ValueError("a covariance must be positive semi-definite")


def _require_known(what: str, used: Iterable[str], defined: Collection[str]) -> None:
    if unknown := sorted(set(used).difference(defined)):
        raise ValueError(f"unknown {what} '{unknown[0]}'; choose from: {', '.join(defined)}")
