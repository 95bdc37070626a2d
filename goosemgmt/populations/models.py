"""A population's set-up. Every time is stored as a season, by the year in which it opens."""

from typing import get_args

from django.db import models
from django.db.models import F, Q
from django.utils.translation import gettext_lazy as _

from goosemgmt.accounts.models import Agency, User
from goosemgmt.populations.constraints import (
    MAX_BIRDS,
    check_constraint,
    one_of,
    unique,
    valid_season,
    within,
)
from goosemgmt.populations.years import year_offset
from modelling.inputs import AimPath, Counted, CovariateTarget, Coverage, HuntTiming, SurveyTiming

MAX_EFFORT = 20
PLACEHOLDER_PREFIX = "_"
"""Begins the slug of a row that waits for a job to load its set-up. No set-up's slug can."""


class Population(models.Model):
    slug = models.SlugField(max_length=80, unique=True)
    name = models.CharField(max_length=200)
    life_history = models.CharField(max_length=80)
    description = models.TextField(blank=True)
    historical = models.BooleanField(default=False)
    time_zone = models.CharField(max_length=80, default="UTC")
    assess_on_new_data = models.BooleanField(default=False)
    created_at = models.DateTimeField(auto_now_add=True)

    class Meta:
        ordering = ["name", "slug"]

    def __str__(self) -> str:
        return self.slug

    @property
    def is_placeholder(self) -> bool:
        return self.slug.startswith(PLACEHOLDER_PREFIX)


class Occasion(models.TextChoices):
    """What makes the service act by itself: a yearly date or, for `NEW_DATA`, a change of data."""

    REMINDER = "reminder", _("Reminder of data owed")
    PRELIMINARY = "preliminary", _("Preliminary assessment")
    FINAL = "final", _("Final assessment")
    SPRING_UPDATE = "spring_update", _("Spring update")
    NEW_DATA = "new_data", _("Assessment after new data")


class YearlyDate(models.Model):
    """A date of the population's calendar."""

    population = models.ForeignKey(Population, models.CASCADE, related_name="dates")
    occasion = models.CharField(max_length=20, choices=Occasion)
    day = models.CharField(max_length=5)
    """The month and day, as "07-01"."""
    next_on = models.DateField()
    """The first date whose work has not been queued. It stays past while the service is down."""

    class Meta:
        ordering = ["next_on", "pk"]
        constraints = [unique("population", "occasion", "day")]

    def __str__(self) -> str:
        return f"{self.occasion} on {self.day}"


class Role(models.TextChoices):
    """A person's role in a population. Each can do all that those before it can."""

    VIEWER = "viewer", _("Viewer")
    CONTRIBUTOR = "contributor", _("Contributor")
    ANALYST = "analyst", _("Analyst")
    MANAGER = "manager", _("Manager")


class Membership(models.Model):
    population = models.ForeignKey(Population, models.CASCADE, related_name="memberships")
    user = models.ForeignKey(User, models.CASCADE, related_name="memberships")
    role = models.CharField(max_length=20, choices=Role)

    class Meta:
        ordering = ["user__name", "user__username"]
        constraints = [unique("population", "user"), one_of("role", Role.values)]

    def __str__(self) -> str:
        return f"{self.user}, {self.role} of {self.population}"


class SetupItem(models.Model):
    """The base of surveys, hunts, covariates and regulations, each of which has a slug."""

    population = models.ForeignKey(Population, models.CASCADE, related_name="%(class)ss")
    slug = models.SlugField(max_length=80)
    name = models.CharField(max_length=200, blank=True)
    position = models.PositiveSmallIntegerField(default=0)

    class Meta:
        abstract = True
        ordering = ["position", "slug"]

    def __str__(self) -> str:
        return self.slug


class Survey(SetupItem):
    """A recurring count of the population, or sample of its ages."""

    agency = models.ForeignKey(Agency, models.PROTECT, related_name="%(class)ss")
    timing = models.CharField(max_length=10)
    coverage = models.CharField(max_length=10, default="complete")
    counts = models.CharField(max_length=10, default="all")
    closing_year = models.BooleanField(default=False)
    """Whether a winter survey's bare year is the one in which the season closes."""
    method_changes = models.JSONField(default=list, blank=True)
    regions = models.JSONField(default=list, blank=True)

    class Meta(SetupItem.Meta):
        constraints = [
            unique("population", "slug"),
            one_of("timing", get_args(SurveyTiming)),
            one_of("coverage", get_args(Coverage)),
            one_of("counts", get_args(Counted)),
            check_constraint("closing_year_in_winter", Q(closing_year=False) | Q(timing="winter")),
        ]

    @property
    def year_offset(self) -> int:
        return year_offset(self.timing, is_hunt=False, closing_year=self.closing_year)


