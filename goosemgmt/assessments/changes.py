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
    """A datum that was added, revised, removed or confirmed; or a changed part of the set-up."""

    kind: str
    """A kind of datum; or "set_up", with the part of it as `subject`."""
    subject: str
    season: int | None = None
    part: str = ""
    """The region, age or site."""
    before: float | None = None
    after: float | None = None
    """Equal to `before` where only the error, the span or the confirmation changed."""
    confirmed: bool | None = None
    """True where the change is that a count was confirmed, and False where that was withdrawn."""


def changes_between(earlier: Inputs, later: Inputs) -> list[Change]:
    """Return the changes to the set-up, then those to the data, then the confirmations."""
    before, after = _figures_by_key(earlier), _figures_by_key(later)
    parts = [part for part in _SET_UP if getattr(earlier, part) != getattr(later, part)]
    if _covariate_setup(earlier) != _covariate_setup(later):
        parts.append("covariates")
    revisions = [
        Change(*key, before.get(key, (None,))[0], after.get(key, (None,))[0])
        for key in sorted(before.keys() | after.keys())
        if before.get(key) != after.get(key)
    ]
    return [Change("set_up", part) for part in parts] + revisions + _confirmations(earlier, later)


def _confirmations(earlier: Inputs, later: Inputs) -> list[Change]:
    """Return the confirmations made or withdrawn, but not one that lapsed with a revision."""
    confirmed = {(c.survey, c.season, c.region, c.count) for c in earlier.counts if c.confirmed}
    return [
        Change("count", c.survey, c.season, c.region, c.count, c.count, c.confirmed)
        for c in later.counts
        if c.confirmed != ((c.survey, c.season, c.region, c.count) in confirmed)
    ]


def _covariate_setup(inputs: Inputs) -> list[Covariate]:
    """Return the covariates' set-up, without their values."""
    return [replace(covariate, values={}) for covariate in inputs.covariates]


def _figures_by_key(inputs: Inputs) -> dict[_Key, _Figures]:
    """Return each datum's figures, its value first, by kind, subject, season and part."""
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
