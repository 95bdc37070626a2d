"""Selecting the laboratory's records that count, by a population's banding settings.

The rules are applied in order, and a dropped record is tallied under the first that it fails. Here
`banded` is the records of bandings, and `met` those of encounters.
"""

from collections import Counter
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np

from goosemgmt.banding.records import encounters as dates
from goosemgmt.banding.records.arrays import (
    BLANK,
    MICRODEGREES,
    BandRecords,
    IntArray,
    Mask,
    concatenate_records,
    merge_code_names,
)
from goosemgmt.monitoring.setups.sections import BandingSection
from modelling.banding import History, bandings_from
from modelling.inputs import Banding

LAB_SITE = "GameBirds"
"""The site under which all the laboratory's records count."""
YOUNG, YEARLING, OLDER = [2, 3, 4], [5], [1, 6, 7, 8]
"""The laboratory's codes for age at banding."""
FEMALE, REWARD, CONTROL = 5, 3, 4
"""The laboratory's codes for a female, a reward band and a control band."""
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
_BIRD_RULES = list(RULE_COLUMNS)[1:7]
_AGES: tuple[Literal["young", "yearling", "adult"], ...] = ("young", "yearling", "adult")
_MAX_ROWS_LISTED = 20
_MIN_EXPECTED_RECOVERIES = 10
"""If this many direct recoveries are expected of some birds, having none is no accident."""


class NamedRecords(NamedTuple):
    name: str
    records: BandRecords


@dataclass(frozen=True)
class RuleTally:
    """How many rows of bandings, birds and encounters one rule dropped."""

    rule: str
    bandings: int
    birds: int
    encounters: int
    rows: list[tuple[str, int]] = field(default_factory=list)
    """The file and row of the first few encounters, if the rule drops them as errors."""


@dataclass(frozen=True)
class Selection:
    """The cohorts and capture histories that count, and an account of what was dropped."""

    tallies: list[RuleTally]
    """What was `stored`; what each rule dropped, in order; and what is `counted`."""
    bandings: list[Banding]
    histories: list[History]
    last_season: int | None
    controls: list[Banding]
    """The cohorts with control bands, and in `rewards` those with reward bands."""
    rewards: list[Banding]
    unapplied_rules: list[str]
    """The rules that were skipped because some file lacks their column."""
    codes: dict[str, dict[int, int]]
    """By column: how many birds, or encounters, of the chosen species have each code."""
    names: dict[str, dict[str, str]]
    never_encountered: dict[str, list[int]]
    """By column: codes that many counted birds have, but no encounter. Under `met_year`, years of
    banding from before the first encounter."""
    species_assumed: bool
    """Whether one file holds other species too, while another does not say which it holds."""