class Hunt(SetupItem):
    """A hunt whose harvest is reported as one series, and its share of the quota."""

    agency = models.ForeignKey(Agency, models.PROTECT, related_name="%(class)ss")
    timing = models.CharField(max_length=10)
    first_season = models.IntegerField(null=True, blank=True)
    proposed = models.BooleanField(default=False)
    share = models.FloatField(null=True, blank=True)

    class Meta(SetupItem.Meta):
        constraints = [
            unique("population", "slug"),
            one_of("timing", get_args(HuntTiming)),
            valid_season("first_season"),
            within("share", 0, 1),
        ]

    @property
    def year_offset(self) -> int:
        return year_offset(self.timing, is_hunt=True)


class Covariate(SetupItem):
    """A yearly figure, in any unit, that may drive productivity or the kill."""

    agency = models.ForeignKey(Agency, models.PROTECT, related_name="%(class)ss")
    unit = models.CharField(max_length=200, blank=True)
    drives = models.CharField(max_length=20)
    hunt = models.CharField(max_length=80, blank=True)
    """The slug of the one hunt whose kill it drives; blank for all of them."""

    class Meta(SetupItem.Meta):
        constraints = [
            unique("population", "slug"),
            one_of("drives", get_args(CovariateTarget)),
            check_constraint("hunt_only_for_kill", Q(hunt="") | Q(drives="kill")),
        ]


class Objective(models.Model):
    """The range of birds, as one survey counts them, that management aims for."""

    population = models.OneToOneField(Population, models.CASCADE, related_name="objective")
    survey = models.ForeignKey(Survey, models.RESTRICT, related_name="+")
    low = models.FloatField()
    high = models.FloatField()
    by_season = models.IntegerField(null=True, blank=True)
    path = models.CharField(max_length=20, default="fixed-rate")
    floor = models.FloatField(null=True, blank=True)
    risk = models.FloatField(default=0.1)
    max_quota_change = models.FloatField(null=True, blank=True)
    max_decline = models.FloatField(default=0.2)
    illustrative = models.BooleanField(default=False)

    class Meta:
        constraints = [
            within("low", 0, MAX_BIRDS),
            within("high", 1, MAX_BIRDS),
            check_constraint("low_not_above_high", Q(low__lte=F("high"))),
            valid_season("by_season"),
            one_of("path", get_args(AimPath)),
            within("floor", 1, MAX_BIRDS),
            within("risk", 0.01, 0.5),
            within("max_quota_change", 0, 10),
            check_constraint("max_decline_in_range", Q(max_decline__gt=0, max_decline__lte=1)),
        ]

    def __str__(self) -> str:
        return "the objective"


class Regulation(SetupItem):
    """Hunting rules, as efforts: multiples of each hunt's usual kill hazard, where 0 is closed."""

    description = models.TextField(blank=True)
    autumn_effort = models.FloatField()
    spring_effort = models.FloatField()
    uncertainty = models.FloatField()
    opens_new_hunts = models.BooleanField(default=False)
    candidate = models.BooleanField(default=True)

    class Meta(SetupItem.Meta):
        constraints = [
            unique("population", "slug"),
            within("autumn_effort", 0, MAX_EFFORT),
            within("spring_effort", 0, MAX_EFFORT),
            within("uncertainty", 0, 1),
        ]


class HuntEffort(models.Model):
    """One hunt's effort under a regulation, in place of the autumn or spring effort."""

    regulation = models.ForeignKey(Regulation, models.CASCADE, related_name="efforts")
    hunt = models.ForeignKey(Hunt, models.CASCADE, related_name="+")
    effort = models.FloatField()

    class Meta:
        constraints = [unique("regulation", "hunt"), within("effort", 0, MAX_EFFORT)]

    def __str__(self) -> str:
        return f"{self.hunt} under {self.regulation}"


class Prior(models.Model):
    """An analyst's 95% limits for a parameter, in place of the life history's."""

    population = models.ForeignKey(Population, models.CASCADE, related_name="priors")
    parameter = models.CharField(max_length=80)
    subject = models.CharField(max_length=80, blank=True)
    low = models.FloatField()
    high = models.FloatField()
    source = models.TextField()

    class Meta:
        ordering = ["parameter", "subject"]
        constraints = [
            unique("population", "parameter", "subject"),
            within("low", 0, MAX_BIRDS),
            within("high", 0, MAX_BIRDS),
            check_constraint("low_not_above_high", Q(low__lte=F("high"))),
        ]

    def __str__(self) -> str:
        return f"{self.parameter}:{self.subject}" if self.subject else self.parameter


class BandingSettings(models.Model):
    """The set-up's `banding` section, as the API gives it."""

    population = models.OneToOneField(Population, models.CASCADE, related_name="+")
    format_version = models.PositiveSmallIntegerField(default=1)
    values = models.JSONField()

    def __str__(self) -> str:
        return "the banding settings"
