"""Life-history presets: the age structure of a kind of goose, and its priors with their sources.

A source that starts with "Assumed" marks a judgement of ours. Elsewhere the centre is published
and the width is ours, unless the source gives limits.
"""

from dataclasses import dataclass

from modelling.inputs import Prior


@dataclass(frozen=True)
class LifeHistory:
    """The age classes of one kind of goose, and its default priors."""

    breeding: tuple[float, ...]
    """Share of birds that breed at age 1, 2, ...; the last class holds all older birds."""
    fertility: tuple[float, ...]
    """Young per bird of each age, relative to the last class."""
    most_young: float
    """Young per full-aged adult if every egg fledged: a ceiling that no year can pass."""
    priors: dict[str, Prior]
    """Priors by `parameter`, or by `parameter:timing` where a hunt's timing matters."""
    yearling_survival: float = 1.0
    """Natural survival in the year from the second autumn flight, over that of older birds."""


_SHARED = {
    "fledgling_survival": Prior(0.55, 0.88, "Francis 2000: a quarter die before the hunts"),
    "kill_rate": Prior(0.005, 0.2, "Cooke et al. 2000: 0.03-0.05 in all hunts in 1994; widened"),
    "kill_rate:spring": Prior(0.006, 0.06, "Assumed: about half of an autumn and winter kill"),
    "vulnerability:spring": Prior(0.7, 2.4, "Francis 2000: from 1 to 3, and likely near 1"),
    "retrieval": Prior(0.7, 0.87, "Rockwell et al. 1997, Cooke et al. 2000: 0.8"),
    "reporting": Prior(0.27, 0.5, "Cooke et al. 2000: 0.38, before toll-free bands in 1995"),
    "satiation": Prior(0.08, 0.85, "Assumed: Koons and colleagues find it, of no stated size"),
    "additivity": Prior(0.7, 0.99, "Gauthier & Lebreton 2004: additive in adults, or nearly"),
    "density_dependence": Prior(0.1, 1.5, "Assumed: twice the geese raise 5 to 55% fewer young"),
    "covariate": Prior(0.5, 2.0, "Assumed: a covariate may halve or double it, or do nothing"),
    "mate_loss": Prior(0.05, 0.65, "Francis 2000: unmeasured, and probably at most a half"),
    "coverage": Prior(0.125, 2.0, "Cooke et al. 2000: an index may miss over half; widened"),
    "method_step": Prior(0.5, 2.0, "Assumed: a new method may halve or double a count"),
    "productivity_drift": Prior(0.014, 0.16, "Assumed: slow beside the yearly deviation"),
    "mortality_sd": Prior(0.1, 0.6, "Assumed: adult survival moves 1 to 5 points in a year"),
    "kill_sd": Prior(0.08, 0.7, "Assumed: covers the yearly swings in Gauvin & Reed 1987"),
    "hunting_sd": Prior(0.05, 0.5, "Assumed: weather moves all of a season's hunts together"),
    "kill_drift": Prior(0.03, 0.25, "Assumed: Cooke et al. 2000 show a fall of 7% a year"),
    "count_error": Prior(0.025, 0.3, "Gauthier & Lebreton 2004: a CV of 0.1 to 0.2; widened"),
    "age_ratio_error": Prior(0.08, 0.6, "Assumed: covers paired surveys in Gauvin & Reed 1987"),
    "harvest_error": Prior(0.04, 0.4, "Assumed: a hunter survey is good to about 13%"),
    "survival_error": Prior(0.005, 0.08, "Assumed: a colony differs a little from the whole"),
    "rate_error": Prior(0.05, 0.5, "Assumed: Cooke et al. 2000 show colonies a quarter apart"),
}

# 1.9 young is half a clutch of 4.4 in the 85% that breed (Rockwell et al. 1997, Table 2).
LIFE_HISTORIES = {
    # Breeding starts at 2 and is complete at 4 (Gauthier & Lebreton 2004). That paper prints no
    # rates by age, so the shares are those of the Lesser Snow Goose in Francis 2000.
    "greater-snow-goose": LifeHistory(
        breeding=(0.0, 0.39, 0.78, 0.9),
        fertility=(0.0, 0.35, 0.8, 1.0),
        most_young=1.9,
        priors=_SHARED
        | {
            "adult_natural_mortality": Prior(0.05, 0.18, "Gauvin & Reed 1987: 0.105"),
            "young_natural_mortality": Prior(0.08, 0.45, "Gauvin & Reed 1987, Francis 2000"),
            "productivity": Prior(0.25, 0.9, "Gauvin & Reed 1987: about 26% young in autumn"),
            "productivity_sd": Prior(0.47, 1.5, "Gauvin & Reed 1987: from 0 to 47% young"),
            "vulnerability": Prior(1.2, 7.5, "Francis 2000: 2 to 3; later in the season, less"),
            "vulnerability:autumn": Prior(2.0, 12.0, "Gauthier & Lebreton 2004: 0.30 over 0.06"),
        },
    ),
    # Breeding propensity and fledglings per female, from Table 2 of Rockwell et al. 1997.
    "lesser-snow-goose": LifeHistory(
        breeding=(0.0, 0.35, 0.77, 0.83, 0.85),
        fertility=(0.0, 0.33, 0.84, 0.94, 1.0),
        most_young=1.9,
        yearling_survival=0.95,  # Francis 2000
        priors=_SHARED
        | {
            "adult_natural_mortality": Prior(0.04, 0.14, "Francis 2000: 0.08, from 0.04 to 0.14"),
            "young_natural_mortality": Prior(0.12, 0.45, "Francis 2000: 0.25, from 0.1 to 0.4"),
            "productivity": Prior(0.28, 0.95, "Cooke et al. 2000: 27% young in autumn"),
            "productivity_sd": Prior(0.27, 1.2, "Assumed: Francis 2000 reports extreme variation"),
            "vulnerability": Prior(1.3, 4.0, "Francis 2000: 2 to 3 in autumn, less later"),
        },
    ),
    "generic-goose": LifeHistory(
        breeding=(0.0, 0.39, 0.78, 0.9),
        fertility=(0.0, 0.35, 0.8, 1.0),
        most_young=3.0,  # assumed: room for clutches of six
        priors=_SHARED
        | {
            "adult_natural_mortality": Prior(0.04, 0.24, "Assumed: both Snow Geese, widened"),
            "young_natural_mortality": Prior(0.08, 0.55, "Assumed: both Snow Geese, widened"),
            "productivity": Prior(0.15, 1.1, "Assumed: both Snow Geese, widened"),
            "productivity_sd": Prior(0.2, 1.5, "Assumed: both Snow Geese, widened"),
            "vulnerability": Prior(1.0, 7.0, "Assumed: both Snow Geese, widened"),
        },
    ),
}


def prior_in_force(
    life_history: str, own: dict[str, Prior], name: str, subject: str, timing: str
) -> Prior:
    """Return the most specific of the analyst's `own` priors, or else the preset's.

    `timing` is that of the hunt that `subject` names, if it names one.
    """
    preset = LIFE_HISTORIES[life_history].priors
    return (
        own.get(f"{name}:{subject}")
        or own.get(name)
        or preset.get(f"{name}:{timing}")
        or preset[name]
    )
