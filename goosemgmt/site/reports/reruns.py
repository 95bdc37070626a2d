"""Repeating an archived assessment, and comparing every figure with the one that was stored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

import modelling
from goosemgmt.assessments import services
from goosemgmt.assessments.records import Record
from goosemgmt.core import stored_json

TOLERANCE = 1e-3
"""The largest difference that counts as the same: relative, or absolute for a probability."""

_NEGLIGIBLE = 1e-9
_NOT_ADVICE = {"fit"}  # how the search ended, which is rounding error once it has converged


@dataclass(frozen=True)
class Difference:
    figure: str
    """The figure's path within the manifest's advice."""
    archived: Any
    rerun: Any


@dataclass(frozen=True)
class RerunComparison:
    compared: int
    """The number of figures compared."""
    largest_difference: float
    """The largest difference between two numbers, on the scale of `TOLERANCE`."""
    differences: list[Difference]
    """The figures that differ by more than `TOLERANCE`."""


def rerun(record: Record) -> RerunComparison:
    """Repeat the assessment and compare. Raises AssessmentRefused if its inputs give no advice."""
    try:
        with services.explaining_refusal(record.labels):
            advice = services.rerun(record)
    except (ValueError, LookupError) as error:
        message = _("The archived inputs cannot be used: %(why)s")
        raise services.AssessmentRefused(message % {"why": error}) from error
    return compare(record.advice, advice)


def compare(archived: modelling.Advice, repeated: modelling.Advice) -> RerunComparison:
    before, after = _figures(archived), _figures(repeated)
    gaps, differences = [0.0], []
    for path in before | after:
        old, new = before.get(path), after.get(path)
        if isinstance(old, float) and isinstance(new, float):
            gaps.append(_gap(path, old, new))
            same = gaps[-1] <= TOLERANCE
        else:
            same = old == new
        if not same:
            differences.append(Difference(path, old, new))
    # What a manager acts on comes first.
    differences.sort(key=lambda difference: not difference.figure.startswith("recommendation"))
    return RerunComparison(len(before | after), max(gaps), differences)


def _gap(path: str, old: float, new: float) -> float:
    gap = abs(old - new)
    if gap < 1 and path.startswith("sliding_scale.points"):
        return 0.0  # where the scale meets zero, a fraction of a goose is solver error
    if gap < _NEGLIGIBLE or path.rpartition(".")[2].startswith("p_"):
        return gap
    return gap / max(abs(old), abs(new))


def _figures(advice: modelling.Advice) -> dict[str, Any]:
    """Return every value in the advice, by its path."""
    stored = stored_json.to_json(advice)
    return dict(
        leaf for name in stored if name not in _NOT_ADVICE for leaf in _leaves(stored[name], name)
    )


def _leaves(value: Any, path: str) -> Iterator[tuple[str, Any]]:
    if isinstance(value, dict):
        for name, inner in value.items():
            yield from _leaves(inner, f"{path}.{name}")
    elif isinstance(value, list):
        for index, inner in enumerate(value):
            yield from _leaves(inner, f"{path}[{index}]")
    else:
        yield path, value


def versions_that_differ(archived: str) -> list[dict[str, str | None]]:
    """Return each of goosemgmt, NumPy and SciPy whose version here is not the archived one."""
    before, here = _versions(archived), _versions(stored_json.code_version())
    return [
        {"name": name, "archived": before.get(name), "here": here.get(name)}
        for name in before | here
        if before.get(name) != here.get(name)
    ]


def _versions(code_version: str) -> dict[str, str]:
    own, _space, libraries = code_version.partition(" ")
    return {"goosemgmt": own, **dict(re.findall(r"(?<!\w)(\w+) ([^\s,)]+)", libraries))}
