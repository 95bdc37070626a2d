"""Checking a set-up: each section, and each against the others."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import Any, TypeVar, get_args

from django.utils.translation import gettext as _
from pydantic import ValidationError

from goosemgmt.core.spreadsheets.form_numbers import localize_number
from goosemgmt.core.spreadsheets.strings import fold_name
from goosemgmt.monitoring.catalogue import Catalogue, covariate_source
from goosemgmt.monitoring.errors import InputError, InputMessage, describe_invalid_choice
from goosemgmt.monitoring.names import TOTAL_WORDS
from goosemgmt.monitoring.setups.error_text import (
    describe_prior_error,
    describe_validation_error,
    shorten,
)
from goosemgmt.monitoring.setups.sections import (
    DEFAULT_CALENDAR,
    LIST_SECTIONS,
    SOURCE_SECTIONS,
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
from goosemgmt.populations.defaults import default_regulations
from modelling import inputs
from modelling.inputs.life_history import LIFE_HISTORIES
from modelling.inputs.parameters import PARAMETERS

S = TypeVar("S", bound=Section)
Document = dict[str, Any]

MAX_SECTIONS = dict.fromkeys(LIST_SECTIONS, 100) | {"priors": 1000}
MAX_ITEMS = 1000
"""The most items in any list or table inside a section, such as a survey's regions."""
MAX_SECTION_ERRORS = 20
"""The most errors reported of one section, where a wrong list can have one for each item."""


@dataclass(frozen=True)
class ParsedSetup:
    """As much of a set-up as could be read. With no errors, only `banding` can be None."""

    population: PopulationSection | None
    objective: ObjectiveSection | None
    surveys: list[SurveySection]
    hunts: list[HuntSection]
    covariates: list[CovariateSection]
    regulations: list[RegulationSection]
    priors: list[PriorSection]
    banding: BandingSection | None
    calendar: CalendarSection | None
    errors: list[InputMessage]
    """Each error has a path as its column, such as `surveys.2.timing`, counting from 1."""

    def catalogue(self) -> Catalogue:
        sources = [s.as_source() for s in self.surveys] + [h.as_source() for h in self.hunts]
        sources += [covariate_source(covariate, "", sources) for covariate in self.covariates]
        return Catalogue(
            {source.slug: source for source in sources},
            {r.slug: r.name or r.slug for r in self.regulations},
        )


def _error_at(cause: str, *path: str | int) -> InputMessage:
    return InputMessage(cause, column=".".join(shorten(str(part)) for part in path))


def _unknown_choice(slug: str, known: Iterable[str], *path: str | int) -> InputMessage:
    return _error_at(describe_invalid_choice(shorten(slug), known), *path)


def check_setup(document: Document) -> ParsedSetup:
    """Parse a document, collecting its errors. Raises `InputError` only for too many sections."""
    if oversized := [
        too_many_items_error(limit, name)
        for name, limit in MAX_SECTIONS.items()
        if isinstance(document.get(name), list) and len(document[name]) > limit
    ]:
        raise InputError(*oversized)
    rest, errors = dict(document), list[InputMessage]()
    objective = _parse_section(ObjectiveSection, rest.pop("objective", {}), errors, "objective")
    lists: dict[str, Any] = {
        name: _parse_sections(name, rest.pop(name, []), errors) for name in LIST_SECTIONS
    }
    if not lists["regulations"]:
        lists["regulations"] = [RegulationSection(**fields) for fields in default_regulations()]
    if (banding := rest.pop("banding", None)) is not None:
        banding = _parse_section(BandingSection, banding, errors, "banding")
    calendar = _parse_section(
        CalendarSection, rest.pop("calendar", DEFAULT_CALENDAR), errors, "calendar"
    )
    population = _parse_section(PopulationSection, rest, errors)
    setup = ParsedSetup(
        population, objective, **lists, banding=banding, calendar=calendar, errors=errors
    )
    for check in _CHECKS:
        errors.extend(check(setup))
    return setup


