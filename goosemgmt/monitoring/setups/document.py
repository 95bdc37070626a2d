"""Reading a set-up from the database as a document, splitting it into pieces, and writing it."""

import hashlib
import json
from typing import Any, NamedTuple

from django.db.models import Model, QuerySet
from django.utils import timezone

from goosemgmt.accounts.services import get_or_create_agency
from goosemgmt.monitoring.models import Edit
from goosemgmt.monitoring.setups.sections import (
    LIST_SECTIONS,
    ONCE_A_YEAR,
    BandingSection,
    CalendarSection,
    CovariateSection,
    HuntSection,
    ObjectiveSection,
    PopulationSection,
    PriorSection,
    RegulationSection,
    Section,
    SurveySection,
)
from goosemgmt.monitoring.setups.validation import Document, ParsedSetup
from goosemgmt.populations.days import next_after
from goosemgmt.populations.models import (
    BandingSettings,
    HuntEffort,
    Objective,
    Occasion,
    Population,
)
from goosemgmt.populations.years import read_season

Fields = dict[str, Any]


class Piece(NamedTuple):
    """Identifies the part of a set-up that one form edits, such as `("surveys", "spring")`."""

    section: str
    key: str = ""


POPULATION, OBJECTIVE, BANDING = Piece("population"), Piece("objective"), Piece("banding")
CALENDAR = Piece("calendar")
Pieces = dict[Piece, Fields]

_LATER_OBJECTIVE_KEYS = {"max_decline": ObjectiveSection.model_fields["max_decline"].default}
"""The objective's keys that release 0.1.0 lacks, each with the value that its set-ups are given."""


def _section_fields(kind: type[Section], row: Model, **derived: Any) -> Fields:
    values = {n: derived[n] if n in derived else getattr(row, n) for n in kind.model_fields}
    return {n: int(v) if isinstance(v, float) and v.is_integer() else v for n, v in values.items()}


def document_of(population: Population) -> Document:
    """Return a stored population's set-up, in the shape of population.toml."""
    objective = Objective.objects.select_related("survey").get(population=population)
    by_year = objective.by_season and objective.by_season + objective.survey.year_offset
    return {
        **_section_fields(PopulationSection, population),
        "objective": _section_fields(
            ObjectiveSection, objective, survey=objective.survey.slug, by_year=by_year
        ),
        "surveys": [
            _section_fields(
                SurveySection,
                s,
                agency=s.agency.name,
                method_changes=[season + s.year_offset for season in s.method_changes],
            )
            for s in population.surveys.select_related("agency")
        ],
        "hunts": [
            _section_fields(
                HuntSection,
                h,
                agency=h.agency.name,
                first_year=h.first_season and h.first_season + h.year_offset,
            )
            for h in population.hunts.select_related("agency")
        ],
        "covariates": [
            _section_fields(CovariateSection, c, agency=c.agency.name)
            for c in population.covariates.select_related("agency")
        ],
        "regulations": [
            _section_fields(
                RegulationSection,
                r,
                efforts=dict(sorted((e.hunt.slug, e.effort) for e in r.efforts.all())),
            )
            for r in population.regulations.prefetch_related("efforts__hunt")
        ],
        "priors": sorted(
            (_section_fields(PriorSection, prior) for prior in population.priors.all()),
            key=piece_key,
        ),
        "banding": banding_settings_of(population).model_dump()
        if _stored_banding(population)
        else None,
        "calendar": _calendar(population),
    }


def _calendar(population: Population) -> Fields:
    dates = sorted(population.dates.values_list("occasion", "day"))
    single = {occasion: dict(dates).get(occasion, "") for occasion in ONCE_A_YEAR}
    reminders = [day for occasion, day in dates if occasion == Occasion.REMINDER]
    return _section_fields(CalendarSection, population, reminders=reminders, **single)


def _stored_banding(population: Population) -> Fields | None:
    rows = BandingSettings.objects.filter(population=population)
    return rows.values_list("values", flat=True).first()


def banding_settings_of(population: Population) -> BandingSection:
    """Return the population's banding settings: the defaults, until an analyst has saved any."""
    return BandingSection.model_validate(_stored_banding(population) or {})


def piece_key(fields: Fields) -> str:
    """Return the key of an item in a list: its slug, or `parameter:subject` for a prior."""
    return fields.get("slug") or ":".join(filter(None, [fields["parameter"], fields["subject"]]))


def pieces_of(document: Document) -> Pieces:
    """Split a document into its pieces. `join_pieces` is the inverse."""
    return {
        POPULATION: {name: document[name] for name in PopulationSection.model_fields},
        OBJECTIVE: document["objective"],
        **{
            Piece(name, piece_key(fields)): fields
            for name in LIST_SECTIONS
            for fields in document[name]
        },
        **({BANDING: document["banding"]} if document["banding"] else {}),
        CALENDAR: document["calendar"],
    }


