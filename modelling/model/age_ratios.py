"""Screening the latest age ratios against the best year that the population has had."""

from dataclasses import replace

from modelling.inputs import AgeRatio, Inputs
from modelling.model.calendar import SURVEY_PHASES, Moment
from modelling.model.counts import ScreenedCounts
from modelling.model.priors import chosen_prior
from modelling.notices import Fact, Notice, notice

MIN_RATIOS = 5
_BREEDING_SHARE = 0.75  # of the birds on 1 May, in a population that is not growing
_RECORD, _INCREDIBLE = 1.25, 2.0  # times the young per adult of the best earlier year


def max_young_by_prior(inputs: Inputs) -> float:
    """Return the most young per older bird in the autumn flight that the prior allows."""
    return _BREEDING_SHARE * chosen_prior(inputs, "productivity").high


def screen_age_ratios(
    inputs: Inputs, counts: ScreenedCounts
) -> tuple[list[AgeRatio], list[Notice]]:
    """Return the age ratios to use, and a warning for each that is capped or left out.

    A flock's ratio that no count has followed is capped at a little over the best earlier year, or
    left out if it is far over. Adults typed for young would otherwise double the flight, and the
    quota would take birds that are not there.
    """
    phases = {survey.slug: SURVEY_PHASES[survey.timing] for survey in inputs.surveys}
    kept, notices = [], []
    for ratio in inputs.age_ratios:
        if not (
            ratio.source in phases and counts.is_new(Moment(ratio.season, phases[ratio.source]))
        ):
            kept.append(ratio)
            continue
        best, share = _best_earlier(inputs, ratio), ratio.percent_young / 100
        most, incredible = (times * best / (1 + times * best) for times in (_RECORD, _INCREDIBLE))
        facts: dict[str, Fact] = {"survey": ratio.source, "season": ratio.season, "value": share}
        if share > incredible:
            notices.append(notice("incredible_age_ratio", **facts))
        elif share > most:
            notices.append(notice("high_age_ratio", share=most, **facts))
            kept.append(replace(ratio, percent_young=100 * most))
        else:
            kept.append(ratio)
    return kept, notices


def _best_earlier(inputs: Inputs, ratio: AgeRatio) -> float:
    """Return the most young per older bird so far.

    A short series may not have seen a good year, so the prior counts too.
    """
    earlier = [
        r.percent_young / max(100 - r.percent_young, 1)
        for r in inputs.age_ratios
        if r.source == ratio.source and r.season < ratio.season
    ]
    return max([*earlier, max_young_by_prior(inputs) * (len(earlier) < MIN_RATIOS)])