def too_many_items_error(limit: int, *path: str | int) -> InputMessage:
    """Return the error of a list, at this path of the set-up, with more than `limit` items."""
    return _error_at(_("it has more than %(limit)s items") % {"limit": limit}, *path)


def _parse_section(
    kind: type[S], table: Any, errors: list[InputMessage], *path: str | int
) -> S | None:
    if oversized := _size_errors(table, *path):
        errors += oversized
        return None
    try:
        return kind.model_validate(table)
    except ValidationError as failure:
        errors += [
            _error_at(describe_validation_error(error, kind.model_fields), *path, *error["loc"][:1])
            for error in failure.errors()[:MAX_SECTION_ERRORS]
        ]
        return None


def _size_errors(table: Any, *path: str | int) -> list[InputMessage]:
    if not isinstance(table, dict):
        return []
    if len(table) > MAX_ITEMS:
        return [too_many_items_error(MAX_ITEMS, *path)]
    return [
        too_many_items_error(MAX_ITEMS, *path, name)
        for name, value in table.items()
        if isinstance(value, list | dict) and len(value) > MAX_ITEMS
    ]


def _parse_sections(name: str, tables: Any, errors: list[InputMessage]) -> list[Section]:
    if not isinstance(tables, list):
        cause = _("it must be a list; in population.toml, head each one with [[%(name)s]]")
        errors.append(_error_at(cause % {"name": name}, name))
        tables = [tables]
    kind, sections = LIST_SECTIONS[name], []
    for number, table in enumerate(tables, 1):
        section = _parse_section(kind, table, errors, name, number)
        if section is None:
            # A stand-in, so that what names it is checked and not all called unknown.
            given = table.get("slug") if isinstance(table, dict) else None
            slug = shorten(given) if isinstance(given, str) else str(number)
            section = kind.model_construct(slug=slug, timing="autumn", drives="kill", parameter="")
        sections.append(section)
    return sections


def _check_population(setup: ParsedSetup) -> Iterator[InputMessage]:
    if setup.population and setup.population.life_history not in LIFE_HISTORIES:
        yield _unknown_choice(setup.population.life_history, LIFE_HISTORIES, "life_history")
    if objective := setup.objective:
        surveys = [survey.slug for survey in setup.surveys]
        if objective.survey not in surveys:
            yield _unknown_choice(objective.survey, surveys, "objective", "survey")
        for name in ("low", "floor"):
            if (getattr(objective, name) or 0) > objective.high:
                yield _error_at(_("it is above the objective's high end"), "objective", name)


def _check_banding(setup: ParsedSetup) -> Iterator[InputMessage]:
    if not (banding := setup.banding):
        return
    hunts = [hunt.slug for hunt in setup.hunts]
    for slug in sorted(banding.harvest_corrections.keys() - set(hunts))[:MAX_SECTION_ERRORS]:
        yield _unknown_choice(slug, hunts, "banding", "harvest_corrections")
    for names in (("south", "north"), ("west", "east"), ("first_year", "last_year")):
        low, high = (getattr(banding, name) for name in names)
        if low is not None and high is not None and low > high:
            yield _error_at(_("it is above the other end of its range"), "banding", names[0])


def _check_calendar(setup: ParsedSetup) -> Iterator[InputMessage]:
    if setup.calendar and "05-01" <= setup.calendar.spring_update < "09-01":
        cause = _("it must follow the autumn’s hunts, and come by 30 April, when the season ends")
        yield _error_at(cause, "calendar", "spring_update")


def _check_slugs(setup: ParsedSetup) -> Iterator[InputMessage]:
    for names in (SOURCE_SECTIONS, ("regulations",)):
        seen = set()
        for name in names:
            for number, section in enumerate(getattr(setup, name), 1):
                if fold_name(section.slug) in seen:
                    cause = _("the slug '%(slug)s' is used twice") % {"slug": section.slug}
                    yield _error_at(cause, name, number, "slug")
                seen.add(fold_name(section.slug))


def _check_names(setup: ParsedSetup) -> Iterator[InputMessage]:
    for name in (*SOURCE_SECTIONS, "regulations"):
        given = [fold_name(section.name) for section in getattr(setup, name)]
        for number, own in enumerate(given, 1):
            if own and own in given[: number - 1]:
                yield _error_at(_("another has this name already"), name, number, "name")


