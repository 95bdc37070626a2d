"""One row for each datum. What is unknown has no row; it is never a zero."""

from typing import get_args

from django.db import models
from django.db.models import F, Q

from goosemgmt.populations.constraints import MOST_BIRDS, a_season, holds, one_of, unique, within
from goosemgmt.populations.models import Hunt, Population, Survey
from modelling.inputs import Age, Quantity


class Count(models.Model):
    survey = models.ForeignKey(Survey, models.PROTECT, related_name="+")
    season = models.IntegerField()
    region = models.CharField(max_length=200, blank=True)
    """Blank for the whole population."""
    count = models.FloatField()
    se = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["survey__slug", "season", "region"]
        constraints = [
            unique("survey", "season", "region"),
            a_season("season"),
            within("count", 0, MOST_BIRDS),
            within("se", 0, MOST_BIRDS),
        ]

    def __str__(self) -> str:
        return f"{self.survey} {self.season + self.survey.year_offset} {self.region}".strip()


class AgeRatio(models.Model):
    """Young in a survey's flocks, or in a hunt's harvest."""

    survey = models.ForeignKey(Survey, models.PROTECT, null=True, blank=True, related_name="+")
    hunt = models.ForeignKey(Hunt, models.PROTECT, null=True, blank=True, related_name="+")
    season = models.IntegerField()
    percent_young = models.FloatField()
    sample_size = models.PositiveIntegerField(null=True, blank=True)

    class Meta:
        ordering = ["survey__slug", "hunt__slug", "season"]
        constraints = [
            holds(
                "one_source",
                Q(survey__isnull=True, hunt__isnull=False)
                | Q(survey__isnull=False, hunt__isnull=True),
            ),
            unique("survey", "season"),
            unique("hunt", "season"),
            a_season("season"),
            within("percent_young", 0, 100),
            holds("sample_not_empty", Q(sample_size__gte=1)),
        ]

    def __str__(self) -> str:
        return f"{self.source} {self.season + self.source.year_offset}"

    @property
    def source(self) -> Survey | Hunt:
        source = self.survey or self.hunt
        assert source is not None
        return source


class Harvest(models.Model):
    """Birds retrieved. The kill is larger, by the crippling loss."""

    hunt = models.ForeignKey(Hunt, models.PROTECT, related_name="+")
    season = models.IntegerField()
    age = models.CharField(max_length=5, default="all")
    harvest = models.FloatField()
    se = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["hunt__slug", "season", "age"]
        constraints = [
            unique("hunt", "season", "age"),
            a_season("season"),
            one_of("age", get_args(Age)),
            within("harvest", 0, MOST_BIRDS),
            within("se", 0, MOST_BIRDS),
        ]

    def __str__(self) -> str:
        age = "" if self.age == "all" else self.age
        return f"{self.hunt} {self.season + self.hunt.year_offset} {age}".strip()


class Rate(models.Model):
    """A yearly rate, as a fraction; or its mean from `season` to `last_season`."""

    population = models.ForeignKey(Population, models.PROTECT, related_name="rates")
    quantity = models.CharField(max_length=30)
    site = models.CharField(max_length=200, blank=True)
    season = models.IntegerField()
    last_season = models.IntegerField()
    estimate = models.FloatField()
    se = models.FloatField(null=True, blank=True)

    class Meta:
        ordering = ["quantity", "site", "season", "last_season"]
        constraints = [
            unique("population", "quantity", "site", "season"),
            one_of("quantity", get_args(Quantity)),
            a_season("season"),
            a_season("last_season"),
            holds("span_runs_forward", Q(last_season__gte=F("season"))),
            within("estimate", 0, 1),
            within("se", 0, 1),
        ]

    def __str__(self) -> str:
        return f"{self.quantity} {self.season} {self.site}".strip()


class Banding(models.Model):
    population = models.ForeignKey(Population, models.PROTECT, related_name="bandings")
    site = models.CharField(max_length=200)
    season = models.IntegerField()
    age = models.CharField(max_length=5)
    banded = models.PositiveIntegerField()

    class Meta:
        ordering = ["site", "season", "age"]
        constraints = [
            unique("population", "site", "season", "age"),
            a_season("season"),
            one_of("age", ["adult", "young"]),
        ]

    def __str__(self) -> str:
        return f"{self.site} {self.season} {self.age}"


class Recovery(models.Model):
    banding = models.ForeignKey(Banding, models.PROTECT, related_name="recoveries")
    seasons_later = models.PositiveSmallIntegerField()
    """0 in the season of banding. Stored so, a bird cannot be recovered before it is banded."""
    recovered = models.PositiveIntegerField()

    class Meta:
        ordering = ["banding", "seasons_later"]
        constraints = [unique("banding", "seasons_later")]

    def __str__(self) -> str:
        return f"{self.banding}, recovered {self.season}"

    @property
    def season(self) -> int:
        return self.banding.season + self.seasons_later
