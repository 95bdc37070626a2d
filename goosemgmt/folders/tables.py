"""The CSV tables of a population folder: for each, its columns, and a row read and written."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, get_args

from django.db.models import Model, Q, QuerySet

from goosemgmt.folders.delimited import Row, plain
from goosemgmt.folders.setup_file import FILE, HuntSection, RegulationSection, SurveySection
from goosemgmt.monitoring.models import AgeRatio, Banding, Count, Harvest, Rate, Recovery
from goosemgmt.populations.models import PastRegulation, Population
from modelling.inputs import Quantity

_AGES = {"adult": "adult", "young": "young"}
_WHOLE = {"total", "all", "totals", "grand_total"}


@dataclass(frozen=True)
class Names:
    """What the rows of one folder may refer to."""

    surveys: dict[str, SurveySection]
    hunts: dict[str, HuntSection]
    regulations: list[RegulationSection]
    spellings: dict[str, str]

    def spelled(self, name: str) -> str:
        """A region or a site as it was first written, so that letter case cannot make two of it."""
        return self.spellings.setdefault(plain(name), name)


@dataclass(frozen=True)
class Datum:
    """A row as the fields of its model, with a survey, hunt or regulation given by its slug."""

    row: Row
    key: dict[str, Any]
    values: dict[str, Any]
    """The datum itself comes first. None there means that it is unknown."""

    @property
    def value(self) -> Any:
        return next(iter(self.values.values()))


@dataclass(frozen=True)
class Table:
    file: str
    model: type[Model]
    required: tuple[str, ...]
    optional: tuple[str, ...]
    read: Callable[[Row, Names], Datum]
    write: Callable[[Any], list[Any]]
    """A stored row's cells, in the order of the columns."""
    owners: tuple[str, ...] = ("population",)

    def stored(self, population: Population) -> QuerySet[Any]:
        owned = Q(*((owner, population) for owner in self.owners), _connector=Q.OR)
        related = [field.name for field in self.model._meta.fields if field.is_relation]
        return self.model._default_manager.filter(owned).select_related(*related)


def _source_and_season(row: Row, column: str, sources: dict[str, Any]) -> tuple[str, int]:
    source = row.choice(column, sources)
    season = row.season("year", source.year_offset if source else 0)
    written_as_season = not row.cells["year"].replace(".", "").replace(",", "").isdecimal()
    if (
        isinstance(source, SurveySection)
        and source.timing == "spring"
        and season
        and written_as_season
    ):
        row.warn(
            f"a season opens with its spring survey, so this is read as the spring of {season}"
        )
    return source.slug if source else "", season


def _read_count(row: Row, names: Names) -> Datum:
    survey, season = _source_and_season(row, "survey", names.surveys)
    region = row.text("region")
    region = "" if plain(region) in _WHOLE else names.spelled(region)
    key = {"survey": survey, "season": season, "region": region}
    return Datum(row, key, {"count": row.birds("count"), "se": row.birds("se")})


def _read_age_ratio(row: Row, names: Names) -> Datum:
    source, season = _source_and_season(row, "source", {**names.surveys, **names.hunts})
    is_hunt = source in names.hunts
    key = {
        "survey": None if is_hunt else source,
        "hunt": source if is_hunt else None,
        "season": season,
    }
    percent, size = row.percent("percent_young"), row.whole_birds("sample_size")
    if size == 0 and percent is not None:
        row.fault("sample_size", "a sample has at least one bird; leave it empty if it is unknown")
    return Datum(row, key, {"percent_young": percent, "sample_size": size})


def _read_harvest(row: Row, names: Names) -> Datum:
    hunt, season = _source_and_season(row, "hunt", names.hunts)
    age = row.choice("age", _AGES | {"all": "all", "total": "all"}, default="all")
    key = {"hunt": hunt, "season": season, "age": age}
    return Datum(row, key, {"harvest": row.birds("harvest"), "se": row.birds("se")})


