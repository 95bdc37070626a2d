"""The surveys, hunts and other things that a population's data may refer to, and their names."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from goosemgmt.monitoring.tables import (
    AGES,
    COUNTS,
    QUANTITIES,
    RATES,
    TABLES,
    DataTable,
    SourceKind,
    Text,
)
from goosemgmt.monitoring.values import Key, Series
from goosemgmt.populations.defaults import regulation_name
from goosemgmt.populations.models import Hunt, Population, Survey
from goosemgmt.populations.years import season_label


@dataclass(frozen=True)
class Source:
    """A survey, a hunt or a covariate: something that reports data."""

    slug: str
    name: str
    agency: str
    timing: str
    year_offset: int
    """Added to a season, it gives the year by which this source names that season."""
    is_hunt: bool = False
    regions: list[str] = field(default_factory=list)
    method_changes: list[int] = field(default_factory=list)
    first_season: int | None = None
    proposed: bool = False
    drives: str = ""
    """What a covariate affects. Only a covariate has this, a `hunt` and a `unit`."""
    hunt: str = ""
    unit: str = ""

    @property
    def kind(self) -> SourceKind:
        return "covariate" if self.drives else "hunt" if self.is_hunt else "survey"

    @cached_property
    def _region_set(self) -> set[str]:
        return set()

    def has_region(self, name: str) -> bool:
        """Look a region up in constant time, even while a file's are being added to `regions`."""
        self._region_set.update(self.regions[len(self._region_set) :])
        return name in self._region_set


def covariate_source(covariate: Any, agency: str, sources: Iterable[Source]) -> Source:
    """Return the `Source` of a covariate, given as a model instance or a section of a set-up.

    A covariate that drives a single hunt names its years as that hunt does.
    """
    offset = next((s.year_offset for s in sources if s.slug == covariate.hunt), 0)
    timing = "autumn" if covariate.drives == "kill" else "breeding"
    own = {name: getattr(covariate, name) for name in ("drives", "hunt", "unit")}
    return Source(covariate.slug, covariate.name or covariate.slug, agency, timing, offset, **own)


@dataclass(frozen=True)
class Catalogue:
    """One population's sources, regulations and banding sites, free of the database."""

    sources: dict[str, Source]
    """The surveys, hunts and covariates, by slug."""
    regulations: dict[str, str]
    """The regulations' names as stored, by slug."""
    sites: list[str] = field(default_factory=list)

    @property
    def regulation_names(self) -> dict[str, str]:
        """The regulations' names in the reader's language, by slug."""
        return {slug: regulation_name(slug, name) for slug, name in self.regulations.items()}

    def choices(self, table: DataTable) -> dict[str, str]:
        """Return what the table's source column can hold: names, by slug."""
        if table is RATES:
            return {quantity: str(name) for quantity, name in QUANTITIES.items()}
        return {slug: s.name for slug, s in self.sources.items() if s.kind in table.source_kinds}

    def source(self, series: Series) -> Source | None:
        return None if series.table == RATES.name else self.sources.get(series.source)

    def agency(self, series: Series) -> str | None:
        """Return the agency that reports a series, or None if only analysts can enter it."""
        return source.agency if (source := self.source(series)) else None

    def unit(self, series: Series) -> Text:
        source = self.source(series)
        return source.unit if source and source.drives else TABLES[series.table].unit

    def year(self, key: Key) -> int:
        """Return the calendar year by which the datum's source names its season."""
        return key.season + (source.year_offset if (source := self.source(key.series)) else 0)

    def when(self, key: Key) -> str:
        """Return `year` as text; or a label such as 2018-19, for what spans two years."""
        source = self.source(key.series)
        if source and source.timing != "winter":
            return str(self.year(key))
        return season_label(key.season)

    def title(self, series: Series) -> str:
        """Return the name of a series, such as "Harvest: Canada, adults"."""
        table, source = TABLES[series.table], self.source(series)
        details = [series.part, str(AGES[series.age]) if series.age not in ("", "all") else ""]
        if table is not RATES:
            details.insert(0, source.name if source else series.source)
        if series.banded:
            details.append(_("banded in %(year)s") % {"year": series.banded})
        kind = QUANTITIES[series.source] if table is RATES else table.noun
        if not any(details):
            return str(kind)
        return _("%(kind)s: %(source)s") % {
            "kind": kind,
            "source": ", ".join(filter(None, details)),
        }

    def datum_title(self, key: Key) -> str:
        """Return the name of a datum: that of its series, and its year."""
        return f"{self.title(key.series)}, {self.when(key)}"

    def lacks(self, series: Series) -> bool:
        """Whether the series names a source or a region that the set-up does not have."""
        table = TABLES[series.table]
        if not table.source_kinds:
            return table is RATES and series.source not in QUANTITIES
        source = self.sources.get(series.source)
        if source is None or source.kind not in table.source_kinds:
            return True
        return table is COUNTS and bool(series.part) and not source.has_region(series.part)


def catalogue_of(population: Population) -> Catalogue:
    """Return the catalogue of a stored population."""

    def source(row: Survey | Hunt, **more: Any) -> Source:
        name = row.name or row.slug
        return Source(row.slug, name, row.agency.name, row.timing, row.year_offset, **more)

    sources = [
        source(survey, regions=survey.regions, method_changes=survey.method_changes)
        for survey in population.surveys.select_related("agency")
    ] + [
        source(hunt, is_hunt=True, first_season=hunt.first_season, proposed=hunt.proposed)
        for hunt in population.hunts.select_related("agency")
    ]
    sources += [
        covariate_source(covariate, covariate.agency.name, sources)
        for covariate in population.covariates.select_related("agency")
    ]
    sited = population.data.known().exclude(table=COUNTS.name).exclude(part="")
    return Catalogue(
        {source.slug: source for source in sources},
        {r.slug: r.name or r.slug for r in population.regulations.all()},
        sorted(sited.values_list("part", flat=True).distinct()),
    )
