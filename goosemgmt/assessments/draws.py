"""Storing an assessment's posterior draws, and loading them to project other plans."""

import io

import numpy as np

from goosemgmt.assessments.models import Assessment, StoredDraws
from goosemgmt.assessments.records import Record
from modelling import Objective
from modelling.advice.review.what_if import restore_projector
from modelling.fit.projection import Draws, Projector

FORMAT_VERSION = 1
"""Raise it when the model's state or parameters change, and teach `load_projector` both forms."""


def store(row: Assessment, draws: Draws) -> None:
    file, values = io.BytesIO(), np.array(list(draws.values.values()))
    np.savez_compressed(file, names=list(draws.values), values=values, state=draws.state)
    StoredDraws.objects.create(
        assessment=row, format_version=FORMAT_VERSION, content=file.getvalue()
    )


def load_projector(record: Record, objective: Objective | None = None) -> Projector:
    """Return a projector over the stored draws, under `objective` or the assessment's own.

    Raises `ValueError` for a format later than this release's.
    """
    stored = record.row.draws
    if stored.format_version != FORMAT_VERSION:
        raise ValueError(f"{stored} have format {stored.format_version}, of a later goosemgmt")
    with np.load(io.BytesIO(stored.content), allow_pickle=False) as arrays:
        values = dict(zip(arrays["names"].tolist(), arrays["values"], strict=True))
        draws = Draws(values, arrays["state"], record.settings.seed)
    return restore_projector(record.fitted_inputs, record.advice.season, draws, objective)
