"""Dead-recovery models side by side."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from itertools import product
from typing import get_args

import numpy as np
from scipy.special import softmax

from modelling.banding.design import Form, RecoveryModel, Variation
from modelling.banding.recovery import GoodnessOfFit, fit_recoveries
from modelling.inputs import Banding
from modelling.notices import NoAdvice


@dataclass(frozen=True)
class RankedModel:
    """One recovery model's place in a comparison."""

    model: RecoveryModel
    parameters: int
    log_likelihood: float
    aicc: float
    qaicc: float
    delta: float
    """Its QAICc less the best model's. QAICc is AICc where there is no overdispersion."""
    weight: float
    """Its Akaike weight, from QAICc."""
    goodness: GoodnessOfFit | None


@dataclass(frozen=True)
class Comparison:
    """Recovery models ranked by QAICc."""

    ranking: list[RankedModel]
    """The models that could be fitted, the best first."""
    goodness: GoodnessOfFit | None
    """The goodness of fit of the most general model, or None with too few recoveries."""
    failed: list[RecoveryModel]
    """The models that did not converge, or that have as many parameters as there are birds."""

    @property
    def overdispersion(self) -> float:
        """The variance inflation factor, c-hat, from `goodness`. It is at least 1."""
        return self.goodness.overdispersion if self.goodness else 1.0


def candidate_models(
    bandings: Iterable[Banding], periods: Sequence[int], covariate: Mapping[int, float]
) -> list[RecoveryModel]:
    """Return each pairing of variations in both forms; with two ages, three one-age models too."""
    two_ages = any(b.age == "young" and b.banded for b in bandings)
    offered = {"period": periods, "covariate": covariate}
    variations = [v for v in get_args(Variation) if offered.get(v, True)]
    models = [
        RecoveryModel(form, survival, recovery, 2 if two_ages else 1)
        for form, survival, recovery in product(get_args(Form), variations, variations)
        if (form, survival, recovery) not in _DUPLICATES
    ]
    plain: list[tuple[Variation, Variation]] = [("constant", "constant"), ("constant", "year")]
    plain += [("year", "year")]
    return models + [RecoveryModel("brownie", *pair, 1) for pair in plain if two_ages]


# Brownie's models under other names. Counting them twice would double their weight.
_DUPLICATES = {("seber", survival, "year") for survival in get_args(Variation)} | {
    ("seber", "constant", "constant"),
    ("seber", "constant", "period"),
    ("seber", "period", "period"),
}


def compare_models(
    bandings: Iterable[Banding],
    models: Sequence[RecoveryModel] | None = None,
    *,
    periods: Sequence[int] = (),
    covariate: Mapping[int, float] | None = None,
    progress: Callable[[float], None] = lambda share: None,
) -> Comparison:
    """Fit recovery models and rank them by QAICc.

    By default `models` is every candidate that `periods` and `covariate` allow; those two are as in
    `fit_recoveries`. `progress` is called with the share that is done.

    Raises:
        NoAdvice: There are no recoveries, or no model could be fitted.
    """
    bandings = list(bandings)
    if models is None:
        models = candidate_models(bandings, periods, covariate or {})
    goodness = fit_recoveries(bandings).goodness
    overdispersion = goodness.overdispersion if goodness else 1.0
    scored, failed = [], []
    for number, model in enumerate(models):
        progress(number / len(models))
        fit = fit_recoveries(bandings, model, periods=periods, covariate=covariate)
        aicc, qaicc = fit.criterion(), fit.criterion(overdispersion)
        if fit.converged and aicc is not None and qaicc is not None:
            scored.append((fit, aicc, qaicc))
        else:
            failed.append(model)
    if not scored:
        raise NoAdvice("no_recovery_model")
    scored.sort(key=lambda row: row[2])
    deltas = np.array([qaicc - scored[0][2] for _fit, _aicc, qaicc in scored])
    weights = softmax(-deltas / 2)
    ranking = [
        RankedModel(f.model, f.parameters, f.log_likelihood, aicc, qaicc, delta, weight, f.goodness)
        for (f, aicc, qaicc), delta, weight in zip(
            scored, deltas.tolist(), weights.tolist(), strict=True
        )
    ]
    return Comparison(ranking, goodness, failed)
