"""A simulated banding study, for the demo. None of these geese ever lived."""

from pathlib import Path

import numpy as np

from goosemgmt.banding.records.arrays import BandRecords, RecordKind
from goosemgmt.banding.records.formats.gamebirds import write_gamebirds_csv
from goosemgmt.core.spreadsheets.writing import Rows, as_csv

SLUG = "simulated-banding"
_SEASONS, _UNBANDED = range(1998, 2024), 2009
_BANDED = 1500  # of each age, each summer
_RETRIEVAL, _FLEDGING, _RECAPTURE = 0.8, 0.8, 0.06
_SETUP = f'''
slug = "{SLUG}"
name = "Simulated banding study (not real geese)"
life_history = "generic-goose"
description = """Every figure here is simulated, to show the banding pages. In the simulation \\
about 10% of adults die naturally each year, hunting adds to that in full, and hunters kill a \\
smaller share as the geese increase."""

[objective]
survey = "spring"
low = 1800000
high = 2200000
illustrative = true

[[surveys]]
slug = "spring"
name = "Simulated spring count"
agency = "Simulated"
timing = "spring"

[[hunts]]
slug = "autumn"
name = "Simulated autumn hunt"
agency = "Simulated"
timing = "autumn"
'''
_NAMES = {"species": {"9999": "Simulated goose"}, "region": {"99": "Simulated colony"}}


def write_folder(path: Path, seed: int = 1) -> None:
    """Simulate the study, and write it to `path` as a population folder."""
    rng = np.random.default_rng(seed)
    geese, study = 300_000.0, _Study(rng)
    counts: list[list[str | float]] = [["survey", "year", "count", "se"]]
    harvests: list[list[str | float]] = [["hunt", "year", "age", "harvest", "se"]]
    rates: list[list[str | float]] = [["quantity", "year", "estimate", "se"]]

    def measured(birds: float, cv: float) -> list[float]:
        return [round(seen := birds * rng.lognormal(0, cv)), round(cv * seen)]

    for season in _SEASONS:
        counts.append(["spring", season, *measured(geese, 0.08)])
        flight = geese * np.array([1, 0.34 * rng.lognormal(0, 0.3)])  # adults, young
        kill = np.array([0.08, 0.19]) * rng.lognormal(0, 0.22) * (geese / 300_000) ** -0.6
        survival = (1 - kill) * (1 - np.array([0.1, 0.2]) * rng.lognormal(0, 0.22, 2))
        reporting = 0.6 + 0.01 * (season - _SEASONS[0])
        for age, birds in zip(("adult", "young"), _RETRIEVAL * kill * flight, strict=True):
            harvests.append(["autumn", season, age, *measured(birds, 0.1)])
        rates.append(["reporting_rate", season, round(rng.normal(reporting, 0.015), 2), 0.03])
        if season != _UNBANDED:
            study.summer(season)
        banded = np.array([1, _FLEDGING])
        study.hunt(season, banded * kill * _RETRIEVAL * reporting, banded * survival)
        geese = float(flight @ survival)
    counts.append(["spring", _SEASONS.stop, *measured(geese, 0.08)])
    study.summer(_SEASONS.stop)

    tables: dict[str, Rows] = {"counts": counts, "harvest": harvests, "rates": rates}
    files = {f"{name}.csv": as_csv(rows) for name, rows in tables.items()}
    files |= {f"bands-{kind}.csv": write_gamebirds_csv(study.records(kind)) for kind in study.rows}
    for name, content in (files | {"population.toml": _SETUP.encode()}).items():
        (path / name).write_bytes(content)


class _Study:
    """Banded birds, one by one, as the laboratory would record them."""

    def __init__(self, rng: np.random.Generator) -> None:
        self.rng = rng
        self.alive = dict.fromkeys(("band", "year", "age", "sex", "marker"), np.zeros(0, int))
        self.rows: dict[RecordKind, list[dict[str, np.ndarray]]] = {
            "bandings": [],
            "encounters": [],
        }

    def _encounter(self, which: np.ndarray, **how: int | np.ndarray) -> None:
        """Record an encounter with each living bird that `which` selects."""
        birds = {name: cells[which] for name, cells in self.alive.items()}
        self.rows["encounters"].append(birds | {n: birds["band"] * 0 + x for n, x in how.items()})

    def summer(self, year: int) -> None:
        """Recapture some females, and band new adults and young."""
        back = (self.alive["sex"] == 5) & (self.rng.random(len(self.alive["sex"])) < _RECAPTURE)
        self._encounter(back, met_year=year, met_month=8, how=66, condition=7)
        new = {
            "year": np.full(2 * _BANDED, year),
            "age": np.repeat([1, 4], _BANDED),
            "sex": self.rng.choice([4, 5], 2 * _BANDED),
            "marker": self.rng.choice([0, 2], 2 * _BANDED, p=[0.95, 0.05]),
        }
        groups, birds = np.unique(list(new.values()), axis=1, return_counts=True)
        self.rows["bandings"].append(dict(zip(new, groups, strict=True)) | {"birds": birds})
        new["band"] = 100_000 * year + np.arange(2 * _BANDED)
        self.alive = {name: np.append(cells, new[name]) for name, cells in self.alive.items()}

    def hunt(self, season: int, recovery: np.ndarray, survival: np.ndarray) -> None:
        """Draw each bird's fate. `recovery` and `survival` are probabilities, as (adult, young)."""
        young = ((self.alive["age"] == 4) & (self.alive["year"] == season)).astype(int)
        fate = self.rng.random(len(young))
        shot = fate < recovery[young]
        months = self.rng.choice([10, 11, 12, 1, 94], shot.sum(), p=[0.3, 0.3, 0.2, 0.18, 0.02])
        self._encounter(shot, met_year=season + (months == 1), met_month=months, how=1, condition=5)
        self.alive = {name: cells[fate > 1 - survival[young]] for name, cells in self.alive.items()}

    def records(self, kind: RecordKind) -> BandRecords:
        parts = self.rows[kind]
        columns = {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}
        columns["row"] = np.arange(len(columns["year"]))
        for name, code in {"species": 9999, "status": 3, "month": 8, "region": 99}.items():
            columns[name] = np.full(len(columns["row"]), code)
        return BandRecords(kind, columns, _NAMES)
