"""How time and memory grow with awkward input, for each file reader and regular expression.

python -m benchmarks.growth [readers] [commands] [patterns]

Each input is grown until it takes long enough to time. The exponent is that of the last fourfold
growth: 1 is linear, and 2 is quadratic. Below 1, a fixed cost or a limit still dominates. The first
line of each part is a plain baseline, and a * marks an exponent over 1.5. All input is made up.
"""

import ast
import csv
import gc
import io
import math
import pkgutil
import re
import shutil
import sys
import tempfile
import time
import tracemalloc
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import import_module
from itertools import product
from pathlib import Path
from types import ModuleType
from typing import Any, NamedTuple

from django.core.management import CommandError, call_command

from benchmarks.folders import throwaway_database
from goosemgmt.core.spreadsheets import numbers, strings
from goosemgmt.core.spreadsheets.reading import open_sheets
from goosemgmt.core.spreadsheets.sheet import UnreadableFile
from tests.helpers import workbooks
from tests.helpers.damage import zipped
from tests.helpers.workbooks import ods_of, ods_row, xlsx_of

ROOT = Path(__file__).parents[1]
PLAIN = ROOT / "tests" / "cases" / "plain"
STEEP = 1.5
RUNS = (
    *" \t\n\r\"'()[]*,;.-_/=<%#±01aA",
    *("1 ", "a ", "a_", "1,", "1.", ".a", ",000", "+-", " \n"),
    *("/*", "/* ", '" ', "() ", "\u0301\u0316"),
)
"""Each is repeated to make a long run."""

Make = Callable[[int], Any]
Read = Callable[[Any], object]


class Growth(NamedTuple):
    exponent: float
    size: int
    seconds: float


def cpu_seconds(read: Read, given: Any, repeats: int = 1) -> float:
    """Return the least processor time of several reads, with the garbage collector paused.

    A read that refuses its input is timed like any other.
    """
    best = math.inf
    gc.disable()
    try:
        for _try in range(repeats):
            start = time.process_time()
            with suppress(UnreadableFile, CommandError):
                read(given)
            best = min(best, time.process_time() - start)
    finally:
        gc.enable()
    return best


def growth(read: Read, make: Make, smallest: int, largest: int, enough: float) -> Growth:
    """Quadruple the size until one reading takes `enough` seconds, or the size is `largest`."""
    size, seconds = smallest, cpu_seconds(read, make(smallest), 2)
    while True:
        size, before = 4 * size, seconds
        seconds = cpu_seconds(read, make(size), 1 if before > enough else 2)
        if seconds > enough or size >= largest:
            return Growth(math.log(seconds / before, 4), size, seconds)


