"""A recovery model beside a general optimiser, and a million records' import beside pandas.

python -m benchmarks.banding
"""

import os
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
from scipy.optimize import minimize
from scipy.special import expit

from benchmarks.assessment import measure
from benchmarks.folders import EXAMPLES
from modelling import Banding
from modelling.banding import fit_recoveries
from tests.helpers.servers import environment, goosemgmt, postgres

YEARS = 40
RECORDS = (100_000, 1_000_000)
RELEASE_ROWS = (100_000, 1_000_000, 5_000_000)
FILLER = 42
"""Columns that are not read, which bring a row to the 59 cells and 350 bytes of a real export."""

# The least that any importer must do: read the columns that matter, and store them unchecked.
PANDAS = """
import sys, sqlite3, pandas
table = pandas.read_csv(sys.argv[1], usecols=range(17))
with sqlite3.connect(sys.argv[2]) as database:
    table.to_sql("encounters", database)
"""


REQUEST = """
import os, sys, time, django
os.environ["DJANGO_SETTINGS_MODULE"] = "goosemgmt.config.settings"
django.setup()
from goosemgmt.banding.records import services
start = time.process_time()
with open(sys.argv[1], "rb") as file:
    services.holds_band_records("", file) and services.read_band_file("", file)
print(time.process_time() - start, file=open(sys.argv[2], "w"))
"""


def chances(survival: np.ndarray, recovery: np.ndarray) -> np.ndarray:
    """Return recovery probabilities (age, banding year, recovery year) from rates (age, year)."""
    alive = np.append(1, np.cumprod(survival[0]))
    later = np.triu(recovery[0] * alive[:-1] / alive[1:, None], 1)
    return survival[..., None] * later + recovery[..., None] * np.eye(YEARS)


def recovery_model(birds: int) -> None:
    rng = np.random.default_rng(1)
    truth = expit(rng.normal([[[1.5], [0]], [[-3], [-2.2]]], 0.2, (2, 2, YEARS)))
    cells = chances(*truth)
    drawn = rng.multinomial(birds, np.dstack([cells, 1 - cells.sum(axis=2)]))
    bandings = [
        Banding("", 1980 + t, age, birds, tuple(drawn[a, t, t:-1].tolist()))
        for a, age in enumerate(("adult", "young"))
        for t in range(YEARS)
    ]

    def descent(logits: np.ndarray) -> float:
        cells = chances(*expit(logits).reshape(2, 2, YEARS))
        whole = np.maximum(np.dstack([cells, 1 - cells.sum(axis=2)]), 1e-300)
        return -float((drawn * np.log(whole)).sum())

    start = time.perf_counter()
    fit = fit_recoveries(bandings)
    middle = time.perf_counter()
    best = minimize(descent, np.repeat([1.0, 0, -3, -2], YEARS), method="BFGS")
    print(
        f"{birds:>9,} birds a cohort: {middle - start:.2f} s with covariance and test of fit;"
        f" SciPy's BFGS {time.perf_counter() - middle:.2f} s, and"
        f" {fit.log_likelihood + best.fun:.3f} lower in log-likelihood"
    )


def simulated_exports(records: int, folder: Path) -> tuple[Path, Path]:
    rng, filler = np.random.default_rng(1), ",Filler" * FILLER
    bird = "Sp. Num.,Age,Sex,Status,Add Info,B Year,B Month,B Region,GISBLat"
    bandings, encounters = folder / "bandings.csv", folder / "encounters.csv"
    rows = [
        f"1699,{age},{sex},3,00,{year},08,40,73.08333,{records // 20}"
        for year in range(1980, 1980 + YEARS)
        for age in (1, 4)
        for sex in (4, 5)
    ]
    bandings.write_text("\n".join([f"{bird},Count of Birds", *rows]))
    with encounters.open("w") as file:
        met = "Band,R Year,R Month,R Day,R Flyway,R Region,How Obt,Pres. Cond."
        file.write(f"{bird},{met}{''.join(f',Other {n}' for n in range(FILLER))}\n")
        for band in range(10**8, 10**8 + records):
            year, later = 1980 + band % YEARS, rng.geometric(0.2)
            how = f"{year + later - 1},11,15,6,76,01,05"
            if band % 7 < 2:
                how = f"{year + later},08,15,6,40,66,07"
            age, sex = 1 + 3 * (band % 3 == 0), 4 + (band % 11 < 6)
            file.write(f"1699,{age},{sex},3,00,{year},08,40,73.08333,{band},{how}{filler}\n")
    return bandings, encounters