def _check_surveys(setup: ParsedSetup) -> Iterator[InputMessage]:
    for number, survey in enumerate(setup.surveys, 1):
        if survey.closing_year and survey.timing != "winter":
            yield _error_at(
                _("only a winter survey can have it"), "surveys", number, "closing_year"
            )
        regions = list(map(fold_name, survey.regions))
        if len(set(regions)) < len(regions) or TOTAL_WORDS.intersection(regions):
            yield _error_at(_("list each region once, and no total"), "surveys", number, "regions")


def _check_hunts(setup: ParsedSetup) -> Iterator[InputMessage]:
    for number, hunt in enumerate(setup.hunts, 1):
        if hunt.proposed and hunt.first_year is not None:
            yield _error_at(
                _("a proposed hunt has no first year yet"), "hunts", number, "first_year"
            )
    shares = [hunt.share for hunt in setup.hunts if hunt.share is not None]
    if shares and abs(sum(shares) - 1) > 0.011:
        cause = _("the hunts' shares add up to %(percent)s%% of the quota, not 100%%")
        yield _error_at(cause % {"percent": localize_number(f"{100 * sum(shares):g}")}, "hunts")


def _check_covariates(setup: ParsedSetup) -> Iterator[InputMessage]:
    hunts = [hunt.slug for hunt in setup.hunts]
    for number, covariate in enumerate(setup.covariates, 1):
        if covariate.hunt and covariate.drives != "kill":
            cause = _("only a covariate that drives the kill can name a hunt")
            yield _error_at(cause, "covariates", number, "hunt")
        elif covariate.hunt and covariate.hunt not in hunts:
            yield _unknown_choice(covariate.hunt, hunts, "covariates", number, "hunt")


def _check_regulations(setup: ParsedSetup) -> Iterator[InputMessage]:
    hunts = [hunt.slug for hunt in setup.hunts]
    for number, regulation in enumerate(setup.regulations, 1):
        for slug in sorted(regulation.efforts.keys() - set(hunts))[:MAX_SECTION_ERRORS]:
            yield _unknown_choice(slug, hunts, "regulations", number, "efforts")
    if not any(regulation.candidate for regulation in setup.regulations):
        yield _error_at(_("at least one regulation must be a candidate"), "regulations")


def prior_subjects(parameter: str, surveys: list[str], hunts: list[str]) -> list[str]:
    """Return the surveys, hunts or quantities for which a parameter can have separate priors."""
    return {
        "": [],
        "survey": surveys,
        "hunt": hunts,
        "source": surveys + hunts,
        "quantity": list(get_args(inputs.Quantity)),
    }[PARAMETERS[parameter].subject]


def _check_priors(setup: ParsedSetup) -> Iterator[InputMessage]:
    surveys, hunts, seen = [s.slug for s in setup.surveys], [h.slug for h in setup.hunts], set()
    for number, prior in enumerate(setup.priors, 1):
        if "low" not in prior.model_fields_set:  # a stand-in
            continue
        if cause := describe_prior_error(prior.parameter, inputs.Prior(prior.low, prior.high)):
            yield _error_at(cause, "priors", number)
            continue
        allowed = prior_subjects(prior.parameter, surveys, hunts)
        if prior.subject and prior.subject not in allowed:
            cause = (
                describe_invalid_choice(shorten(prior.subject), allowed)
                if allowed
                else _("it takes no subject")
            )
            yield _error_at(cause, "priors", number, "subject")
        if (prior.parameter, prior.subject) in seen:
            yield _error_at(_("it is given twice"), "priors", number)
        seen.add((prior.parameter, prior.subject))


_CHECKS = (
    _check_population,
    _check_slugs,
    _check_names,
    _check_surveys,
    _check_hunts,
    _check_covariates,
    _check_regulations,
    _check_priors,
    _check_banding,
    _check_calendar,
)
"""The rules that relate one key or section to another, in the order of their errors."""
