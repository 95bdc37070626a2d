"""Faults to plant in simulated data, each with the check that should catch it."""

from dataclasses import replace

from modelling import AgeRatio, Prior, Survey


def _times(data, field, factor):
    return tuple(replace(d, **{field: getattr(d, field) * factor(d)}) for d in data)


def biased_age_ratio(inputs):
    """Have another crew take the flocks in every second year, and miss half of the young."""
    ratios = [
        AgeRatio("other-flocks", r.season, r.percent_young / 2) if r.season % 2 else r
        for r in inputs.age_ratios
    ]
    surveys = (*inputs.surveys, Survey("other-flocks", "autumn"))
    return replace(inputs, surveys=surveys, age_ratios=tuple(ratios))


def fading_reports(inputs):
    """Lower the harvest rates from bands by 7% a year against the truth, as if reporting fell."""
    middle = (inputs.counts[0].season + inputs.counts[-1].season) / 2

    def reported(rate):
        return 0.93 ** (rate.season - middle) if rate.quantity == "adult_harvest_rate" else 1

    return replace(inputs, rates=_times(inputs.rates, "estimate", reported))


def unrecorded_method_change(inputs):
    """Double the last two counts, as by a new method of which the set-up knows nothing."""
    start = inputs.counts[-2].season
    return replace(inputs, counts=_times(inputs.counts, "count", lambda c: 1 + (c.season >= start)))


def inflated_harvest(inputs):
    """Multiply the autumn harvest by five. At ten, some populations are refused outright."""
    harvests = _times(inputs.harvests, "harvest", lambda h: 5 if h.hunt == "autumn" else 1)
    return replace(inputs, harvests=harvests)


def scaled_harvests(inputs, factor):
    """Multiply every harvest by `factor`."""
    return replace(inputs, harvests=_times(inputs.harvests, "harvest", lambda h: factor))


def with_fixed_coverage(inputs, coverage):
    """Make the objective's survey an index that is known to count this share of the birds."""
    slug = inputs.objective.survey
    surveys = tuple(replace(s, coverage="index") if s.slug == slug else s for s in inputs.surveys)
    return replace(inputs, surveys=surveys, priors={f"coverage:{slug}": Prior(coverage, coverage)})


def understated_coverage(inputs):
    """Fix the survey's coverage at 15%, though it counts from 35% to all of the birds."""
    return with_fixed_coverage(inputs, 0.15)


def wrong_prior(inputs):
    """Set the prior of adults' natural mortality to about three times the truth."""
    return replace(inputs, priors={"adult_natural_mortality": Prior(0.25, 0.35)})


def trusted_counts(inputs):
    """Set the prior of the counts' error to 1%, which is far better than they are."""
    return replace(inputs, priors={"count_error": Prior(0.005, 0.015)})


FAULTS = {
    biased_age_ratio: "residuals",
    fading_reports: "residuals",
    unrecorded_method_change: "retrospective",
    inflated_harvest: "sources",
    understated_coverage: "assumptions",
    wrong_prior: "priors",
    trusted_counts: "priors",
}
