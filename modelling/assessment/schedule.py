"""Which hunts were open in each season, and under which regulation."""

from modelling.assessment.observations import Observations
from modelling.inputs import USUAL, Effort, Hunt, Inputs, Regulation

_NEVER = 10_000


class Schedule:
    def __init__(self, inputs: Inputs, data: Observations) -> None:
        self._idle = data.idle
        self._harvested = {(o.subject, o.season) for o in data.of("harvest") if o.value > 0}
        by_slug = {regulation.slug: regulation for regulation in inputs.regulations}
        self._recorded = {season: by_slug[slug] for season, slug in inputs.past_regulations.items()}
        self._opening = {}
        for hunt in inputs.hunts:
            declared = hunt.first_season or (_NEVER if hunt.proposed else -_NEVER)
            reported = [season for slug, season in self._harvested if slug == hunt.slug]
            self._opening[hunt.slug] = min([declared, *reported])

    def opening(self, hunt: Hunt) -> int:
        return self._opening[hunt.slug]

    def established(self, hunt: Hunt, season: int) -> bool:
        return season >= self.opening(hunt)

    def regulation(self, season: int) -> Regulation:
        return self._recorded.get(season, USUAL)

    def contradicted(self, hunt: Hunt, season: int) -> bool:
        """Whether the hunt reported a harvest in a season that its regulation closed."""
        effort = self.regulation(season).effort(hunt, established=True)
        return effort.multiple == 0 and (hunt.slug, season) in self._harvested

    def effort(
        self, hunt: Hunt, season: int, regulation: Regulation | None = None
    ) -> tuple[str, Effort]:
        """A hunt's effort and the name of its parameter: as it was, or under a candidate."""
        if regulation is None:
            regulation = USUAL if self.contradicted(hunt, season) else self.regulation(season)
            if (hunt.slug, season) in self._idle:
                return "", Effort(0.0)
        effort = regulation.effort(hunt, established=self.established(hunt, season))
        return effect_key(regulation, hunt), effort

    def was_open(self, hunt: Hunt, season: int) -> bool:
        return self.effort(hunt, season)[1].multiple > 0


def effect_key(regulation: Regulation, hunt: Hunt) -> str:
    return f"effect:{hunt.slug}:{regulation.slug}"
