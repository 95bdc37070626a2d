"""Checking the regions that a file would add to a survey. A wrong one spoils every year's total."""

from itertools import accumulate
from math import isclose

from django.utils.translation import gettext as _

from goosemgmt.monitoring.catalogue import Catalogue
from goosemgmt.monitoring.errors import InputMessage, join_names
from goosemgmt.monitoring.planning import EditPlan, PlanStep
from goosemgmt.monitoring.tables import COUNTS

_MAX_REGIONS_COMPARED = 100


def check_new_regions(plan: EditPlan, catalogue: Catalogue, known: dict[str, int]) -> list[str]:
    """Add any errors to the plan, and return a sentence for each survey that gains regions.

    `known` is the number of regions that each survey had before the file was read.
    """
    sentences = []
    for slug, source in catalogue.sources.items():
        if not (added := source.regions[known[slug] :]):
            continue
        steps = [s for (series, _t), s in plan.steps.items() if series[:2] == (COUNTS.name, slug)]
        facts = {"survey": source.name, "names": join_names(added, 10)}
        if known[slug]:
            cause = _(
                "“%(survey)s” has no region %(names)s; if it is a new one, add it in the set-up"
            )
            first = next((s for s in steps if s.proposal.key.series.part in added), None)
            plan.report.errors.append(
                first.message(cause % facts, "part") if first else InputMessage(cause % facts)
            )
        elif len(added) <= _MAX_REGIONS_COMPARED and (step := _sum_of_others(steps)):
            cause = _(
                "it is the sum of the rows beside it; filter it out or, if it is a region too, list"
                " them all in the set-up"
            )
            plan.report.errors.append(step.message(cause, "part"))
        else:
            gain = _(
                "“%(survey)s” gains the regions %(names)s. A year has a total only when all have"
                " reported."
            )
            sentences.append(gain % facts)
    return sentences


def _sum_of_others(steps: list[PlanStep]) -> PlanStep | None:
    """Return the first row of a region that, in every year, is the sum of the rows next to it."""
    seasons: dict[int, list[PlanStep]] = {}
    for step in steps:
        if step.proposal.key.series.part and step.after:
            seasons.setdefault(step.proposal.key.season, []).append(step)
    sums: dict[str, PlanStep | None] = {}
    for rows in seasons.values():
        values = [step.proposal.given["value"] for step in rows]
        for index, step in enumerate(rows):
            sides = (filter(None, side) for side in (values[:index][::-1], values[index + 1 :]))
            runs = (total for side in sides for total in list(accumulate(side))[1:])
            is_sum = any(isclose(total, values[index], rel_tol=1e-4) for total in runs)
            part = step.proposal.key.series.part
            sums[part] = sums.get(part, step) if is_sum else None
    return next(filter(None, sums.values()), None)
