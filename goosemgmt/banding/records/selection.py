"""Which of the laboratory's records count. Each that does not is charged to one rule."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from goosemgmt.banding.records import encounters as dates
from goosemgmt.banding.records.arrays import (
    BLANK,
    MICRODEGREES,
    IntArray,
    Mask,
    Records,
    concatenate_records,
    merge_code_names,
)
from goosemgmt.monitoring.setups.sections import BandingSection
from modelling.banding import History, bandings_from
from modelling.inputs import Banding

LAB_SITE = "GameBirds"
YOUNG, YEARLING, OLDER = [2, 3, 4], [5], [1, 6, 7, 8]
FEMALE, REWARD, CONTROL = 5, 3, 4
RULE_COLUMNS = {
    "species": "species",
    "ages": "age",
    "sexes": "sex",
    "statuses": "status",
    "banding_flyways": "flyway",
    "banding_regions": "region",
    "banding_months": "month",
    "markers": "marker",
    "how_obtained": "how",
    "recaptures": "how",
    "recovery_months": "met_month",
    "recovery_flyways": "met_flyway",
    "recovery_regions": "met_region",
}
"""The column to which each of the settings' lists of codes applies."""
_OF_BIRDS = list(RULE_COLUMNS)[1:7]
_AGES: tuple[Literal["young", "yearling", "adult"], ...] = ("young", "yearling", "adult")
_ROWS_TOLD = 20
_MISSED = 10  # direct recoveries due from some birds, over which none at all is no accident


class NamedRecords(NamedTuple):
    name: str
    records: Records


@dataclass(frozen=True)
class RuleTally:
    rule: str
    bandings: int
    birds: int
    encounters: int
    rows: list[tuple[str, int]] = field(default_factory=list)
    """The file and row of the first few encounters, where the rule marks a fault."""


@dataclass(frozen=True)
class Selection:
    tallies: list[RuleTally]
    """What was `stored`; what each rule dropped, in order; and what is `counted`."""
    bandings: list[Banding]
    histories: list[History]
    last_season: int | None
    controls: list[Banding]
    rewards: list[Banding]
    unapplied: list[str]
    """Rules whose column some file lacks."""
    codes: dict[str, dict[int, int]]
    """By column: how many birds, or encounters, of the chosen species have each code."""
    names: dict[str, dict[str, str]]
    unmet: dict[str, list[int]]
    """By column: codes that many counted birds have, but no encounter. Under `met_year`, years of
    banding from before the first encounter."""
    species_assumed: bool
    """Some file holds other species, and another does not say which it holds."""


class _Sieve:
    def __init__(self, sources: list[NamedRecords]) -> None:
        self.sources = [source for source in sources if source.records.kind == "encounters"]
        self.files = [source.records for source in sources]
        self.banded = concatenate_records(
            "bandings", [r for r in self.files if r.kind == "bandings"]
        )
        self.met = concatenate_records("encounters", [source.records for source in self.sources])
        self.bandings = np.ones(len(self.banded), bool)
        self.encounters = np.ones(len(self.met), bool)
        self.tallies: list[RuleTally] = []
        self.unapplied: list[str] = []
        self.tally("stored", self.bandings, self.encounters)

    def tally(self, rule: str, bandings: Mask, encounters: Mask, *, faulty: bool = False) -> None:
        places = np.flatnonzero(encounters)[: _ROWS_TOLD * faulty]
        rows = [(self.sources[self.met["file"][i]].name, int(self.met["row"][i])) for i in places]
        birds = int(np.maximum(self.banded["birds"][bandings], 0).sum(dtype=np.int64))
        self.tallies.append(
            RuleTally(rule, int(bandings.sum()), birds, int(encounters.sum()), rows)
        )

    def drop(
        self, rule: str, bandings: Mask | bool, encounters: Mask | bool, *, faulty: bool = False
    ) -> None:
        bandings, encounters = self.bandings & bandings, self.encounters & encounters
        self.tally(rule, bandings, encounters, faulty=faulty)
        self.bandings, self.encounters = self.bandings & ~bandings, self.encounters & ~encounters

    def all_have(self, column: str) -> bool:
        return all(column in records.columns for records in self.files)

    def can_apply(self, rule: str, column: str, *, of_encounters: bool = False) -> bool:
        """A rule that sifted the bandings but not their encounters would falsify every rate."""
        files = [r for r in self.files if r.kind == "encounters" or not of_encounters]
        if any(column not in records.columns for records in files):
            self.unapplied.append(rule)
        return rule not in self.unapplied

    def keep(self, rule: str, column: str, codes: list[int]) -> None:
        if codes and self.can_apply(rule, column):
            self.drop(rule, ~np.isin(self.banded[column], codes), ~np.isin(self.met[column], codes))

    def keep_between(self, column: str, low: float | None, high: float | None, scale: int) -> None:
        def outside(cells: IntArray) -> Mask:
            above = cells > np.inf if high is None else cells > float(high * scale)
            return np.asarray(above | (cells <= BLANK if low is None else cells < low * scale))

        if (low, high) != (None, None) and self.can_apply(column, column):
            self.drop(column, outside(self.banded[column]), outside(self.met[column]))


