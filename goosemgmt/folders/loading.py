"""Writing a checked folder to the database: all of it, or none."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from django.db import transaction
from django.db.models import F, Model, Sum

from goosemgmt.folders.numbers import read_season, written
from goosemgmt.folders.reading import Folder, read_folder
from goosemgmt.folders.report import FolderError
from goosemgmt.folders.setup_file import FILE, Setup
from goosemgmt.folders.tables import BANDINGS, TABLES
from goosemgmt.populations.models import (
    Hunt,
    HuntEffort,
    Objective,
    Population,
    Prior,
    Regulation,
    Survey,
)

Fields = dict[str, Any]


@dataclass
class Loaded:
    slug: str
    warnings: list[str]
    added: int = 0
    unchanged: int = 0
    changed: list[str] = field(default_factory=list)
    """Each with its values before and after."""
    removed: list[str] = field(default_factory=list)


def load_folder(path: Path, *, replace: bool = False) -> Loaded:
    """Add and revise. What is stored but not in the folder is kept, unless `replace` is set."""
    folder = read_folder(path)
    with transaction.atomic():
        return _Writer(folder, replace).write()


class _Writer:
    def __init__(self, folder: Folder, replace: bool) -> None:
        assert folder.setup.population is not None
        self.folder, self.replace = folder, replace
        self.section = folder.setup.population
        self.loaded = Loaded(self.section.slug, list(folder.warnings))
        self.absent: list[tuple[str, list[Model]]] = []
        self.related: dict[str, dict[Any, Any]] = {}

    def write(self) -> Loaded:
        setup = self.folder.setup
        month, day = map(int, self.section.assess_on.split("-"))
        fields = self.section.model_dump(exclude={"slug", "assess_on"}) | {
            "assess_month": month,
            "assess_day": day,
        }
        stored = Population.objects.select_for_update().filter(slug=self.section.slug)
        [population] = self._sync(FILE, Population, stored, [({"slug": self.section.slug}, fields)])
        if not self.replace:
            _refuse_moved_years(population, setup)
        self._write_setup(population, setup)
        for table in TABLES:
            owner = {"population": population} if table.owners == ("population",) else {}
            wanted = [
                (self._linked(d.key) | owner, self._linked(d.values))
                for d in self.folder.data[table]
            ]
            rows = self._sync(table.file, table.model, table.stored(population), wanted)
            if table is BANDINGS:
                self.related["banding"] = {(b.site, b.season, b.age): b for b in rows}
        self._settle_absent()
        overdrawn = population.bandings.annotate(n=Sum("recoveries__recovered")).filter(
            n__gt=F("banded")
        )
        if faults := [
            f"bandings.csv: {b}: with those stored, it has more recoveries than birds"
            for b in overdrawn
        ]:
            raise FolderError(faults)
        return self.loaded

    def _write_setup(self, population: Population, setup: Setup) -> None:
        def parts(model: type[Survey | Hunt | Regulation], wanted: list[Fields]) -> None:
            rows = [
                ({"population": population, "slug": f.pop("slug")}, f | {"position": n})
                for n, f in enumerate(wanted)
            ]
            found = self._sync(FILE, model, model.objects.filter(population=population), rows)
            self.related[model.__name__.lower()] = {part.slug: part for part in found}

        parts(
            Survey,
            [
                s.model_dump()
                | {"method_changes": s.method_seasons, "regions": self.folder.regions[s.slug]}
                for s in setup.surveys
            ],
        )
        parts(
            Hunt,
            [
                h.model_dump(exclude={"first_year"}) | {"first_season": h.first_season}
                for h in setup.hunts
            ],
        )
        parts(Regulation, [r.model_dump(exclude={"efforts"}) for r in setup.regulations])
        efforts = [
            (self._linked({"regulation": regulation.slug, "hunt": hunt}), {"effort": effort})
            for regulation in setup.regulations
            for hunt, effort in regulation.efforts.items()
        ]
        self._sync(
            FILE, HuntEffort, HuntEffort.objects.filter(regulation__population=population), efforts
        )
        priors = [
            (
                {"population": population, "parameter": p.parameter, "subject": p.subject},
                p.model_dump(exclude={"parameter", "subject"}),
            )
            for p in setup.priors
        ]
        self._sync(FILE, Prior, population.priors.all(), priors)

        assert setup.objective is not None
        fields = self._linked(setup.objective.model_dump())
        year = fields.pop("by_year")
        fields["by_season"] = year and read_season(str(year), fields["survey"].year_offset)
        self._sync(
            FILE,
            Objective,
            Objective.objects.filter(population=population),
            [({"population": population}, fields)],
        )

    def _linked(self, fields: Fields) -> Fields:
        """The fields, with each slug replaced by the row that it names."""
        return {
            name: self.related[name][value] if name in self.related and value else value
            for name, value in fields.items()
        }

    def _sync(
        self,
        file: str,
        model: type[Model],
        stored: Iterable[Any],
        wanted: Sequence[tuple[Fields, Fields]],
    ) -> list[Any]:
        """Bring rows in line with the wanted (key, values) pairs, and return them in that order."""
        names = list(wanted[0][0]) if wanted else ["pk"]
        left = {tuple(getattr(row, name) for name in names): row for row in stored}
        rows, new = [], []
        for key, values in wanted:
            row = left.pop(tuple(key.values()), None)
            if row is None:
                row = model(**key, **values)
                new.append(row)
            elif changes := {
                name: value for name, value in values.items() if getattr(row, name) != value
            }:
                told = [
                    f"{name} {_shown(getattr(row, name))} -> {_shown(v)}"
                    for name, v in changes.items()
                ]
                self.loaded.changed.append(f"{file}: {row}: {', '.join(told)}")
                for name, value in changes.items():
                    setattr(row, name, value)
                row.save()
            else:
                self.loaded.unchanged += 1
            rows.append(row)
        self.loaded.added += len(model._default_manager.bulk_create(new))
        if left:
            self.absent.append((file, list(left.values())))
        return rows

    def _settle_absent(self) -> None:
        for file, rows in reversed(self.absent):
            if self.replace:
                self.loaded.removed += [f"{file}: {row}" for row in rows]
                type(rows[0])._default_manager.filter(pk__in=[row.pk for row in rows]).delete()
            else:
                listed = "; ".join(map(str, rows[:3])) + ("; ..." if len(rows) > 3 else "")
                self.loaded.warnings.append(
                    f"{file}: {len(rows)} stored but not in the folder, and kept ({listed}). Use"
                    " --replace to remove them."
                )


def _shown(value: Any) -> str:
    return (
        written(value) if value is None or isinstance(value, float) else str(value)
    ) or "(empty)"


def _refuse_moved_years(population: Population, setup: Setup) -> None:
    """Rows that were kept would sit in the wrong season beside their reloaded selves."""
    stored = {s.slug: ("survey", s.year_offset) for s in population.surveys.all()}
    stored |= {h.slug: ("hunt", h.year_offset) for h in population.hunts.all()}
    wanted = {s.slug: ("survey", s.year_offset) for s in setup.surveys}
    wanted |= {h.slug: ("hunt", h.year_offset) for h in setup.hunts}
    if moved := [slug for slug, meaning in wanted.items() if stored.get(slug, meaning) != meaning]:
        cause = "this changes what its stored rows mean; load with --replace to store them afresh"
        raise FolderError([f"{FILE}, {slug}: {cause}" for slug in moved])