def simulated_release(rows: int, folder: Path) -> Path:
    """Write a file in the public release's layout, with an encounter for one bird in five."""
    rng, path = np.random.default_rng(1), folder / "release.csv"
    with path.open("w") as file:
        file.write(
            "band,original_band,other_bands,event_type,event_date,event_day,event_month,event_year,"
            "iso_country,iso_subdivision,lat_dd,lon_dd,coordinates_precision_code,band_type_code,"
            "species_name,species_id,bird_status,extra_info_code,age_code,sex_code,permit,"
            "band_status_code,how_obtained_code,who_obtained_code,reporting_method,"
            "present_condition,min_age_at_enc,record_source\n"
        )
        for bird, band in enumerate(rng.choice(10**11, rows * 5 // 6, replace=False).tolist()):
            year, bands = 1980 + band % YEARS, f"B{band:011},B{band:011},"
            file.write(
                f"{bands},B,08/10/{year},10,08,{year},CA,CA-NU,{60 + band % 13}.5,-79.5,60,11,"
                f"Made-up Goose,1699,3,00,{1 + 3 * (band % 3 == 0)},{4 + bird % 2},P1,0,,,,,,B\n"
            )
            if bird % 5 == 0:
                year, north = year + rng.geometric(0.2) - 1, 35 + 15 * rng.random()
                file.write(
                    f"{bands},E,11/15/{year},15,11,{year},US,US-NJ,{north:.5f},-{north + 30:.5f},"
                    "11,11,Goose,1699,,,,,,,01,21,07,05,2.25,E\n"
                )
    return path


def in_request(path: Path) -> None:
    """Print the time and memory of the step of an upload that cannot be a job."""
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, "-c", REQUEST, str(path), f"{home}/seconds"]
        memory = measure(command, environment(Path(home)))[1]
        seconds = float(Path(home, "seconds").read_text())
    print(f"{path.stat().st_size / 1e6:4.0f} MB, in the request: {seconds:.1f} s {memory:.0f} MB")


def imported(files: tuple[Path, Path], url: str = "") -> None:
    with tempfile.TemporaryDirectory() as home:
        env, command = (
            environment(Path(home), DATABASE_URL=url),
            ["import_data", "greater-snow-goose"],
        )
        goosemgmt(env, "load", EXAMPLES / "greater-snow-goose")
        goosemgmt(env, *command, files[0])
        ours = measure(["goosemgmt", *command, str(files[1])], env)
        theirs = measure([sys.executable, "-c", PANDAS, str(files[1]), f"{home}/p.sqlite3"], env)
    print(
        f"{files[1].stat().st_size / 1e6:4.0f} MB, {'PostgreSQL' if url else 'SQLite':10}"
        f" import_data {ours[0]:.1f} s {ours[1]:.0f} MB;"
        f" pandas {theirs[0]:.1f} s {theirs[1]:.0f} MB"
    )


if __name__ == "__main__":
    print(f"On {os.cpu_count()} cores. {YEARS} years, two ages, every rate by year:")
    for birds in (1000, 100_000):
        recovery_model(birds)
    for records in RECORDS:
        print(f"{records:,} encounters, read, checked, stored and selected:")
        with tempfile.TemporaryDirectory() as folder:
            imported(files := simulated_exports(records, Path(folder)))
            in_request(files[1])
            if records == RECORDS[-1]:
                with postgres() as url:
                    imported(files, url)
    for rows in RELEASE_ROWS:
        print(f"{rows:,} rows of the public release:")
        with tempfile.TemporaryDirectory() as folder:
            in_request(simulated_release(rows, Path(folder)))
