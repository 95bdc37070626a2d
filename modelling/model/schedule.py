"""Which hunts were open in each season, and under which regulation."""

from modelling.inputs import DEFAULT_PAST_REGULATION, Effort, Hunt, Inputs, Regulation
from modelling.model.observations import Observations

_NEVER = 10_000
_EMPTY_SEASONS = 2  # after which a hunt has stopped


class HuntSchedule:
    """When each hunt opened and stopped, and its effort in each season.

    A hunt is established from its opening until it stops. One that has only ever reported a harvest
    of nothing has not opened.
    """

    def __init__(self, inputs: Inputs, data: Observations) -> None:
        self._idle = data.idle
        by_slug = {regulation.slug: regulation for regulation in inputs.regulations}
        self._recorded = {season: by_slug[slug] for season, slug in inputs.past_regulations.items()}
        self._opening: dict[str, int] = {}
        self.stopped: dict[str, int] = {}
        """The first of the empty seasons with which a hunt's reports end."""
        for hunt in inputs.hunts:
            declared = hunt.first_season or (_NEVER if hunt.proposed else -_NEVER)
            taken = [
                o.season
                for o in data.of("harvest", hunt.slug)
                if o.value > 0 and not self.closed(hunt, o.season)
            ]
            self._opening[hunt.slug] = opening = min([declared, *taken])
            since = max(taken, default=opening - 1)
            empty = [
                season
                for slug, season in data.idle
                if slug == hunt.slug and season > since and not self.closed(hunt, season)
            ]
            if len(empty) >= _EMPTY_SEASONS and taken:
                self.stopped[hunt.slug] = min(empty)
            elif len(empty) >= _EMPTY_SEASONS:
                self._opening[hunt.slug] = _NEVER

    def opening(self, hunt: Hunt) -> int:
        return self._opening[hunt.slug]

    def established(self, hunt: Hunt, season: int) -> bool:
        return self.opening(hunt) <= season < self.stopped.get(hunt.slug, _NEVER)

    def regulation(self, season: int) -> Regulation:
        return self._recorded.get(season, DEFAULT_PAST_REGULATION)

    def closed(self, hunt: Hunt, season: int) -> bool:
        """Return whether that season's regulation closed the hunt."""
        return self.regulation(season).closes(hunt)

    def effort(
        self, hunt: Hunt, season: int, regulation: Regulation | None = None
    ) -> tuple[str, Effort]:
        """Return the key of a hunt's effort parameter, and the effort: past, or under `regulation`.

        Before its first season, or once it has stopped, only a regulation that names it opens it.
        """
        if regulation is None:
            regulation = self.regulation(season)
            if (hunt.slug, season) in self._idle:
                return "", Effort(0.0)
        too_early = season < min(hunt.first_season or -_NEVER, self.opening(hunt))
        shut = too_early or season >= self.stopped.get(hunt.slug, _NEVER)
        if shut and hunt.slug not in regulation.by_hunt:
            return "", Effort(0.0)
        effort = regulation.effort(hunt, established=self.established(hunt, season))
        return effect_key(regulation, hunt), effort

    def is_open(self, hunt: Hunt, season: int, regulation: Regulation | None = None) -> bool:
        return self.effort(hunt, season, regulation)[1].multiple > 0


def effect_key(regulation: Regulation, hunt: Hunt) -> str:
    return f"effect:{hunt.slug}:{regulation.slug}"