def select_records(sources: list[NamedRecords], settings: BandingSection) -> Selection:
    sieve = _Sieve(sources)
    banded, met = sieve.banded, sieve.met
    codes = _birds(sieve, settings)
    seasons = dates.hunting_seasons(met)
    last = dates.last_complete_season(met, sieve.encounters)
    if settings.last_season and settings.last_season <= seasons.max(initial=BLANK):
        last = settings.last_season  # one beyond the records would add seasons of false zeros
    _encounters(sieve, settings, seasons)
    known = met["year"][dates.is_dated(met["year"])]
    sieve.drop("no_encounters", banded["year"] < known.min(initial=10**6), False)
    sieve.drop("unfinished", banded["year"] > (last or 0), seasons > (last or 0))

    def histories(bandings: Mask | bool, encounters: Mask | bool) -> list[History]:
        chosen = sieve.encounters & encounters
        found = banded.only(sieve.bandings & bandings), met.only(chosen), seasons[chosen]
        return _histories(*found)

    def marked(code: int) -> list[Banding]:
        found = histories(banded["marker"] == code, met["marker"] == code)
        return bandings_from(found, last or 0, LAB_SITE)

    controls, rewards = [], []
    if settings.reporting == "rewards" and sieve.can_apply("rewards", "marker"):
        controls, rewards = marked(CONTROL), marked(REWARD)
        study = [REWARD, CONTROL]
        sieve.drop("rewards", np.isin(banded["marker"], study), np.isin(met["marker"], study))
    sieve.keep("markers", "marker", settings.markers)
    _cohorts(sieve)
    sieve.tally("counted", sieve.bandings, sieve.encounters)
    followed = everyone = histories(True, True)
    if settings.females_only and sieve.can_apply("females_only", "sex"):
        followed = histories(banded["sex"] == FEMALE, met["sex"] == FEMALE)
    bandings = bandings_from(everyone, last or 0, LAB_SITE)
    others = any(t.rule == "species" and t.bandings + t.encounters for t in sieve.tallies)
    return Selection(
        sieve.tallies,
        bandings,
        followed,
        last,
        controls,
        rewards,
        sieve.unapplied,
        codes,
        merge_code_names(sieve.files),
        _unmet(sieve, bandings),
        others and not sieve.all_have("species"),
    )


def _unmet(sieve: _Sieve, cohorts: list[Banding]) -> dict[str, list[int]]:
    """Birds that the export of encounters seems to leave out. They would lower every rate."""
    if not cohorts:
        return {}
    banded, met = sieve.banded.only(sieve.bandings), sieve.met
    rate = sum(b.direct_recoveries for b in cohorts) / sum(b.banded for b in cohorts)
    first = met["met_year"][dates.is_dated(met["met_year"])].min(initial=10**6)
    columns = filter(
        sieve.all_have, ["year", *(RULE_COLUMNS[rule] for rule in _OF_BIRDS), "marker"]
    )
    absent = {column: ~np.isin(banded[column], met[column]) for column in columns}
    absent = {column: birds & (banded[column] != BLANK) for column, birds in absent.items()}
    absent["met_year"] = banded["year"] < first - 1
    return {
        column: np.unique(banded["year" if column == "met_year" else column][birds]).tolist()
        for column, birds in absent.items()
        if rate * banded["birds"][birds].sum() >= _MISSED
    }


def _birds(sieve: _Sieve, settings: BandingSection) -> dict[str, dict[int, int]]:
    """Apply the rules that tell of the bird as it was banded, but for that on markers."""
    banded, met = sieve.banded, sieve.met
    codes = {"species": _counted(sieve, "species")}
    present = {*codes["species"], *np.unique(met["species"]).tolist()} - {BLANK}
    if settings.species:  # a file without the column is taken to hold no other
        wanted = [*settings.species, BLANK]
        sieve.drop("species", ~np.isin(banded["species"], wanted), ~np.isin(met["species"], wanted))
    codes |= {
        column: _counted(sieve, column) for column in set(RULE_COLUMNS.values()) - {"species"}
    }
    if len(present) > 1 and not settings.species:
        sieve.drop("species_unchosen", True, True)
    elif len(present) > 1 and len(met) and not (met["species"] == BLANK).any():
        sieve.drop(
            "species_unmet", ~np.isin(banded["species"], np.append(met["species"], BLANK)), False
        )
    for rule, faulty in dates.find_contradictions(met).items():
        sieve.drop(rule, False, faulty, faulty=True)
    undated = ~dates.is_dated(banded["year"]) | (banded["birds"] == BLANK)
    sieve.drop("undated", undated, ~dates.is_dated(met["year"]))
    sieve.keep("age_unknown", "age", YOUNG + YEARLING + OLDER)
    for rule in _OF_BIRDS:
        sieve.keep(rule, RULE_COLUMNS[rule], getattr(settings, rule))
    sieve.keep_between("latitude", settings.south, settings.north, MICRODEGREES)
    sieve.keep_between("longitude", settings.west, settings.east, MICRODEGREES)
    sieve.keep_between("year", settings.first_year, settings.last_year, 1)
    return codes


