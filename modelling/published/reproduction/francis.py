"""The printed figures of Francis 2000, recomputed."""

from collections.abc import Iterator
from dataclasses import replace

from modelling.published.francis import ONLY_ADULTS, ONLY_YOUNG, Seasons, spring_allowance
from modelling.published.reproduction.figure import Figure, Paper

figure = Paper("Francis 2000")

_FERTILITY = (
    "The paper prints no fertilities; ours are from Rockwell et al. 1997. Allowing for a quarter"
    " more or fewer young gives the tolerance."
)
_UNEXPLAINED = "His stated assumptions do not quite give it, and his program is not published."


def _impact(name: str, printed: str, seasons: Seasons) -> Figure:
    def with_young(multiple: float) -> float:
        young = tuple(multiple * n for n in seasons.young_per_bird)
        return float(replace(seasons, young_per_bird=young).spring_impact())

    impact = float(seasons.spring_impact())
    spread = round(max(abs(with_young(multiple) - impact) for multiple in (0.75, 1.25)), 3)
    found = figure(f"Spring impact: {name}", printed, impact, _FERTILITY * (spread > 0.01), spread)
    return found if found.agrees else replace(found, note=f"{_UNEXPLAINED} {found.note}".strip())


def figures() -> Iterator[Figure]:
    for mortality, printed in ((0.04, "1.04"), (0.08, "1.067"), (0.14, "1.12")):
        seasons = Seasons(ONLY_ADULTS, ONLY_ADULTS, adult_mortality=mortality)
        yield _impact(f"adults only, natural mortality {mortality}", printed, seasons)
    for mortality, printed in ((0.1, "1.07"), (0.25, "1.21"), (0.4, "1.40")):
        seasons = Seasons(ONLY_YOUNG, ONLY_YOUNG, young_mortality=mortality)
        yield _impact(f"young only, natural mortality {mortality}", printed, seasons)
    cases = {
        0.0: ("1.09", "1.22", "1.32"),
        1.0: ("1.26", "1.41", "1.52"),
        0.5: ("", "1.32", "1.42"),
    }
    for mate_loss, row in cases.items():
        for times, printed in enumerate(row, 1):
            if printed:
                name = f"young {times} times as vulnerable in autumn, mate loss {mate_loss:g}"
                yield _impact(name, printed, Seasons(times, 1.0, mate_loss))
    yield _impact("spring young against autumn adults", "0.6", Seasons(ONLY_ADULTS, ONLY_YOUNG))
    yield _impact("spring adults against autumn young", "2.3", Seasons(ONLY_YOUNG, ONLY_ADULTS))
    for autumn, printed in ((25_000, "20000"), (0, "40000")):
        name = f"Spring birds left of 50,000 at impact 1.25, after {autumn:,} in autumn"
        yield figure(name, printed, spring_allowance(50_000, autumn, 1.25))
