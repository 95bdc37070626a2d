"""The names that things had when an assessment was made, kept with it."""

from dataclasses import dataclass

from django.utils.translation import gettext as _

from goosemgmt.populations.models import Hunt, Population, Survey
from goosemgmt.populations.years import season_label


@dataclass(frozen=True)
class Source:
    name: str
    agency: str
    timing: str
    year_offset: int


@dataclass(frozen=True)
class Labels:
    slug: str
    name: str
    description: str
    historical: bool
    illustrative_objective: bool
    sources: dict[str, Source]
    """Surveys and hunts, by slug."""
    regulations: dict[str, str]
    regulation_notes: dict[str, str]

    def source(self, slug: str) -> str:
        if slug in self.sources:
            return self.sources[slug].name
        return (
            _("Spring hunt (not set up)")
            if slug.startswith("spring")
            else _("Autumn hunt (not set up)")
        )

    def year(self, slug: str, season: int) -> int:
        """The bare year that a survey's or a hunt's own tables give to this season."""
        return season + (self.sources[slug].year_offset if slug in self.sources else 0)

    def when(self, slug: str, season: int) -> str:
        """As `year`, but a winter, which either year could name, is given both."""
        if slug in self.sources and self.sources[slug].timing == "winter":
            return season_label(season)
        return str(self.year(slug, season))


def labels_of(population: Population) -> Labels:
    sources: list[Survey | Hunt] = [*population.surveys.all(), *population.hunts.all()]
    regulations = population.regulations.all()
    return Labels(
        slug=population.slug,
        name=population.name,
        description=population.description,
        historical=population.historical,
        illustrative_objective=population.objective.illustrative,
        sources={
            s.slug: Source(s.name or s.slug, s.agency, s.timing, s.year_offset) for s in sources
        },
        regulations={r.slug: r.name or r.slug for r in regulations},
        regulation_notes={r.slug: r.description for r in regulations},
    )