def join_pieces(pieces: Pieces) -> Document:
    lists = {
        name: [f for piece, f in pieces.items() if piece.section == name] for name in LIST_SECTIONS
    }
    return {
        **pieces[POPULATION],
        "objective": pieces[OBJECTIVE],
        **lists,
        "banding": pieces.get(BANDING),
        "calendar": pieces[CALENDAR],
    }


def changed_pieces(edit: Edit) -> list[tuple[Piece, Fields | None, Fields | None]]:
    """Return each piece that an edit changed, with its fields before and after.

    None means that the piece did not exist. A key that a later release added has its default.
    """

    def completed(section: str, fields: Fields | None) -> Fields | None:
        return _LATER_OBJECTIVE_KEYS | fields if fields and section == OBJECTIVE.section else fields

    return [
        (
            Piece(c["section"], c["key"]),
            completed(c["section"], c["before"]),
            completed(c["section"], c["after"]),
        )
        for c in edit.setup_changes
    ]


def fingerprint(value: Any) -> str:
    """Return a short hash of a set-up or some pieces, by which someone else's change is noticed.

    The hash of a whole set-up is the API's `version`, which an upgrade must not alter. So it leaves
    out the keys that later releases added, while they have their defaults.
    """
    if isinstance(value, dict) and OBJECTIVE.section in value:
        stated = value[OBJECTIVE.section].items()
        kept = {k: v for k, v in stated if (k, v) not in _LATER_OBJECTIVE_KEYS.items()}
        value = value | {OBJECTIVE.section: kept}
    return hashlib.sha256(json.dumps(value, sort_keys=True).encode()).hexdigest()[:16]


def write_rows(population: Population, setup: ParsedSetup) -> None:
    """Bring the database in line with a set-up that has no errors."""
    assert setup.population is not None
    assert setup.objective is not None
    assert setup.calendar is not None
    of_calendar = setup.calendar.model_dump(include={"time_zone", "assess_on_new_data"})
    for name, value in (setup.population.model_dump() | of_calendar).items():
        setattr(population, name, value)
    population.save()
    _write_dates(population, setup.calendar)
    surveys = _upsert_by_slug(
        population.surveys,
        [s.model_dump() | {"method_changes": s.method_seasons} for s in setup.surveys],
    )
    hunts = _upsert_by_slug(
        population.hunts,
        [
            h.model_dump(exclude={"first_year"}) | {"first_season": h.first_season}
            for h in setup.hunts
        ],
    )
    covariates = _upsert_by_slug(population.covariates, [c.model_dump() for c in setup.covariates])
    regulations = _upsert_by_slug(
        population.regulations, [r.model_dump(exclude={"efforts"}) for r in setup.regulations]
    )
    HuntEffort.objects.filter(regulation__population=population).delete()
    HuntEffort.objects.bulk_create(
        HuntEffort(regulation=regulations[regulation.slug], hunt=hunts[slug], effort=effort)
        for regulation in setup.regulations
        for slug, effort in regulation.efforts.items()
    )
    population.priors.all().delete()
    for prior in setup.priors:
        population.priors.create(**prior.model_dump())
    BandingSettings.objects.filter(population=population).delete()
    if setup.banding:
        BandingSettings.objects.create(population=population, values=setup.banding.model_dump())

    survey, year = surveys[setup.objective.survey], setup.objective.by_year
    fields = setup.objective.model_dump(exclude={"by_year"})
    fields |= {"survey": survey, "by_season": year and read_season(str(year), survey.year_offset)}
    Objective.objects.update_or_create(population=population, defaults=fields)
    kept: list[tuple[QuerySet[Any], dict[str, Any]]] = [
        (population.surveys.all(), surveys),
        (population.hunts.all(), hunts),
        (population.covariates.all(), covariates),
        (population.regulations.all(), regulations),
    ]
    for rows, wanted in kept:
        rows.exclude(slug__in=list(wanted)).delete()


def _write_dates(population: Population, calendar: CalendarSection) -> None:
    """Store the dates. A new one is due when it next comes; one that stays keeps its due day."""
    now = timezone.now()
    kept = [
        population.dates.get_or_create(
            occasion=occasion,
            day=day,
            defaults={"next_on": next_after(day, calendar.time_zone, now)},
        )[0].pk
        for occasion, day in calendar.dates
    ]
    population.dates.exclude(pk__in=kept).delete()


def _upsert_by_slug(manager: Any, wanted: list[Fields]) -> dict[str, Any]:
    rows = {}
    for position, fields in enumerate(wanted):
        if "agency" in fields:
            fields["agency"] = get_or_create_agency(fields["agency"])
        defaults = fields | {"position": position}
        rows[fields["slug"]], _created = manager.update_or_create(
            slug=fields["slug"], defaults=defaults
        )
    return rows
