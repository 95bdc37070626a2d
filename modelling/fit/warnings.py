"""Warnings about a fit: data that are missing, and results that deserve a second look.

`modelling.notices` says how to add one.
"""

from collections.abc import Iterator

import numpy as np

from modelling.fit.posterior import Fit
from modelling.inputs.parameters import VARIANCE_SUFFIXES
from modelling.model import calendar
from modelling.model.covariates import MIN_VALUES
from modelling.model.observations import Observation
from modelling.model.population import Model
from modelling.notices import Notice, notice

SHORT_SERIES = 10
MAX_RESIDUAL = 3.5
"""The residual, in standard deviations, past which a datum is flagged. Chance gives 1 in 2,000."""
_MAX_PRIOR_SCORE = 3.0
_MIN_EFFECTIVE_SETS = 10
_RECENT = 3  # seasons without a report after which a series counts as ended, not as late
_TOLL_FREE = 1995  # when band reporting began to rise (Cooke et al. 2000)

PROVISIONAL_CODES = frozenset(
    {"count_awaited", "harvest_awaited", "age_ratio_awaited", "incredible_age_ratio"}
)
"""The codes of the warnings that make advice provisional."""


def missing_data_warnings(model: Model) -> Iterator[Notice]:
    """Warn of series that are short, late, ended or absent, and of what is assumed instead."""
    yield from _missing_counts(model)
    yield from _missing_harvests(model)
    season, data = model.seasons[-1], model.data
    ratios = data.of("age_ratio")
    in_time = {s.slug for s in model.inputs.surveys if s.timing in ("breeding", "autumn")}
    latest = max((ratio.season for ratio in ratios if ratio.subject in in_time), default=0)
    unbelieved = any(n.code == "incredible_age_ratio" for n in data.notices)
    if latest < season and not unbelieved:
        code = "age_ratio_awaited" if season - latest <= _RECENT else "age_ratio_unknown"
        yield notice(code if ratios else "no_age_ratios", season=season)
    rates = data.of("rate")
    if rates and season - rates[-1].season > _RECENT:
        yield notice("rates_ended", season=rates[-1].season)
    if not rates and all(
        model.inputs.survey(count.subject).coverage == "index" for count in data.of("count")
    ):
        yield notice("scale_unknown")
    recoveries = [rate.season for rate in rates if rate.subject.endswith("_recovery_rate")]
    if recoveries and not data.reporting and "reporting" not in model.inputs.priors:
        yield notice("reporting_outdated" if recoveries[-1] >= _TOLL_FREE else "reporting_assumed")
    for driver in model.drivers:
        slug = driver.covariate.slug
        if not driver.usable:
            yield notice("covariate_unused", covariate=slug, needed=MIN_VALUES)
        elif season not in driver.scores:
            yield notice("covariate_unknown", covariate=slug, season=season)
    if model.inputs.past_regulations and season - 1 not in model.inputs.past_regulations:
        yield notice("regulation_unrecorded", season=season - 1)


def _missing_counts(model: Model) -> Iterator[Notice]:
    survey = model.survey
    counted = [count.season for count in model.data.of("count", survey.slug)]
    if len(counted) < SHORT_SERIES:
        yield notice("few_counts", survey=survey.slug, number=len(counted))
    due = calendar.season_before(survey, model.seasons[-1])
    if awaited := list(range(counted[-1] + 1, due + 1)):
        yield notice("count_awaited", survey=survey.slug, seasons=awaited)
    if gaps := [season for season in range(counted[0], counted[-1]) if season not in counted]:
        yield notice("count_gaps", survey=survey.slug, seasons=gaps)


def _missing_harvests(model: Model) -> Iterator[Notice]:
    schedule, past = model.schedule, model.seasons[:-1]
    for hunt in model.inputs.hunts:
        reported = {harvest.season for harvest in model.data.of("harvest", hunt.slug)}
        missing = [s for s in past if schedule.is_open(hunt, s) and s not in reported]
        if missing:
            code = "harvest_awaited" if past[-1] in missing else "harvest_gaps"
            yield notice(code, hunt=hunt.slug, seasons=missing)
        idle = (hunt.slug, past[-1]) in model.data.idle and not schedule.closed(hunt, past[-1])
        if hunt.slug in schedule.stopped:
            yield notice("hunt_stopped", hunt=hunt.slug, season=schedule.stopped[hunt.slug])
        elif idle and schedule.established(hunt, past[-1]):
            yield notice("hunt_idle", hunt=hunt.slug, season=past[-1])
        if contradicted := [season for season in sorted(reported) if schedule.closed(hunt, season)]:
            yield notice("harvest_while_closed", hunt=hunt.slug, seasons=contradicted)


def fit_warnings(fit: Fit) -> Iterator[Notice]:
    """Warn of outliers, die-offs, conflicts with the priors, and a poor sample of parameters."""
    model = fit.model
    residuals = [
        *zip(model.data.all, fit.mode.residuals.tolist(), strict=True),
        *_removal_residuals(fit),
    ]
    for o, residual in residuals:
        if abs(residual) > MAX_RESIDUAL:
            yield notice(
                f"surprising_{o.kind}",
                subject=o.subject,
                season=o.season,
                value=o.value,
                residual=residual,
            )
    for slug, die_offs in model.die_offs.items():
        for one in (one for one in die_offs if one.chance > 0.5):
            recent = model.seasons[-1] - one.season <= _RECENT
            yield notice("die_off" if recent else "past_die_off", survey=slug, season=one.season)
    yield from _prior_conflicts(fit)
    if fit.sample.effective_sets < _MIN_EFFECTIVE_SETS:
        yield notice(
            "rough_uncertainty",
            effective=round(fit.sample.effective_sets),
            sets=len(fit.sample.scores),
        )


def _removal_residuals(fit: Fit) -> Iterator[tuple[Observation, float]]:
    """Yield each open season's harvest that the fit has not weighed, with its residual."""
    model, values = fit.model, fit.values
    for o in model.data.removals:
        h = model.hunts[o.subject]
        if model.schedule.is_open(model.inputs.hunts[h], o.season):
            year = model.regulated_year(values, fit.states(o.season), o.season)
            expected = o.scaled(year.harvest(h).aged(o.age))
            variance = expected.var() + o.sampling_variance + np.mean(values[o.error] ** 2)
            yield o, float((o.scaled(o.value) - expected.mean()) / np.sqrt(variance))


def _prior_conflicts(fit: Fit) -> list[Notice]:
    """Warn of parameters far from their priors. For a large variance, name its series instead."""
    scores = dict(zip(fit.model.fitted, fit.mode.scores, strict=True))
    values, sources = fit.model.values(scores), {o.subject for o in fit.model.data.all}
    found = []
    for key, score in scores.items():
        name, _, subject = key.partition(":")
        if not name.endswith(VARIANCE_SUFFIXES) and abs(score) > _MAX_PRIOR_SCORE:
            found.append(notice("prior_conflict", parameter=key, value=float(values[key])))
        elif score > _MAX_PRIOR_SCORE and subject in sources:
            rate = name in ("survival_error", "rate_error")
            found.append(notice("erratic_rate" if rate else "erratic_series", subject=subject))
        elif score > _MAX_PRIOR_SCORE:
            found.append(notice("erratic_data"))
    return [one for place, one in enumerate(found) if one not in found[:place]]
