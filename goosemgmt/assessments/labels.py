"""The names that things had when an assessment was made, and the remarks on its data."""

from dataclasses import dataclass, replace

from django.db.models import Q
from django.utils.translation import gettext as _

from goosemgmt.banding.records.band_data import load_band_data
from goosemgmt.banding.records.text import band_warnings
from goosemgmt.monitoring import catalogue
from goosemgmt.monitoring.services import known_entries
from goosemgmt.monitoring.setups.document import banding_settings_of
from goosemgmt.monitoring.values import PROVISIONAL, Key, Series
from goosemgmt.populations.defaults import regulation_name
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import season_label


@dataclass(frozen=True)
class SourceLabel:
    """The name, agency and dating of a survey, a hunt or a covariate."""

    name: str
    agency: str
    timing: str
    year_offset: int
    unit: str = ""
    """Only a covariate has one."""


@dataclass(frozen=True)
class Remark:
    """A datum left out of the fit for the reason `left_out`; or, if that is empty, provisional."""

    table: str
    source: str
    part: str
    age: str
    banded: int
    season: int
    value: float | str
    left_out: str

    @property
    def key(self) -> Key:
        return Key(Series(self.table, self.source, self.part, self.age, self.banded), self.season)


@dataclass(frozen=True)
class Labels:
    """What is needed to show an assessment, stored with it so that later edits cannot alter it."""

    slug: str
    name: str
    description: str
    historical: bool
    illustrative_objective: bool
    sources: dict[str, SourceLabel]
    """Surveys, hunts and covariates, by slug."""
    regulations: dict[str, str]
    """Names by slug, as stored. Show `regulation_names`, which translates the default ones."""
    regulation_notes: dict[str, str]
    remarks: list[Remark]
    last_change: int | None
    """The number, in the population's history, of the last change that the assessment saw."""
    bands_in_doubt: bool
    """Whether the selection of the band records in the advice carried warnings."""

    def catalogue(self) -> catalogue.Catalogue:
        sources = {slug: catalogue.Source(slug, **vars(s)) for slug, s in self.sources.items()}
        return catalogue.Catalogue(sources, self.regulations)

    @property
    def regulation_names(self) -> dict[str, str]:
        return {slug: regulation_name(slug, name) for slug, name in self.regulations.items()}

    def source(self, slug: str) -> str:
        """Return the name of a survey, hunt or covariate; or of a hunt that the model assumed."""
        if slug in self.sources:
            return self.sources[slug].name
        return (
            _("Spring hunt (not set up)")
            if slug.startswith("spring")
            else _("Autumn hunt (not set up)")
        )

    def agency(self, slug: str) -> str:
        return self.sources[slug].agency if slug in self.sources else ""

    def with_sources_of(self, earlier: "Labels") -> "Labels":
        """Return these labels with the sources of `earlier` too, to name those since removed."""
        return replace(self, sources=earlier.sources | self.sources)

    def year(self, slug: str, season: int) -> int:
        """Return the year that a survey's or a hunt's own tables give to this season."""
        return season + (self.sources[slug].year_offset if slug in self.sources else 0)

    def when(self, slug: str, season: int) -> str:
        """Return `year` as text; but a winter, which either year could name, is given both."""
        if slug in self.sources and self.sources[slug].timing == "winter":
            return season_label(season)
        return str(self.year(slug, season))


def build_labels(population: Population) -> Labels:
    """Return the population's labels as they stand."""
    sources = catalogue.catalogue_of(population).sources.values()
    remarked = known_entries(population, Q(status=PROVISIONAL) | ~Q(left_out=""))
    regulations = population.regulations.all()
    return Labels(
        slug=population.slug,
        name=population.name,
        description=population.description,
        historical=population.historical,
        illustrative_objective=population.objective.illustrative,
        sources={
            s.slug: SourceLabel(s.name, s.agency, s.timing, s.year_offset, s.unit) for s in sources
        },
        regulations={r.slug: r.name or r.slug for r in regulations},
        regulation_notes={r.slug: r.description for r in regulations},
        remarks=[Remark(*k.series, k.season, e.value, e.left_out) for k, e in remarked.items()],
        last_change=population.edits.values_list("pk", flat=True).first(),
        bands_in_doubt=banding_settings_of(population).in_advice
        and any(band_warnings(load_band_data(population))),
    )
