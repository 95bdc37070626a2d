"""Faults to plant in simulated data, each with the check that should catch it."""

from dataclasses import replace

from modelling import AgeRatio, Prior, Survey


def _times(data, field, factor):
    return tuple(replace(d, **{field: getattr(d, field) * factor(d)}) for d in data)


def biased_age_ratio(inputs):
    """In every second year, another crew takes the flocks and misses half of the young."""
    ratios = [
        AgeRatio("other-flocks", r.season, r.percent_young / 2) if r.season % 2 else r
        for r in inputs.age_ratios
    ]
    surveys = (*inputs.surveys, Survey("other-flocks", "autumn"))
    return replace(inputs, surveys=surveys, age_ratios=tuple(ratios))


def fading_reports(inputs):
    """Harvest rates from bands fall by 7% a year against the truth, as fewer are reported."""
    middle = (inputs.counts[0].season + inputs.counts[-1].season) / 2

    def reported(rate):
        return 0.93 ** (rate.season - middle) if rate.quantity == "adult_harvest_rate" else 1

    return replace(inputs, rates=_times(inputs.rates, "estimate", reported))


def unrecorded_method_change(inputs):
    """The last two counts are doubled by a new method, of which the set-up knows nothing."""
    start = inputs.counts[-2].season
    return replace(inputs, counts=_times(inputs.counts, "count", lambda c: 1 + (c.season >= start)))


def inflated_harvest(inputs):
    """The autumn harvest is entered at five times its size. At ten, some are refused outright."""
    harvests = _times(inputs.harvests, "harvest", lambda h: 5 if h.hunt == "autumn" else 1)
    return replace(inputs, harvests=harvests)


def scaled_harvests(inputs, factor):
    """Every harvest is entered at this multiple of its size."""
    return replace(inputs, harvests=_times(inputs.harvests, "harvest", lambda h: factor))


def with_fixed_coverage(inputs, coverage):
    """The objective's survey as an index that is known to count this share of the birds."""
    slug = inputs.objective.survey
    surveys = tuple(replace(s, coverage="index") if s.slug == slug else s for s in inputs.surveys)
    return replace(inputs, surveys=surveys, priors={f"coverage:{slug}": Prior(coverage, coverage)})


def understated_coverage(inputs):
    """The survey is held to count 15% of the birds, though it counts from 35% to all of them."""
    return with_fixed_coverage(inputs, 0.15)


def wrong_prior(inputs):
    """Natural mortality of adults is believed to be about three times what it is."""
    return replace(inputs, priors={"adult_natural_mortality": Prior(0.25, 0.35)})


def trusted_counts(inputs):
    """The counts are believed to be good to 1%, which is far better than they are."""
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