def _counted(sieve: _Sieve, column: str) -> dict[int, int]:
    if column in sieve.banded.columns:
        cells, weights = (sieve.banded[name][sieve.bandings] for name in (column, "birds"))
    else:
        cells = sieve.met[column][sieve.encounters]
        weights = np.ones_like(cells)
    codes, places = np.unique(cells, return_inverse=True)
    totals = np.bincount(places, np.maximum(weights, 0))
    return {c: int(n) for c, n in zip(codes.tolist(), totals, strict=True) if c != BLANK}


def _is_recovery(met: Records, settings: BandingSection) -> Mask:
    return np.isin(met["how"], settings.how_obtained) & ~dates.is_alive(met)


def _encounters(sieve: _Sieve, settings: BandingSection, seasons: IntArray) -> None:
    met = sieve.met
    shot = _is_recovery(met, settings)
    caught = np.isin(met["how"], settings.recaptures) & ~dates.is_dead(met) & ~shot
    sieve.drop("how_obtained", False, ~(shot | caught))
    useful = (met["band"] > 0) & dates.is_dated(met["met_year"]) & (met["met_year"] > met["year"])
    useful &= np.isin(met["met_month"], settings.banding_months or range(1, 13))
    useful &= (
        (met["met_region"] == met["region"])
        | (met["met_region"] == BLANK)
        | (met["region"] == BLANK)
    )
    sieve.drop("recaptures", False, caught & ~useful)
    sieve.drop("unplaceable", False, shot & (seasons == BLANK))
    if not settings.letter_dates:
        sieve.drop("letter_dates", False, shot & dates.is_dated_by_letter(met))
    for rule in ("recovery_months", "recovery_flyways", "recovery_regions"):
        codes = getattr(settings, rule)
        if codes and sieve.can_apply(rule, RULE_COLUMNS[rule], of_encounters=True):
            sieve.drop(rule, False, shot & ~np.isin(met[RULE_COLUMNS[rule]], codes))
    seasons[caught] = met["met_year"][caught] - 1  # the season that it is known to have survived
    met.columns["shot"] = shot.astype(np.int8)


def _cohort(records: Records) -> IntArray:
    ages = np.isin(records["age"], YEARLING) + 2 * np.isin(records["age"], OLDER)
    return np.asarray(3 * np.clip(records["year"], 0, 9999) + ages)


def _cohorts(sieve: _Sieve) -> None:
    """Keep the birds for which both kinds of record are at hand, and agree."""
    banded, met = sieve.banded, sieve.met
    of_banded, of_met, size = _cohort(banded), _cohort(met), 3 * 10_000
    birds = np.bincount(of_banded[sieve.bandings], banded["birds"][sieve.bandings], size)
    sieve.drop("no_bandings", False, birds[of_met] == 0)
    found = np.bincount(of_met[sieve.encounters & (met["shot"] == 1)], minlength=size)
    too_many = np.flatnonzero(found > birds)
    sieve.drop("too_many", np.isin(of_banded, too_many), np.isin(of_met, too_many), faulty=True)


def _histories(banded: Records, met: Records, seasons: IntArray) -> list[History]:
    """A cohort in which more birds were met than were banded loses its recaptures, then itself."""
    cohorts, shot = _cohort(met), met["shot"] == 1
    again: dict[tuple[int, int], set[int]] = {}
    for cohort, band, season in np.column_stack([cohorts, met["band"], seasons])[~shot].tolist():
        again.setdefault((cohort, band), set()).add(season + 1)
    fates: dict[int, Counter[tuple[tuple[int, ...], int | None]]] = {}
    for cohort, band, season in np.column_stack([cohorts, met["band"], seasons])[shot].tolist():
        caught = sorted(year for year in again.pop((cohort, band), ()) if year <= season)
        fates.setdefault(cohort, Counter())[tuple(caught), season] += 1
    for (cohort, _band), years in again.items():
        fates.setdefault(cohort, Counter())[tuple(sorted(years)), None] += 1
    totals, found = np.bincount(_cohort(banded), banded["birds"]), []
    for cohort in np.flatnonzero(totals).tolist():
        known = fates.get(cohort, Counter())
        if known.total() > totals[cohort]:
            known = Counter({fate: birds for fate, birds in known.items() if fate[1] is not None})
        known[(), None] += int(totals[cohort]) - known.total()
        if known[(), None] >= 0:
            year, age = divmod(cohort, 3)
            found += [History(year, _AGES[age], *fate, n) for fate, n in known.items() if n]
    return sorted(found, key=lambda h: (h.season, h.age, h.recaptured, h.shot or 0))
