"""The sections of a set-up, as population.toml and the API give them. Years are bare years."""

import re
from typing import Annotated, Any, Literal

from django.utils.translation import gettext as _
from pydantic import AfterValidator, BaseModel, BeforeValidator, ConfigDict, Field

from goosemgmt.core.spreadsheets.strings import tidy
from goosemgmt.monitoring.catalogue import Source
from goosemgmt.monitoring.setups.error_text import MAX_QUOTED, quote_value
from goosemgmt.populations.constraints import FIRST_YEAR, LAST_YEAR, MAX_BIRDS
from goosemgmt.populations.days import date_in_year, time_zones
from goosemgmt.populations.models import MAX_EFFORT, Occasion
from goosemgmt.populations.years import read_season, year_offset
from modelling import inputs

MAX_TEXT_LENGTH = 4000


def _slug(value: str) -> str:
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]{0,79}", value):
        raise ValueError(
            _("use up to 80 letters without accents, digits and hyphens, as in spring-photo")
        )
    return value


def _year(value: Any) -> Any:
    is_short = type(value) in (int, str) and len(str(value)) <= MAX_QUOTED
    if not is_short:
        raise ValueError(
            _("it should be a year such as 2018, not %(given)s") % {"given": quote_value(value)}
        )
    read_season(str(value))
    return value


def _month_and_day(value: str) -> str:
    try:
        if date_in_year(value).strftime("%m-%d") == value:
            return value
    except ValueError:
        pass
    raise ValueError(_('write a month and a day, as in "07-01" for 1 July'))


def _time_zone(value: str) -> str:
    if value not in time_zones():
        cause = _("'%(cell)s' is not a time zone such as America/Toronto")
        raise ValueError(cause % {"cell": value[:80]})
    return value


def _text(value: str) -> str:
    return "\n".join(map(tidy, value.strip().splitlines()))


def _given(value: str) -> str:
    if not value:
        raise ValueError(_("it is empty"))
    return value


_Lowered = BeforeValidator(lambda value: value.strip().lower() if isinstance(value, str) else value)
Slug = Annotated[str, AfterValidator(_slug)]
Text = Annotated[str, Field(max_length=MAX_TEXT_LENGTH), AfterValidator(_text)]
Name = Annotated[str, Field(max_length=200), AfterValidator(tidy)]
GivenName = Annotated[Name, AfterValidator(_given)]
Year = Annotated[int | str, BeforeValidator(_year)]
Effort = Annotated[float, Field(ge=0, le=MAX_EFFORT)]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False)


class PopulationSection(Section):
    slug: Slug
    name: GivenName
    life_history: Annotated[str, _Lowered]
    description: Text = ""
    historical: bool = False


Day = Annotated[str, AfterValidator(_month_and_day)]
DayOrNone = Annotated[str, AfterValidator(lambda value: value and _month_and_day(value))]


class CalendarSection(Section):
    """Each date is a month and a day, as "07-01"; or empty, for none."""

    time_zone: Annotated[str, AfterValidator(_time_zone)] = "UTC"
    reminders: Annotated[
        list[Day], Field(max_length=24), AfterValidator(lambda days: sorted(set(days)))
    ] = []
    preliminary: DayOrNone = ""
    final: DayOrNone = ""
    spring_update: DayOrNone = ""
    assess_on_new_data: bool = False

    @property
    def dates(self) -> list[tuple[str, str]]:
        """Each occasion with its day."""
        single = [(name, getattr(self, name)) for name in ONCE_A_YEAR if getattr(self, name)]
        return [(Occasion.REMINDER.value, day) for day in self.reminders] + single


ONCE_A_YEAR = (Occasion.PRELIMINARY.value, Occasion.FINAL.value, Occasion.SPRING_UPDATE.value)
DEFAULT_CALENDAR: dict[str, Any] = {"preliminary": "07-01"}


class ObjectiveSection(Section):
    survey: str
    low: float = Field(ge=0, le=MAX_BIRDS)
    high: float = Field(ge=1, le=MAX_BIRDS)
    by_year: Year | None = None
    path: Annotated[inputs.AimPath, _Lowered] = "fixed-rate"
    floor: float | None = Field(None, ge=1, le=MAX_BIRDS)
    risk: float = Field(0.1, ge=0.01, le=0.5)
    max_quota_change: float | None = Field(
        None,
        ge=0,
        le=10,
        description="The largest change from the quota of the last open season, as a fraction.",
    )
    max_decline: float = Field(
        0.2,
        gt=0,
        le=1,
        description="The largest planned fall of the count in a year, as a fraction.",
    )
    illustrative: bool = False


