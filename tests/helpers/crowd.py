"""A site with many simulated populations, and the pages that its users ask for."""

import copy
import itertools
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np
import tomli_w
from django.utils import timezone

from goosemgmt.assessments.labels import build_labels
from goosemgmt.assessments.models import StoredDraws
from goosemgmt.core import stored_json
from goosemgmt.core.spreadsheets.writing import as_csv
from goosemgmt.decisions import services as decisions
from goosemgmt.decisions.models import Note
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population
from goosemgmt.populations.years import season_on
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.simulator import simulate

AGENCY = "Simulated agency"


def worlds(seasons):
    """Yield each seed's simulated world, unless it all but dies out or passes 50 million birds."""
    for seed in itertools.count():
        try:
            with np.errstate(all="ignore"):
                world = simulate(seed, seasons)
        except ValueError:  # it died out
            continue
        if all(2e4 < n < 5e7 for n in world.abundance.values()):
            yield world


def stored(world, number):
    """Store a simulated world as a population, moved in time to end in the present season."""
    level = round(world.last_count, -3)
    inputs, shift = world.inputs((0.9 * level, 1.1 * level)), present_season() - world.season

    def label(datum):
        return f"{datum.season + shift}-{(datum.season + shift + 1) % 100:02}"

    setup = {
        "slug": f"simulated-{number:03}",
        "name": f"Simulated population {number:03}",
        "life_history": inputs.life_history,
        "objective": {"survey": "survey", "low": round(0.9 * level), "high": round(1.1 * level)},
        "surveys": [
            {"slug": s.slug, "agency": AGENCY, "timing": s.timing, "coverage": s.coverage}
            for s in inputs.surveys
        ],
        "hunts": [{"slug": hunt, "agency": AGENCY, "timing": hunt} for hunt in world.effort],
    }
    tables = {
        "counts": [["survey", "year", "count"]]
        + [[c.survey, label(c), round(c.count)] for c in inputs.counts],
        "age_ratios": [["source", "year", "percent_young"]]
        + [[a.source, label(a), f"{a.percent_young:.1f}"] for a in inputs.age_ratios],
        "harvest": [["hunt", "year", "harvest"]]
        + [[h.hunt, label(h), round(h.harvest)] for h in inputs.harvests],
        "rates": [["quantity", "year", "estimate", "se"]]
        + [[r.quantity, label(r), f"{r.estimate:.4f}", f"{r.se:.4f}"] for r in inputs.rates],
    }
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "population.toml").write_text(tomli_w.dumps(setup), "utf-8")
        for name, rows in tables.items():
            Path(folder, f"{name}.csv").write_bytes(as_csv(rows))
        return Population.objects.get(slug=load_folder(Path(folder)).slug)


def present_season():
    return season_on(timezone.localdate())


def copied(record, population):
    """Copy an assessment to a population that has the same data, which saves a fit."""
    row, draws, labels = copy.copy(record.row), record.row.draws, build_labels(population)
    row.pk, row._state.adding, row._state.fields_cache = None, True, {}
    row.population, row.labels = population, stored_json.to_json(labels)
    row.save()
    StoredDraws.objects.create(
        assessment=row, format_version=draws.format_version, content=draws.content
    )
    return replace(record, row=row, labels=labels)


def decide(record):
    access, regulation = Access(record.row.population), record.advice.recommendation.regulation
    standing = decisions.decision_for_season(access.population, record.row.season)
    decisions.add_note(access, record.row, Note.Kind.FORWARD)
    decisions.adopt(
        access,
        record,
        regulation=regulation,
        quota_by_hunt=record.quota_by_hunt,
        supersedes=standing and standing.pk,
        reason="Simulated",
    )


def pages(population):
    """Return the path of each kind of page of a population, by name."""
    of, advice = f"/populations/{population.slug}/", population.assessments.only("pk")[0].pk
    return {
        "home": "/",
        "advice": of,
        "season": f"{of}seasons/{present_season()}/",
        "all series": f"{of}data/",
        "one series": f"{of}data/series/?table=counts&source=survey",
        "history": f"{of}history/",
        "one change": f"{of}history/{population.edits.last().pk}/",
        "set-up": f"{of}setup/",
        "by season": f"{of}decisions/",
        "decide": f"/assessments/{advice}/decide/",
        "what if": f"/assessments/{advice}/what-if/",
        "allocation": f"/assessments/{advice}/allocation/",
    }
