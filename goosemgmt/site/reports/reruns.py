"""Repeating an archived assessment, and comparing every figure with the one that was stored."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.utils.translation import gettext as _

import modelling
from goosemgmt.assessments import services
from goosemgmt.assessments.records import Record
from goosemgmt.assessments.text.notices import describe_notice
from goosemgmt.core import stored_json

TOLERANCE = 1e-3
"""Of a figure's size; but of 1 for a chance, so a tenth of a percentage point."""

_NEGLIGIBLE = 1e-9
_NOT_ADVICE = {"fit"}  # how the search ended, which is rounding error once it has converged


@dataclass(frozen=True)
class Difference:
    figure: str
    """Its path in the manifest's advice."""
    archived: Any
    rerun: Any


@dataclass(frozen=True)
class RerunComparison:
    compared: int
    largest_difference: float
    """Among the numbers, on the scale of the tolerance."""
    differences: list[Difference]
    """Those beyond the tolerance."""


def rerun(record: Record) -> RerunComparison:
    """Raises `Refused` if the archived inputs now give no advice."""
    try:
        advice = services.rerun(record)
    except modelling.NoAdvice as refusal:
        raise services.AssessmentRefused(
            describe_notice(refusal.notice, record.labels)
        ) from refusal
    except (ValueError, LookupError) as error:
        cause = _("The archived inputs cannot be used: %(why)s")
        raise services.AssessmentRefused(cause % {"why": error}) from error
    return compare(record.advice, advice)


def compare(archived: modelling.Advice, again: modelling.Advice) -> RerunComparison:
    before, after = _figures(archived), _figures(again)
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
        return 0.0  # where the scale meets zero, what is left of a goose is the solver's
    if gap < _NEGLIGIBLE or path.rpartition(".")[2].startswith("p_"):
        return gap
    return gap / max(abs(old), abs(new))


def _figures(advice: modelling.Advice) -> dict[str, Any]:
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
    before, here = _versions(archived), _versions(stored_json.code_version())
    return [
        {"name": name, "archived": before.get(name), "here": here.get(name)}
        for name in before | here
        if before.get(name) != here.get(name)
    ]


def _versions(code_version: str) -> dict[str, str]:
    own, _space, libraries = code_version.partition(" ")
    return {"goosemgmt": own, **dict(re.findall(r"(?<!\w)(\w+) ([^\s,)]+)", libraries))}