def memory_exponent(read: Read, make: Make, size: int) -> float:
    peaks = []
    for given in (make(size // 4), make(size)):
        tracemalloc.start()
        cpu_seconds(read, given)
        peaks.append(tracemalloc.get_traced_memory()[1])
        tracemalloc.stop()
    return math.log(peaks[1] / peaks[0], 4)


def show(name: str, found: Growth, more: str = "") -> None:
    mark = "*" if found.exponent > STEEP else " "
    figures = f"{found.exponent:5.2f}{mark}{found.size:>10,}{1000 * found.seconds:9.1f} ms"
    print(f"{name:58.58}{figures}  {more}", flush=True)


def heading(title: str, more: str = "") -> None:
    print(f"\n{title:55}exponent       size    CPU time  {more}")


def run_of(before: str, unit: str, after: str, size: int) -> str:
    return before + unit * (size // len(unit)) + after


def slowest_run(
    read: Read, runs: list[tuple[str, str, str]], smallest: int, largest: int, enough: float
) -> tuple[Growth, str]:
    """Try each run at a small size, grow the slowest few, and give the steepest with its shape."""
    ranked = sorted(runs, key=lambda run: -cpu_seconds(read, run_of(*run, 4 * smallest), 2))
    grown = {
        run: growth(read, partial(run_of, *run), smallest, largest, enough) for run in ranked[:3]
    }
    before, unit, after = run = max(grown, key=grown.__getitem__)
    return grown[run], f"{before!a} + {unit!a} * n + {after!a}"


# Readers


def _table(size: int) -> dict[str, list[list[Any]]]:
    return {"Data": [[2000, number, f"Plot {number}"] for number in range(size)]}


def _csv(size: int) -> bytes:
    return b"".join(b"2000,%d,Plot %d\n" % (number, number) for number in range(size))


def _xlsx_rows(size: int, given: str = "", formula: str = "") -> str:
    cell = f"<c>{formula}<v>0</v></c>"
    return "".join(f'<row r="{row + 1}" {given}>{cell * 2}</row>' for row in range(size))


def _xlsx_merged(size: int) -> bytes:
    ranges = "".join(f'<mergeCell ref="A{row + 1}:XFD{row + 1}"/>' for row in range(size))
    return xlsx_of(_xlsx_rows(size), f"<mergeCells>{ranges}</mergeCells>")


_SPANNING = (
    '<table:table-cell table:number-columns-spanned="2"><text:p>1</text:p></table:table-cell>'
)
_HIDDEN_COLUMNS = '<col min="1" max="16384" hidden="1"/>'
FILES: dict[str, Make] = {
    "CSV, plain rows": _csv,
    "xlsx, plain rows": lambda n: workbooks.xlsx(_table(n)),
    "xlsx, hidden rows": lambda n: xlsx_of(_xlsx_rows(n, 'hidden="1"')),
    "xlsx, hidden ranges of columns": lambda n: xlsx_of("", f"<cols>{_HIDDEN_COLUMNS * n}</cols>"),
    "xlsx, merged ranges": _xlsx_merged,
    "xlsx, uncalculated formulas": lambda n: xlsx_of(_xlsx_rows(n, formula="<f>1</f>")),
    "xlsx, a far row": lambda n: xlsx_of(f'<row r="{n * n}"><c><v>1</v></c></row>'),
    "xlsx, a long tag": lambda n: xlsx_of("", f'<a b="{" " * 100 * n}"/>'),
    "xlsx, nesting": lambda n: xlsx_of("", "<a>" * n + "</a>" * n),
    "xls, plain rows": lambda n: workbooks.xls(_table(n)),
    "ods, plain rows": lambda n: ods_of(ods_row(2000, 5, "Plot") * n),
    "ods, a repeated row": lambda n: ods_of(ods_row(5, given=f'table:number-rows-repeated="{n}"')),
    "ods, merged cells": lambda n: ods_of(ods_row(_SPANNING, 5) * n),
    "ods, spans in one cell": lambda n: ods_of(ods_row("<text:span>a</text:span>" * n)),
    "zip, members": lambda n: zipped(dict.fromkeys(map(str, range(n // 2)), "")),
}
TEXT_READERS: dict[str, Read] = {
    "CSV, one long run": lambda run: open_sheets(f"year,count\n2001,{run}".encode()),
    "decode": lambda run: strings.decode(run.encode()),
    "tidy": strings.tidy,
    "plain": strings.fold_name.__wrapped__,
    "words": strings.split_words,
    "is_figure": numbers.is_number_cell,
    "decimal_mark": lambda run: numbers.decimal_mark([run], large=True, commas_group=True),
}


def readers() -> None:
    heading("Readers", "memory's exponent, or the steepest input")
    baseline = (
        "Baseline: the csv module",
        lambda data: list(csv.reader(io.StringIO(data.decode()))),
    )
    for name, read, make in [(*baseline, _csv), *((n, open_sheets, m) for n, m in FILES.items())]:
        found = growth(read, make, 1000, 16_000, 1)
        show(name, found, f"{memory_exponent(read, make, found.size):.2f}")
    runs = list(product(("", "1", "a"), RUNS, ("", "x", "\nx")))
    for name, read in TEXT_READERS.items():
        show(name, *slowest_run(read, runs, 500, 32_000, 0.05))


# Commands

_HEAD = "year,harvest\n2021,14300\n"
_EXPORT = "B Year,Count of Birds,Age,Sp. Num.\n1980,"
_TABLE = ("a.csv", ("--table", "harvest", "--source", "north"))
_MARK = ("a.inp", ("--first-year", "2010", "--groups", "adult"))
PLACES = {
    "table, in a value": (_HEAD + '2022,"1', 'x"\n', _TABLE),
    "table, in a year": (_HEAD + '"2', 'x",5\n', _TABLE),
    "table, in a heading": ('year,harvest,"a', 'x"\n2021,14300,5\n', _TABLE),
    "table, in its title": ('"a', f'x"\n{_HEAD}', _TABLE),
    "table, in a note below": (_HEAD + '"a', 'x"\n', _TABLE),
    "table, after its end": (_HEAD, "", _TABLE),
    "GameBirds export, in a value": (_EXPORT + '"1', 'x",1,1699\n', ("a.csv", ())),
    "MARK file, after its end": ("100100 3;\n101000 4;\n", "", _MARK),
}
"""What comes before and after the run, and the file's name with its flags."""


def _command(*arguments: object) -> None:
    call_command(*map(str, arguments), stdout=io.StringIO(), stderr=io.StringIO())


def commands() -> None:
    """Measure the whole of `import_data --dry-run` and of `load`, without starting Python."""
    with tempfile.TemporaryDirectory() as temporary:
        folder = Path(shutil.copytree(PLAIN, Path(temporary) / "plain"))
        _command("load", folder)
        setup = (folder / "population.toml").read_text()
        slug = re.findall(r'slug = "(.*)"', setup)[0]

        def preview(name: str, flags: tuple[str, ...], content: str) -> None:
            (file := Path(temporary) / name).write_bytes(content.encode())
            _command("import_data", slug, file, "--dry-run", *flags)

        def load(content: str) -> None:
            (folder / "population.toml").write_bytes(content.encode())
            _command("load", folder)

        heading("Commands", "the steepest input")
        plain = partial(run_of, _HEAD, "2021,14300\n", "")
        show("Baseline: plain rows", growth(partial(preview, *_TABLE), plain, 8000, 32_000, 1))
        ways = {place: (partial(preview, *how), *ends) for place, (*ends, how) in PLACES.items()}
        ways["population.toml, in a key"] = (load, "a", " = 1\n")
        for place, (read, before, after) in ways.items():
            runs = [(before, unit, after) for unit in RUNS]
            try:
                show(place, *slowest_run(read, runs, 500, 32_000, 0.2))
            except Exception as error:
                print(f"{place:58}CRASHED: {error!a:.80}")


# Regular expressions

_METHODS = {"match", "fullmatch", "search", "findall", "finditer", "split", "sub", "subn"}
_FLAGS_ARGUMENT = {"split": 3, "sub": 4, "subn": 4}


def _modules() -> Iterator[ModuleType]:
    for package in ("goosemgmt", "modelling"):
        for found in pkgutil.walk_packages([str(ROOT / package)], f"{package}."):
            path = ROOT / f"{found.name.replace('.', '/')}.py"
            if path.exists() and re.search(r"^import re$", path.read_text(), re.MULTILINE):
                yield import_module(found.name)


def _uses(module: ModuleType) -> Iterator[tuple[str, re.Pattern[Any] | None, str]]:
    """Yield the place, pattern and method of each regular expression that a module uses.

    A pattern that is built at run time is None.
    """
    path = Path(module.__file__ or "")
    place, seen = str(path.relative_to(ROOT)), set()

    def value(node: ast.expr) -> Any:
        with suppress(NameError):
            return eval(compile(ast.Expression(node), place, "eval"), vars(module))

    for node in ast.walk(ast.parse(path.read_text())):
        if not (isinstance(node, ast.Attribute) and isinstance(node.value, ast.Name)):
            continue
        if node.attr in _METHODS and isinstance(owner := value(node.value), re.Pattern):
            seen.add(owner)
            yield f"{place}:{node.lineno} {node.value.id}", owner, node.attr
    for node in ast.walk(ast.parse(path.read_text())):
        called = ast.unparse(node.func) if isinstance(node, ast.Call) else ""
        if isinstance(node, ast.Call) and called[:3] == "re." and called[3:] in _METHODS:
            flags = node.args[_FLAGS_ARGUMENT.get(called[3:], 2) :]
            flags += [keyword.value for keyword in node.keywords if keyword.arg == "flags"]
            source = value(node.args[0])
            yield (
                f"{place}:{node.lineno}",
                source and re.compile(source, *map(value, flags)),
                called[3:],
            )
    for name, held in vars(module).items():  # kept in a dictionary, or applied elsewhere
        for pattern in held.values() if isinstance(held, dict) else [held]:
            if isinstance(pattern, re.Pattern) and pattern not in seen:
                yield f"{place} {name}", pattern, "search"


def _applying(pattern: re.Pattern[Any], method: str) -> Read:
    apply = getattr(pattern, method if method in ("match", "fullmatch", "search") else "findall")
    return apply if isinstance(pattern.pattern, str) else lambda run: apply(run.encode())


def _runs_for(pattern: re.Pattern[Any]) -> list[tuple[str, str, str]]:
    """Return the repeated texts to try on a pattern: the usual ones, and those of its own words."""
    words = list(dict.fromkeys(re.findall(r"(?<![\\a-z])[a-z]{3,}:?", str(pattern.pattern))))[:4]
    units = [*RUNS, "2001", *(word + gap for word in words for gap in " _")]
    starts = ["", "1", "a", "2001", "0000 ", *(f"{lead}{w} " for w in words for lead in ("", "/*"))]
    return list(product(starts, units, ("", "\n\0")))


def patterns() -> None:
    heading("Regular expressions", "the steepest input")
    uses = [("Baseline: one class of characters", re.compile("[xy]"), "search")]
    for place, pattern, method in [*uses, *(use for m in _modules() for use in _uses(m))]:
        if pattern is None:
            print(f"{place:58}not measured: it is built at run time")
            continue
        show(place, *slowest_run(_applying(pattern, method), _runs_for(pattern), 125, 32_000, 0.05))


if __name__ == "__main__":
    throwaway_database()
    for part in sys.argv[1:] or ("readers", "commands", "patterns"):
        {"readers": readers, "commands": commands, "patterns": patterns}[part]()
