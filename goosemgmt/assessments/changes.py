"""What differs between the inputs of two assessments."""

from dataclasses import dataclass, replace

from modelling import Covariate, Inputs

_SET_UP = (
    "life_history",
    "objective",
    "surveys",
    "hunts",
    "regulations",
    "past_regulations",
    "priors",
    "independent_sites",
)

_Key = tuple[str, str, int, str]
_Figures = tuple[float | None, ...]


@dataclass(frozen=True)
class Change:
    kind: str
    """A kind of datum; or "set_up", with the part of it as `subject`."""
    subject: str
    season: int | None = None
    part: str = ""
    """The region, age or site."""
    before: float | None = None
    after: float | None = None
    """Equal to `before` where only the error or the span changed."""


def changes_between(earlier: Inputs, later: Inputs) -> list[Change]:
    before, after = _data(earlier), _data(later)
    parts = [part for part in _SET_UP if getattr(earlier, part) != getattr(later, part)]
    if _declared(earlier) != _declared(later):
        parts.append("covariates")
    return [Change("set_up", part) for part in parts] + [
        Change(*key, before.get(key, (None,))[0], after.get(key, (None,))[0])
        for key in sorted(before.keys() | after.keys())
        if before.get(key) != after.get(key)
    ]


def _declared(inputs: Inputs) -> list[Covariate]:
    return [replace(covariate, values={}) for covariate in inputs.covariates]


def _data(inputs: Inputs) -> dict[_Key, _Figures]:
    data: dict[_Key, _Figures] = {}
    for c in inputs.counts:
        data["count", c.survey, c.season, c.region] = c.count, c.se
    for a in inputs.age_ratios:
        data["age_ratio", a.source, a.season, ""] = a.percent_young, a.sample_size
    for h in inputs.harvests:
        data["harvest", h.hunt, h.season, "" if h.age == "all" else h.age] = h.harvest, h.se
    for r in inputs.rates:
        data["rate", r.quantity, r.season, r.site] = r.estimate, r.se, r.end
    for covariate in inputs.covariates:
        for season, value in covariate.values.items():
            data["covariate", covariate.slug, season, ""] = (value,)
    for b in inputs.bandings:
        data["banded", b.site, b.season, b.age] = (b.banded,)
        data["recovered", b.site, b.season, b.age] = sum(b.recovered), *b.recovered
    return data