def _read_rate(row: Row, names: Names) -> Datum:
    quantity = row.choice("quantity", {name: name for name in get_args(Quantity)})
    season = row.season("year")
    last = row.season("last_year") if row.has("last_year") else season
    if 0 < last < season:
        row.fault("last_year", f"{last} is before the year {season}")
    key = {"quantity": quantity, "site": names.spelled(row.text("site")), "season": season}
    estimate = row.fraction("estimate")
    if quantity == "reporting_rate" and estimate == 0:
        row.fault("estimate", "a reporting rate must be above 0")
    return Datum(row, key, {"estimate": estimate, "se": row.fraction("se"), "last_season": last})


def _cohort(row: Row, names: Names, year: str) -> dict[str, Any]:
    site = names.spelled(row.text("site", required=True))
    return {"site": site, "season": row.season(year), "age": row.choice("age", _AGES)}


def _read_banding(row: Row, names: Names) -> Datum:
    return Datum(row, _cohort(row, names, "year"), {"banded": row.whole_birds("banded")})


def _read_recovery(row: Row, names: Names) -> Datum:
    cohort, season = _cohort(row, names, "banded_year"), row.season("year")
    if 0 < season < cohort["season"]:
        row.fault("year", f"{season} is before these birds were banded, in {cohort['season']}")
    key = {"banding": tuple(cohort.values()), "seasons_later": season - cohort["season"]}
    return Datum(row, key, {"recovered": row.whole_birds("recovered")})


def _read_past_regulation(row: Row, names: Names) -> Datum:
    by_name = {plain(r.name): r.slug for r in names.regulations if r.name}
    by_slug = {r.slug: r.slug for r in names.regulations}
    regulation = None
    if row.has("regulation"):
        regulation = by_name.get(plain(row.cells["regulation"])) or row.choice(
            "regulation", by_slug
        )
    return Datum(row, {"season": row.season("year")}, {"regulation": regulation})


COUNTS = Table(
    "counts.csv",
    Count,
    ("survey", "year", "count"),
    ("se", "region"),
    _read_count,
    lambda c: [c.survey.slug, c.season + c.survey.year_offset, c.count, c.se, c.region],
    owners=("survey__population",),
)
AGE_RATIOS = Table(
    "age_ratios.csv",
    AgeRatio,
    ("source", "year", "percent_young"),
    ("sample_size",),
    _read_age_ratio,
    lambda r: [r.source.slug, r.season + r.source.year_offset, r.percent_young, r.sample_size],
    owners=("survey__population", "hunt__population"),
)
HARVEST = Table(
    "harvest.csv",
    Harvest,
    ("hunt", "year", "harvest"),
    ("se", "age"),
    _read_harvest,
    lambda h: [h.hunt.slug, h.season + h.hunt.year_offset, h.harvest, h.se, h.age],
    owners=("hunt__population",),
)
RATES = Table(
    "rates.csv",
    Rate,
    ("quantity", "year", "estimate"),
    ("se", "last_year", "site"),
    _read_rate,
    lambda r: [r.quantity, r.season, r.estimate, r.se, r.last_season, r.site],
)
BANDINGS = Table(
    "bandings.csv",
    Banding,
    ("site", "year", "age", "banded"),
    (),
    _read_banding,
    lambda b: [b.site, b.season, b.age, b.banded],
)
RECOVERIES = Table(
    "recoveries.csv",
    Recovery,
    ("site", "banded_year", "age", "year", "recovered"),
    (),
    _read_recovery,
    lambda r: [r.banding.site, r.banding.season, r.banding.age, r.season, r.recovered],
    owners=("banding__population",),
)
PAST_REGULATIONS = Table(
    "regulations.csv",
    PastRegulation,
    ("year", "regulation"),
    (),
    _read_past_regulation,
    lambda p: [p.season, p.regulation.slug],
)

TABLES = (COUNTS, AGE_RATIOS, HARVEST, RATES, BANDINGS, RECOVERIES, PAST_REGULATIONS)
"""Each comes after any table that it refers to."""

FILES = (FILE, *(table.file for table in TABLES))