class _Sieve:
    """The joined records, with masks of the `bandings` and `encounters` that are still kept."""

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
        self.unapplied_rules: list[str] = []
        self.tally("stored", self.bandings, self.encounters)

    def tally(self, rule: str, bandings: Mask, encounters: Mask, *, is_error: bool = False) -> None:
        places = np.flatnonzero(encounters)[: _MAX_ROWS_LISTED * is_error]
        rows = [(self.sources[self.met["file"][i]].name, int(self.met["row"][i])) for i in places]
        birds = int(np.maximum(self.banded["birds"][bandings], 0).sum(dtype=np.int64))
        self.tallies.append(
            RuleTally(rule, int(bandings.sum()), birds, int(encounters.sum()), rows)
        )

    def drop(
        self, rule: str, bandings: Mask | bool, encounters: Mask | bool, *, is_error: bool = False
    ) -> None:
        bandings, encounters = self.bandings & bandings, self.encounters & encounters
        self.tally(rule, bandings, encounters, is_error=is_error)
        self.bandings, self.encounters = self.bandings & ~bandings, self.encounters & ~encounters

    def all_have(self, column: str) -> bool:
        return all(column in records.columns for records in self.files)

    def can_apply(self, rule: str, column: str, *, of_encounters: bool = False) -> bool:
        """Whether all files have the column. Filtering only some would falsify every rate."""
        files = [r for r in self.files if r.kind == "encounters" or not of_encounters]
        if any(column not in records.columns for records in files):
            self.unapplied_rules.append(rule)
        return rule not in self.unapplied_rules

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
    """Apply the settings' rules to the records, and return what counts."""
    sieve = _Sieve(sources)
    banded, met = sieve.banded, sieve.met
    codes = _select_birds(sieve, settings)
    seasons = dates.hunting_seasons(met)
    last = dates.last_complete_season(met, sieve.encounters)
    if settings.last_season and settings.last_season <= seasons.max(initial=BLANK):
        last = settings.last_season  # a season beyond the records would add seasons of false zeros
    _select_encounters(sieve, settings, seasons)
    known = met["year"][dates.is_dated(met["year"])]
    sieve.drop("no_encounters", banded["year"] < known.min(initial=10**6), False)
    sieve.drop("unfinished", banded["year"] > (last or 0), seasons > (last or 0))

    def histories(bandings: Mask | bool, encounters: Mask | bool) -> list[History]:
        chosen = sieve.encounters & encounters
        found = banded.subset(sieve.bandings & bandings), met.subset(chosen), seasons[chosen]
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
    _select_cohorts(sieve)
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
        sieve.unapplied_rules,
        codes,
        merge_code_names(sieve.files),
        _never_encountered(sieve, bandings),
        others and not sieve.all_have("species"),
    )


def _never_encountered(sieve: _Sieve, cohorts: list[Banding]) -> dict[str, list[int]]:
    """Find the birds that the export of encounters seems to omit. They would lower every rate."""
    if not cohorts:
        return {}
    banded, met = sieve.banded.subset(sieve.bandings), sieve.met
    rate = sum(b.direct_recoveries for b in cohorts) / sum(b.banded for b in cohorts)
    first = met["met_year"][dates.is_dated(met["met_year"])].min(initial=10**6)
    columns = filter(
        sieve.all_have, ["year", *(RULE_COLUMNS[rule] for rule in _BIRD_RULES), "marker"]
    )
    absent = {column: ~np.isin(banded[column], met[column]) for column in columns}
    absent = {column: birds & (banded[column] != BLANK) for column, birds in absent.items()}
    absent["met_year"] = banded["year"] < first - 1
    return {
        column: np.unique(banded["year" if column == "met_year" else column][birds]).tolist()
        for column, birds in absent.items()
        if rate * banded["birds"][birds].sum() >= _MIN_EXPECTED_RECOVERIES
    }


def _select_birds(sieve: _Sieve, settings: BandingSection) -> dict[str, dict[int, int]]:
    """Apply the rules on the bird as it was banded, except markers. Return `Selection.codes`."""
    banded, met = sieve.banded, sieve.met
    codes = {"species": _count_codes(sieve, "species")}
    present = {*codes["species"], *np.unique(met["species"]).tolist()} - {BLANK}
    if settings.species:  # a file without the column is taken to hold no other
        wanted = [*settings.species, BLANK]
        sieve.drop("species", ~np.isin(banded["species"], wanted), ~np.isin(met["species"], wanted))
    codes |= {
        column: _count_codes(sieve, column) for column in set(RULE_COLUMNS.values()) - {"species"}
    }
    if len(present) > 1 and not settings.species:
        sieve.drop("species_unchosen", True, True)
    elif len(present) > 1 and len(met) and not (met["species"] == BLANK).any():
        sieve.drop(
            "species_unmet", ~np.isin(banded["species"], np.append(met["species"], BLANK)), False
        )
    for rule, impossible in dates.find_contradictions(met).items():
        sieve.drop(rule, False, impossible, is_error=True)
    undated = ~dates.is_dated(banded["year"]) | (banded["birds"] == BLANK)
    sieve.drop("undated", undated, ~dates.is_dated(met["year"]))
    sieve.keep("age_unknown", "age", YOUNG + YEARLING + OLDER)
    for rule in _BIRD_RULES:
        sieve.keep(rule, RULE_COLUMNS[rule], getattr(settings, rule))
    sieve.keep_between("latitude", settings.south, settings.north, MICRODEGREES)
    sieve.keep_between("longitude", settings.west, settings.east, MICRODEGREES)
    sieve.keep_between("year", settings.first_year, settings.last_year, 1)
    return codes


