"""Ways to spoil a good file or request, for property-based tests. FUZZ multiplies their tries."""

import copy
import io
import os
import re
import traceback
import zipfile

from hypothesis import HealthCheck, Phase, given, seed, settings
from hypothesis import strategies as st

FUZZ = int(os.environ.get("FUZZ", 1))
ODD_TEXT = [
    *("", " ", "-1", "0", "1", "0.5", "1e999", "1e-320", "nan", "9" * 30, "9" * 5000, "²", "٣"),
    *("1984", "0000", "9999", "1984-85", "2024-02-30", "02-29", "1,234", "5%", "#N/A", "=1+1"),
    *(
        '"',
        "'",
        "\n",
        "\t",
        ",",
        ";",
        "\0",
        "\x1b",
        "é",
        "ß",
        "🪿",
        "../x",
        "%s",
        "{0}",
        "<a>",
        "&",
    ),
]
ODD_VALUES = [
    *ODD_TEXT,
    *(None, True, -1, 0, 1, 2, 0.5, 1e-300, 1e300, 1984, 10**6, 2**31, 2**63, 10**400),
    *(float("nan"), float("inf"), "\ud800", [], [[]], [None], ["a"], [1], {}, {"a": 1}, [{}]),
]


def crashes(strategy, tries, run):
    """Return an example of each exception that `run` lets out. The tries are always the same."""
    found = {}

    @seed(FUZZ)
    @settings(
        max_examples=tries * FUZZ,
        phases=[Phase.generate],
        database=None,
        deadline=None,
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def attempt(example):
        try:
            run(example)
        except Exception as error:
            ours = [f for f in traceback.extract_tb(error.__traceback__) if "/site-" not in f[0]]
            place = f"{type(error).__name__} at {ours[-1].filename}:{ours[-1].lineno}"
            found.setdefault(place, f"{place}: {error!a:.200}, from {example!a:.600}")

    attempt()
    return list(found.values())


def _drawn(spoil):
    # Hypothesis favours the start of a file or a list; a generator that it seeds does not.
    return st.randoms(use_true_random=True).map(spoil)


def _spoil_bytes(data, random):
    for _ in range(random.randint(1, 3)):
        at, odd = random.randrange(len(data) + 1), random.choice(ODD_TEXT).encode()
        start, end = random.choice([word.span() for word in re.finditer(rb"[\w.]+|$", data)])
        data = random.choice(
            [
                *[data[:start] + odd + data[end:]] * 4,
                data[:at] + odd + data[at:],
                data[:at] + random.randbytes(1) + data[at + 1 :],
                data[:at] + data[at + random.randint(1, 40) :],
                data[:at] + data[max(at - 40, 0) :],
                data[:at],
            ]
        )
    return data


def spoiled_bytes(data):
    """Return a strategy that damages a file: it alters words and bytes, or cuts off the end."""
    if data.startswith(b"PK"):
        data = zipped(unzipped(data))
    return _drawn(lambda random: _spoil_bytes(data, random))


def zipped(members):
    """Return a zip of the members with no dates, so that the same damage is done on every day."""
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, content in members.items():
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return file.getvalue()


def unzipped(data):
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def spoiled_member(data, pattern):
    """Return a strategy of sound zips, in which a file that matches `pattern` is spoiled."""
    members = unzipped(data)

    def spoil(random):
        name = random.choice([name for name in members if re.search(pattern, name)])
        return zipped(members | {name: _spoil_bytes(members[name], random)})

    return _drawn(spoil)


def spoiled_tree(tree, values=ODD_VALUES):
    """Return a strategy that replaces or removes one value of nested lists and dictionaries."""

    def spoil(random):
        parent = whole = copy.deepcopy(tree)
        while True:
            key = random.choice(list(parent) if isinstance(parent, dict) else range(len(parent)))
            if not (parent[key] and isinstance(parent[key], dict | list)) or random.random() < 0.15:
                break
            parent = parent[key]
        if random.random() < 0.1:
            del parent[key]
        else:
            parent[key] = random.choice(values)
        return whole

    return _drawn(spoil)
