"""Reading a stored assessment, from its versioned JSON into typed values."""

from dataclasses import dataclass, replace

from goosemgmt.assessments.changes import Change
from goosemgmt.assessments.labels import Labels, Remark
from goosemgmt.assessments.models import Assessment
from goosemgmt.core.stored_json import from_json
from modelling import Advice, Inputs, Settings
from modelling.advice.options import Option

FORMAT_VERSION = 2
"""Raise it when a stored field is added or changes its meaning, and teach `read` the older form.

Format 1 lacks fields that have defaults, such as `Objective.max_decline` and `Count.confirmed`.
Its `Inputs.previous_quota` is last season's even if that was closed.
"""


@dataclass(frozen=True)
class Record:
    """An `Assessment` row, with its JSON fields read into typed values."""

    row: Assessment
    inputs: Inputs
    settings: Settings
    labels: Labels
    advice: Advice
    changes: list[Change]

    @property
    def is_format_1(self) -> bool:
        """Whether the row is of format 1, whose advice ignored the fields that format 2 added."""
        return self.row.format_version == 1

    @property
    def fitted_inputs(self) -> Inputs:
        """The inputs to use with the stored draws.

        A fit of format 1 held no count in doubt, so each count that it used is marked confirmed.
        """
        if not self.is_format_1:
            return self.inputs
        used = {estimate.season for estimate in self.advice.history if estimate.count_used}
        counts = tuple(replace(c, confirmed=c.season in used) for c in self.inputs.counts)
        return replace(self.inputs, counts=counts)

    @property
    def remarks(self) -> list[Remark]:
        """The remarks on data that are early enough to bear on this advice."""
        return [remark for remark in self.labels.remarks if remark.season <= self.advice.season]

    @property
    def provisional(self) -> bool:
        """Whether any data under the advice are awaited, in doubt or not yet final."""
        return self.advice.provisional or any(not remark.left_out for remark in self.remarks)

    @property
    def quota_by_hunt(self) -> dict[str, float]:
        """The quota in birds by hunt slug, in the hunts' order.

        A hunt that only stands in for the sliding scale is left out, unless it is given birds.
        """
        birds = self.advice.recommendation.quota_by_hunt
        slugs = [hunt.slug for hunt in self.advice.hunts]
        return {slug: birds[slug] for slug in slugs if birds[slug] or slug in self.labels.sources}

    def option_for(self, regulation: str | None) -> Option:
        """Return a regulation's option if it was a candidate, or else the recommended option."""
        options = self.advice.options
        return next((o for o in options if o.regulation == regulation), self.advice.recommended)


def read(row: Assessment) -> Record:
    """Return the row as a `Record`. Raises `ValueError` for a format later than this release's."""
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