class SurveySection(Section):
    slug: Slug
    name: Name = ""
    agency: GivenName
    timing: Annotated[inputs.SurveyTiming, _Lowered]
    coverage: Annotated[inputs.Coverage, _Lowered] = "complete"
    counts: Annotated[inputs.Counted, _Lowered] = "all"
    closing_year: bool = False
    method_changes: list[Year] = []
    regions: list[GivenName] = []

    @property
    def year_offset(self) -> int:
        return year_offset(self.timing, is_hunt=False, closing_year=self.closing_year)

    @property
    def method_seasons(self) -> list[int]:
        return sorted({read_season(str(year), self.year_offset) for year in self.method_changes})

    def as_source(self) -> Source:
        name, regions = self.name or self.slug, list(self.regions)
        return Source(
            self.slug, name, "", self.timing, self.year_offset, False, regions, self.method_seasons
        )


class HuntSection(Section):
    slug: Slug
    name: Name = ""
    agency: GivenName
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

    def as_source(self) -> Source:
        return Source(
            self.slug,
            self.name or self.slug,
            "",
            self.timing,
            self.year_offset,
            True,
            first_season=self.first_season,
            proposed=self.proposed,
        )


class CovariateSection(Section):
    slug: Slug
    name: Name = ""
    unit: Name = ""
    agency: GivenName
    drives: Annotated[inputs.CovariateTarget, _Lowered]
    hunt: str = Field("", description="The one hunt whose kill it drives; empty for all of them.")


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
    low: float = Field(le=MAX_BIRDS)
    high: float = Field(le=MAX_BIRDS)
    source: Annotated[Text, AfterValidator(_given)]


Codes = Annotated[
    list[Annotated[int, Field(ge=0, le=99_999)]], AfterValidator(lambda codes: sorted(set(codes)))
]
Season = Annotated[int, Field(ge=FIRST_YEAR, le=LAST_YEAR)]
ByYear = Annotated[
    dict[
        Annotated[str, Field(pattern=r"^[12][0-9]{3}$")], Annotated[float, Field(ge=-1e12, le=1e12)]
    ],
    # Client generators do not read `patternProperties`, which is all that pydantic would give.
    Field(json_schema_extra={"additionalProperties": {"type": "number"}}),
]


class BandingSection(Section):
    """Which band records count, and how they are analysed. An empty list of codes admits all."""

    species: Codes = []
    ages: Codes = []
    sexes: Codes = []
    statuses: Codes = [3]
    markers: Codes = [0, 4, 7, 14, 18]
    banding_months: Codes = [6, 7, 8]
    banding_flyways: Codes = []
    banding_regions: Codes = []
    south: float | None = Field(None, ge=-90, le=90)
    north: float | None = Field(None, ge=-90, le=90)
    west: float | None = Field(None, ge=-180, le=180)
    east: float | None = Field(None, ge=-180, le=180)
    first_year: Season | None = None
    last_year: Season | None = None
    how_obtained: Annotated[Codes, Field(min_length=1)] = [1]
    recaptures: Codes = Field([66, 89, 99], description="Empty admits none.")
    recovery_months: Codes = [1, 2, 3, 4, 5, 9, 10, 11, 12, 83, 92, 93, 94]
    recovery_flyways: Codes = []
    recovery_regions: Codes = []
    letter_dates: bool = False
    last_season: Season | None = None
    reporting: Annotated[Literal["entered", "rewards"], _Lowered] = "entered"
    rewards_reported: float = Field(1.0, ge=0.1, le=1)
    harvest_corrections: dict[str, Annotated[float, Field(ge=0, le=5)]] = {}
    periods: list[Season] = []
    covariate: ByYear = {}
    females_only: bool = True
    young_change: Season | None = None
    hatch_dates: ByYear = {}
    in_advice: bool = True
    independent_sites: list[GivenName] = []


class SetupSchema(PopulationSection):
    """A whole set-up. With no regulations, a population gets the default five."""

    objective: ObjectiveSection
    surveys: list[SurveySection]
    hunts: list[HuntSection] = []
    covariates: list[CovariateSection] = []
    regulations: list[RegulationSection] = []
    priors: list[PriorSection] = []
    banding: BandingSection | None = None
    calendar: CalendarSection = Field(default_factory=lambda: CalendarSection(**DEFAULT_CALENDAR))


AnySection = (
    PopulationSection
    | ObjectiveSection
    | SurveySection
    | HuntSection
    | CovariateSection
    | RegulationSection
    | PriorSection
    | CalendarSection
    | BandingSection
)
SOURCE_SECTIONS = ("surveys", "hunts", "covariates")
"""The lists whose slugs must all differ, since data name them alike."""
LIST_SECTIONS: dict[str, type[Section]] = {
    "surveys": SurveySection,
    "hunts": HuntSection,
    "covariates": CovariateSection,
    "regulations": RegulationSection,
    "priors": PriorSection,
}
