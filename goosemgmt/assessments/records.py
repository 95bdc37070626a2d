"""The stored form of an assessment: typed values to versioned JSON, and back."""

import hashlib
import json
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any, TypeVar

from pydantic import TypeAdapter

import modelling
from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels, Remark
from goosemgmt.assessments.models import Assessment
from modelling import Advice, Inputs, Settings
from modelling.decision.options import Option

FORMAT_VERSION = 2
"""Raise it when a stored field is added or changes its meaning, and teach `read` the older form.

Format 1 lacks fields that have defaults, such as `Objective.max_decline` and `Count.confirmed`.
Its `Inputs.previous_quota` is last season's even if that was closed.
"""

T = TypeVar("T")


@dataclass(frozen=True)
class Record:
    row: Assessment
    inputs: Inputs
    settings: Settings
    labels: Labels
    advice: Advice
    changes: list[Change]

    @property
    def is_format_1(self) -> bool:
        """If so, the fields that format 2 added hold defaults, which the advice did not rest on."""
        return self.row.format_version == 1

    @property
    def fitted_inputs(self) -> Inputs:
        """Those on which to take up its draws. A fit of format 1 held no count in doubt."""
        if not self.is_format_1:
            return self.inputs
        used = {estimate.season for estimate in self.advice.history if estimate.count_used}
        counts = tuple(replace(c, confirmed=c.season in used) for c in self.inputs.counts)
        return replace(self.inputs, counts=counts)

    @property
    def remarks(self) -> list[Remark]:
        """Those on data that are early enough to bear on this advice."""
        return [remark for remark in self.labels.remarks if remark.season <= self.advice.season]

    @property
    def provisional(self) -> bool:
        return self.advice.provisional or any(not remark.left_out for remark in self.remarks)

    @property
    def quota_by_hunt(self) -> dict[str, float]:
        """In the hunts' order. A stand-in for the sliding scale is left out unless it has birds."""
        birds = self.advice.recommendation.quota_by_hunt
        slugs = [hunt.slug for hunt in self.advice.hunts]
        return {slug: birds[slug] for slug in slugs if birds[slug] or slug in self.labels.sources}

    def option_for(self, regulation: str | None) -> Option:
        """That of this regulation, if it was a candidate; or else the one recommended."""
        options = self.advice.options
        return next((o for o in options if o.regulation == regulation), self.advice.recommended)


_adapter: Callable[[type], TypeAdapter[Any]] = cache(TypeAdapter)


def to_json(value: object) -> Any:
    return _adapter(type(value)).dump_python(value, mode="json")


def from_json(kind: type[T], stored: Any) -> T:
    value: T = _adapter(kind).validate_python(stored)
    return value


def read(row: Assessment) -> Record:
    """Raises `ValueError` for a format later than this release's."""
    if row.format_version not in range(1, FORMAT_VERSION + 1):
        raise ValueError(f"{row} has format {row.format_version}, which needs a later goosemgmt")
    return Record(
        row,
        from_json(Inputs, row.inputs),
        from_json(Settings, row.settings),
        from_json(Labels, row.labels),
        from_json(Advice, row.advice),
        [from_json(Change, change) for change in row.changes],
    )


def inputs_hash(inputs: object) -> str:
    """SHA-256 of the inputs as JSON, with sorted keys and no spaces.

    To check a stored hash, give it `row.inputs`: `Record.inputs` may have gained fields since.
    """
    text = json.dumps(to_json(inputs), sort_keys=True, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


@cache
def code_version() -> str:
    """The release, a digest of the science's source, and the numerical libraries under it."""
    digest, root = hashlib.sha256(), Path(modelling.__file__).parent
    for path in sorted(root.rglob("*.py"), key=Path.as_posix):
        digest.update(path.read_text("utf-8").encode())
    return (
        f"{version('goosemgmt')}+{digest.hexdigest()[:12]} (NumPy {version('numpy')}, SciPy"
        f" {version('scipy')})"
    )