def _count_codes(sieve: _Sieve, column: str) -> dict[int, int]:
    if column in sieve.banded.columns:
        cells, weights = (sieve.banded[name][sieve.bandings] for name in (column, "birds"))
    else:
        cells = sieve.met[column][sieve.encounters]
        weights = np.ones_like(cells)
    codes, places = np.unique(cells, return_inverse=True)
    totals = np.bincount(places, np.maximum(weights, 0))
    return {c: int(n) for c, n in zip(codes.tolist(), totals, strict=True) if c != BLANK}


def _is_recovery(met: BandRecords, settings: BandingSection) -> Mask:
    return np.isin(met["how"], settings.how_obtained) & ~dates.is_alive(met)


def _select_encounters(sieve: _Sieve, settings: BandingSection, seasons: IntArray) -> None:
    """Apply the rules on encounters, add their column `shot`, and set recaptures' `seasons`."""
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


def _cohort_ids(records: BandRecords) -> IntArray:
    """Return each record's cohort, as 3 x its year of banding + its index in `_AGES`."""
    ages = np.isin(records["age"], YEARLING) + 2 * np.isin(records["age"], OLDER)
    return np.asarray(3 * np.clip(records["year"], 0, 9999) + ages)


def _select_cohorts(sieve: _Sieve) -> None:
    """Drop encounters without bandings, and cohorts with more recoveries than birds."""
    banded, met = sieve.banded, sieve.met
    of_banded, of_met, size = _cohort_ids(banded), _cohort_ids(met), 3 * 10_000
    birds = np.bincount(of_banded[sieve.bandings], banded["birds"][sieve.bandings], size)
    sieve.drop("no_bandings", False, birds[of_met] == 0)
    recovered = np.bincount(of_met[sieve.encounters & (met["shot"] == 1)], minlength=size)
    too_many = np.flatnonzero(recovered > birds)
    sieve.drop("too_many", np.isin(of_banded, too_many), np.isin(of_met, too_many), is_error=True)


def _histories(banded: BandRecords, met: BandRecords, seasons: IntArray) -> list[History]:
    """Build the capture histories of the given records.

    A cohort in which more birds were encountered than banded loses its recaptures. If that is not
    enough, it is dropped.
    """
    cohorts, shot = _cohort_ids(met), met["shot"] == 1
    recaptured: dict[tuple[int, int], set[int]] = {}
    for cohort, band, season in np.column_stack([cohorts, met["band"], seasons])[~shot].tolist():
        recaptured.setdefault((cohort, band), set()).add(season + 1)
    fates: dict[int, Counter[tuple[tuple[int, ...], int | None]]] = {}
    for cohort, band, season in np.column_stack([cohorts, met["band"], seasons])[shot].tolist():
        caught = sorted(year for year in recaptured.pop((cohort, band), ()) if year <= season)
        fates.setdefault(cohort, Counter())[tuple(caught), season] += 1
    for (cohort, _band), years in recaptured.items():
        fates.setdefault(cohort, Counter())[tuple(sorted(years)), None] += 1
    totals, histories = np.bincount(_cohort_ids(banded), banded["birds"]), []
    for cohort in np.flatnonzero(totals).tolist():
        known = fates.get(cohort, Counter())
        if known.total() > totals[cohort]:
            known = Counter({fate: birds for fate, birds in known.items() if fate[1] is not None})
        known[(), None] += int(totals[cohort]) - known.total()
        if known[(), None] >= 0:
            year, age = divmod(cohort, 3)
            histories += [History(year, _AGES[age], *fate, n) for fate, n in known.items() if n]
    return sorted(histories, key=lambda h: (h.season, h.age, h.recaptured, h.shot or 0))
