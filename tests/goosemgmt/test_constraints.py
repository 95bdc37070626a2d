import pytest
from django.db import IntegrityError

from goosemgmt.assessments.models import Assessment
from goosemgmt.monitoring.models import AgeRatio, Banding, Count, Harvest, Rate
from goosemgmt.populations.models import Hunt, Objective, Regulation, Survey


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Count, {"count": -1}),
        (Count, {"count": float("inf")}),
        (Count, {"count": float("nan")}),
        (Count, {"season": 1980}),
        (AgeRatio, {"percent_young": 130}),
        (AgeRatio, {"survey": None}),
        (Harvest, {"age": "old"}),
        (Harvest, {"se": -1}),
        (Rate, {"estimate": 1.2}),
        (Rate, {"last_season": 1979}),
        (Banding, {"banded": -1}),
        (Survey, {"timing": "fall"}),
        (Hunt, {"share": 2}),
        (Objective, {"low": 1e6}),
        (Regulation, {"autumn_effort": -1}),
    ],
)
def test_the_database_refuses_the_impossible(population, model, change):
    population.rates.create(quantity="adult_survival", season=1980, last_season=1980, estimate=0.8)
    population.bandings.create(site="Bylot", season=1980, age="adult", banded=5)
    with pytest.raises(IntegrityError):
        model.objects.update(**change)


@pytest.mark.parametrize(
    "attempt", [lambda rows: rows.update(season=1990), lambda rows: rows.delete()]
)
def test_the_database_refuses_to_change_or_delete_an_assessment(record, attempt):
    with pytest.raises(IntegrityError, match="cannot be changed"):
        attempt(Assessment.objects.all())


def test_an_assessment_cannot_be_saved_again(record):
    with pytest.raises(TypeError, match="cannot be changed"):
        record.row.save()
