"""The sections of population.toml, and the check of each against the others."""

import re
import tomllib
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field, ValidationError

from goosemgmt.folders.delimited import plain
from goosemgmt.folders.numbers import read_season
from goosemgmt.folders.report import Report
from goosemgmt.folders.text import read_text
from goosemgmt.populations.constraints import MOST_BIRDS
from goosemgmt.populations.defaults import default_regulations
from goosemgmt.populations.models import MOST_EFFORT
from goosemgmt.populations.years import year_offset
from modelling import inputs
from modelling.life_history import LIFE_HISTORIES
from modelling.parameters import PARAMETERS, check_prior

FILE = "population.toml"


def _slug(value: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,79}", value):
        raise ValueError(
            "use up to 80 letters without accents, digits and hyphens, as in spring-photo"
        )
    return value


def _year(value: Any) -> Any:
    read_season(str(value))
    return value


def _month_and_day(value: str) -> str:
    try:
        return date.fromisoformat(f"2001-{value}").strftime("%m-%d")
    except ValueError:
        raise ValueError('write a month and a day that every year has, as in "07-01"') from None


def _text(value: str) -> str:
    if "\0" in value:
        raise ValueError("it holds a null character")
    return value.strip()


_Lowered = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Slug = Annotated[str, AfterValidator(_slug)]
Text = Annotated[str, AfterValidator(_text)]
Name = Annotated[Text, Field(max_length=200)]
Year = Annotated[int | str, BeforeValidator(_year)]
Effort = Annotated[float, Field(ge=0, le=MOST_EFFORT)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class PopulationSection(Section):
    slug: Slug
    name: Annotated[Name, Field(min_length=1)]
    life_history: Annotated[str, _Lowered]
    description: Text = ""
    historical: bool = False
    assess_on: Annotated[str, AfterValidator(_month_and_day)] = "07-01"


class ObjectiveSection(Section):
    survey: str
    low: float = Field(ge=0, le=MOST_BIRDS)
    high: float = Field(ge=1, le=MOST_BIRDS)
    by_year: Year | None = None
    path: Annotated[inputs.AimPath, _Lowered] = "fixed-rate"
    floor: float | None = Field(None, ge=1, le=MOST_BIRDS)
    risk: float = Field(0.1, ge=0.01, le=0.5)
    max_quota_change: float | None = Field(None, ge=0, le=10)
    illustrative: bool = False


class SurveySection(Section):
    slug: Slug
    name: Name = ""
    agency: Name
    timing: Annotated[inputs.SurveyTiming, _Lowered]
    coverage: Annotated[inputs.Coverage, _Lowered] = "complete"
    counts: Annotated[inputs.Counted, _Lowered] = "all"
    closing_year: bool = False
    method_changes: list[Year] = []
    regions: list[Annotated[Name, Field(min_length=1)]] = []

    @property
    def year_offset(self) -> int:
        return year_offset(self.timing, is_hunt=False, closing_year=self.closing_year)

    @property
    def method_seasons(self) -> list[int]:
        return sorted({read_season(str(year), self.year_offset) for year in self.method_changes})


class HuntSection(Section):
    slug: Slug
    name: Name = ""
    agency: Name
    timing: Annotated[inputs.HuntTiming, _Lowered]
    first_year: Year | None = None
    proposed: bool = False
    share: float | None = Field(None, ge=0, le=1)

    @property
    def year_offset(self) -> int:
        return year_offset(self.timing, is_hunt=True)

    @property
    def first_season(self) -> int | None:
        return (
            None if self.first_year is None else read_season(str(self.first_year), self.year_offset)
        )


class RegulationSection(Section):
    slug: Slug
    name: Name = ""
    description: Text = ""
    autumn_effort: Effort = 1.0
    spring_effort: Effort = 1.0
    efforts: dict[str, Effort] = {}
    uncertainty: float = Field(0.2, ge=0, le=1)
    opens_new_hunts: bool = False
    candidate: bool = True


class PriorSection(Section):
    parameter: str
    subject: str = ""
    low: float = Field(le=MOST_BIRDS)
    high: float = Field(le=MOST_BIRDS)
    source: Annotated[Text, Field(min_length=1)]


S = TypeVar("S", bound=Section)


@dataclass(frozen=True)
class Setup:
    """What could be read. The population and the objective are None only after a fault."""

    population: PopulationSection | None
    objective: ObjectiveSection | None
    surveys: list[SurveySection]
    hunts: list[HuntSection]
    regulations: list[RegulationSection]
    """The default five, if the file has none."""
    priors: list[PriorSection]


def read_setup(path: Path, report: Report) -> Setup | None:
    try:
        document = tomllib.loads(read_text(path))
    except ValueError as error:
        report.fault(FILE, str(error))
        return None
    objective = document.pop("objective", {})
    surveys = _sections(SurveySection, document, "surveys", report)
    hunts = _sections(HuntSection, document, "hunts", report)
    regulations = _sections(RegulationSection, document, "regulations", report)
    priors = _sections(PriorSection, document, "priors", report)
    setup = Setup(
        _section(PopulationSection, document, FILE, report),
        _section(ObjectiveSection, objective, f"{FILE}, [objective]", report),
        surveys,
        hunts,
        regulations or [RegulationSection(**fields) for fields in default_regulations()],
        priors,
    )
    _check_population(setup, report)
    _check_parts(setup, report)
    _check_priors(setup, report)
    return setup


def _section(kind: type[S], table: Any, place: str, report: Report) -> S | None:
    try:
        return kind.model_validate(table)
    except ValidationError as failure:
        for error in failure.errors():
            cause = {
                "missing": "it is missing",
                "extra_forbidden": (
                    f"there is no such key; choose from {', '.join(kind.model_fields)}"
                ),
                "model_type": "it must be a table of keys and values",
                "value_error": f"{error.get('ctx', {}).get('error')}",
            }.get(error["type"], f"{error['msg'].replace('Input', 'it')}, not {error['input']!r}")
            report.fault(", ".join([place, *map(str, error["loc"][:1])]), cause)
        return None


def _sections(kind: type[S], document: dict[str, Any], name: str, report: Report) -> list[S]:
    tables, sections = document.pop(name, []), []
    if not isinstance(tables, list):
        report.fault(f"{FILE}, {name}", f"head each one with [[{name}]], in double brackets")
        tables = [tables]
    for number, table in enumerate(tables, 1):
        section = _section(kind, table, f"{FILE}, [[{name}]] number {number}", report)
        if (
            section is None
            and "slug" in kind.model_fields
            and isinstance(table, dict)
            and "slug" in table
        ):
            # A stand-in, so that the rows which name it are checked and not all called unknown.
            section = kind.model_construct(slug=str(table["slug"]), timing="autumn")
        if section is not None:
            sections.append(section)
    return sections


def _check_population(setup: Setup, report: Report) -> None:
    if setup.population and setup.population.life_history not in LIFE_HISTORIES:
        cause = f"'{setup.population.life_history}' is not one of: {', '.join(LIFE_HISTORIES)}"
        report.fault(f"{FILE}, life_history", cause)
    if objective := setup.objective:
        place, surveys = f"{FILE}, [objective]", [survey.slug for survey in setup.surveys]
        if objective.survey not in surveys:
            report.fault(
                f"{place}, survey",
                f"'{objective.survey}' is not among the [[surveys]]: {', '.join(surveys)}",
            )
        if objective.low > objective.high:
            report.fault(f"{place}, low", "it is above high")
        if objective.floor and objective.floor > objective.high:
            report.fault(f"{place}, floor", "it is above high")


def _check_parts(setup: Setup, report: Report) -> None:
    sources = [survey.slug for survey in setup.surveys] + [hunt.slug for hunt in setup.hunts]
    for slugs in (sources, [regulation.slug for regulation in setup.regulations]):
        for index, slug in enumerate(slugs):
            if plain(slug) in map(plain, slugs[:index]):
                report.fault(FILE, f"the slug '{slug}' is used twice")
    for survey in setup.surveys:
        if survey.closing_year and survey.timing != "winter":
            report.fault(
                f"{FILE}, survey {survey.slug}, closing_year", "only a winter survey can have it"
            )
    for hunt in setup.hunts:
        if hunt.proposed and hunt.first_year is not None:
            report.fault(f"{FILE}, hunt {hunt.slug}", "a proposed hunt has no first_year yet")
    shares = [hunt.share for hunt in setup.hunts if hunt.share is not None]
    if shares and abs(sum(shares) - 1) > 0.011:
        report.fault(f"{FILE}, [[hunts]], share", f"the shares add up to {sum(shares):g}, not 1")
    for regulation in setup.regulations:
        for slug in regulation.efforts.keys() - {hunt.slug for hunt in setup.hunts}:
            report.fault(
                f"{FILE}, regulation {regulation.slug}, efforts",
                f"'{slug}' is not among the [[hunts]]",
            )
    if not any(regulation.candidate for regulation in setup.regulations):
        report.fault(f"{FILE}, [[regulations]]", "at least one must be a candidate")


def _check_priors(setup: Setup, report: Report) -> None:
    surveys, hunts = [s.slug for s in setup.surveys], [h.slug for h in setup.hunts]
    subjects = {
        "": [],
        "survey": surveys,
        "hunt": hunts,
        "source": surveys + hunts,
        "quantity": list(get_args(inputs.Quantity)),
    }
    seen = set()
    for prior in setup.priors:
        place = f"{FILE}, prior for {prior.parameter} {prior.subject}".strip()
        try:
            check_prior(prior.parameter, inputs.Prior(prior.low, prior.high))
        except ValueError as error:
            report.fault(place, str(error))
            continue
        allowed = subjects[PARAMETERS[prior.parameter].subject]
        if prior.subject and prior.subject not in allowed:
            report.fault(
                place,
                (
                    f"its subject must be one of: {', '.join(allowed)}"
                    if allowed
                    else "it takes no subject"
                ),
            )
        if (prior.parameter, prior.subject) in seen:
            report.fault(place, "it is given twice")
        seen.add((prior.parameter, prior.subject))
