"""Refusing data that no population of geese could give, whatever the model makes of them."""

from collections import defaultdict
from itertools import pairwise, takewhile
from statistics import fmean, median

from modelling.model.age_ratios import MIN_RATIOS, max_young_by_prior
from modelling.model.observations import Observation
from modelling.model.population import Model
from modelling.model.priors import chosen_prior
from modelling.notices import NoAdvice

_MAX_RISE, _MAX_GROWTH = 20.0, 1.5  # from one count to the next; and for each year between them
_MAX_STEP, _RECENT = 2.0, 5  # a lasting rise; and the last so many counts, in which it matters most
_UNCOUNTED = {"all": 1.0, "adults": 1.3, "breeders": 2.0}  # birds per bird of the kind counted
_MARGIN = 1.5  # for the errors of counts, harvests and age ratios together
_MIN_SEASONS = 3


def refuse_impossible(model: Model) -> None:
    """Raise `NoAdvice` if two figures in the data cannot both be true, and name them."""
    for survey in model.inputs.surveys:
        _check_rises(model.data.of("count", survey.slug), survey.method_changes)
    _check_harvests(model)


def _check_rises(counts: list[Observation], method_changes: tuple[int, ...]) -> None:
    """Refuse an impossible rise, and name the shorter of the runs of counts before and after it."""
    for place, (low, high) in enumerate(pairwise(counts), 1):
        growth = _MAX_GROWTH ** (high.season - low.season - 1)
        leap = high.value > _MAX_RISE * growth * low.value
        step = _lasting_step(counts, place) > growth
        new_method = any(low.season < change <= high.season for change in method_changes)
        if (leap or step) and not new_method:
            lows, highs = _runs_beside(counts, place)
            named, beside = (lows, high) if len(lows) <= len(highs) else (highs, low)
            raise NoAdvice(
                "impossible_counts",
                survey=low.subject,
                seasons=[count.season for count in named],
                counts=[round(count.value) for count in named],
                season=beside.season,
                count=beside.value,
            )


def _lasting_step(counts: list[Observation], place: int) -> float:
    """Return the rise from the two counts before `place` to the next two, over what noise allows.

    It is 0 unless the rise is recent, since an old one has little to do with the quota.
    """
    if not (place > 1 and len(counts) - _RECENT <= place < len(counts) - 1):
        return 0.0
    values = [count.value for count in counts]
    typical = median(max(a / b, b / a) for a, b in pairwise(values))
    rise = min(values[place : place + 2]) / max(values[place - 2 : place])
    return rise / max(_MAX_STEP, typical**5)


def _runs_beside(
    counts: list[Observation], place: int
) -> tuple[list[Observation], list[Observation]]:
    """Return the low counts that lead up to a rise, and the high ones that follow it."""
    between = (counts[place - 1].value * counts[place].value) ** 0.5
    lows = takewhile(lambda count: count.value < between, reversed(counts[:place]))
    return list(lows)[::-1], list(takewhile(lambda count: count.value > between, counts[place:]))


def _check_harvests(model: Model) -> None:
    """Refuse harvests that the population could not supply.

    No season's harvest can pass the autumn flight, and the usual harvest cannot pass the young by
    more than the counts have fallen.
    """
    survey, counts = model.survey, model.data.of("count", model.survey.slug)
    harvests: dict[int, float] = defaultdict(float)
    for o in model.data.of("harvest"):
        harvests[o.season] += o.value
    per_count = _UNCOUNTED[survey.counts]
    if survey.coverage == "index":
        per_count /= chosen_prior(model.inputs, f"coverage:{survey.slug}").low
    young = _young_per_adult(model)

    def count_near(season: int) -> Observation:
        """Return the largest of the counts around a season, since a die-off may lie between."""
        before = [c for c in counts if c.season < season][-1:]
        return max([*before, *[c for c in counts if c.season >= season][:2]], key=lambda c: c.value)

    def share(season: int) -> float:
        birds = count_near(season).value * per_count
        return harvests[season] / (birds + harvests[season] * (survey.timing == "winter") / 2)

    def refusal(code: str, season: int) -> NoAdvice:
        count = min(counts, key=lambda c: abs(c.season - season))
        return NoAdvice(
            code,
            survey=survey.slug,
            harvest_season=season,
            harvest=harvests[season],
            season=count.season,
            count=count.value,
            share=young / (1 + young),
        )

    seasons = sorted(harvests, key=share)
    if len(seasons) >= _MIN_SEASONS:
        usual = seasons[len(seasons) // 2]
        growth = [(b.value / a.value) ** (1 / (b.season - a.season)) for a, b in pairwise(counts)]
        if share(usual) > _MARGIN * (young + max(1 - median(growth), 0.0)):
            raise refusal("impossible_harvests", usual)
    if seasons and share(seasons[-1]) > _MARGIN * (1 + young):
        raise refusal("impossible_harvest", seasons[-1])


def _young_per_adult(model: Model) -> float:
    """Return young per adult in autumn: the flocks' mean, or the most that the prior allows."""
    flocks = {survey.slug for survey in model.inputs.surveys if survey.timing == "autumn"}
    shares = [o.value for o in model.data.of("age_ratio") if o.subject in flocks]
    if len(shares) < MIN_RATIOS:
        return max_young_by_prior(model.inputs)
    return fmean(shares) / max(1 - fmean(shares), 0.01)
