"""Time and peak memory of an import as a whole command, beside pandas reading the same file.

python -m benchmarks.imports
"""

import os
import random
import shutil
import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from itertools import repeat
from pathlib import Path
from statistics import median

from benchmarks.assessment import measure
from benchmarks.folders import EXAMPLES
from tests.helpers import workbooks
from tests.helpers.servers import environment, goosemgmt, postgres

SIZES = (10_000, 100_000)
YEARS = range(1925, 2025)
RUNS = 3

# The least that any importer must do: read the file and store its rows, with no checks or history.
PANDAS = """
import sys, sqlite3, pandas
file = sys.argv[1]
table = pandas.read_csv(file) if file.endswith(".csv") else pandas.read_excel(file)
with sqlite3.connect(sys.argv[2]) as database:
    table.to_sql("counts", database)
"""


def simulated_files(size: int, folder: Path) -> list[Path]:
    """Write `size` counts as CSV and as xlsx: a century in as many regions as it takes."""
    draw, rows = random.Random(1), [["survey", "year", "region", "count", "se"]]
    for region in range(size // len(YEARS)):
        for year in YEARS:
            count = draw.randint(900, 1100)
            rows.append(["spring-photo", year, f"Plot {region}", count, round(count / 13, 2)])
    contents = {
        "csv": "\n".join(",".join(map(str, row)) for row in rows).encode(),
        "xlsx": workbooks.xlsx({"counts": rows}),
    }
    for kind, content in contents.items():
        (folder / f"{size}.{kind}").write_bytes(content)
    return [folder / f"{size}.{kind}" for kind in contents]


def once(file: Path, database: str) -> list[tuple[float, float]]:
    """Return the time and memory of a first import, of the same import again, and of pandas."""
    with ExitStack() as stack:
        home = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        url = stack.enter_context(postgres()) if database == "PostgreSQL" else ""
        env = environment(home, DATABASE_URL=url)
        example = shutil.copytree(EXAMPLES / "greater-snow-goose", home / "example")
        (example / "counts.csv").write_text("survey,year,count\nspring-photo,1969,\n")
        goosemgmt(env, "load", example)
        ours = ["goosemgmt", "import_data", "greater-snow-goose", str(file)]
        theirs = [sys.executable, "-c", PANDAS, str(file), str(home / "pandas.sqlite3")]
        return [measure(command, env) for command in (ours, ours, theirs)]


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        # A child's peak memory counts its parent's at the fork, so the files are made apart.
        with ProcessPoolExecutor(1) as pool:
            made = pool.map(simulated_files, SIZES, repeat(Path(folder)))
            cases = [(file, "SQLite") for files in made for file in files]
        print(f"Median of {RUNS} runs on {os.cpu_count()} cores")
        print(f"{'':24}{'import_data':>18}{'the same again':>18}{'pandas, to SQLite':>18}")
        for file, database in [*cases, (cases[-2][0], "PostgreSQL")]:
            runs = zip(*(once(file, database) for _ in range(RUNS)), strict=True)
            cells = [f"{median(s for s, _ in r):.1f} s {max(m for _, m in r):.0f} MB" for r in runs]
            print(f"{file.name:12}{database:12}" + "".join(f"{cell:>18}" for cell in cells))
