import pytest
from django.db import IntegrityError

from goosemgmt.assessments.models import Assessment
from goosemgmt.populations.models import Hunt, Objective, Regulation, Survey


@pytest.mark.parametrize(
    ("table", "change"),
    [
        ("counts", {"value": -1}),
        ("counts", {"value": float("inf")}),
        ("counts", {"season": 1980}),
        ("counts", {"status": "guessed"}),
        ("counts", {"last_season": 1960}),
        ("harvest", {"status": "confirmed"}),
        ("age_ratios", {"value": 130}),
        ("age_ratios", {"sample_size": 0}),
        ("age_ratios", {"table": "rates", "source": "adult_survival"}),
        ("harvest", {"age": "old"}),
        ("harvest", {"se": -1}),
        ("harvest", {"banded": 2000}),
    ],
)
def test_the_database_refuses_an_impossible_datum(population, table, change):
    with pytest.raises(IntegrityError):
        population.data.filter(table=table).update(**change)


@pytest.mark.parametrize(
    ("model", "change"),
    [
        (Survey, {"timing": "fall"}),
        (Hunt, {"share": 2}),
        (Objective, {"low": 1e6}),
        (Objective, {"max_decline": 0}),
        (Objective, {"max_decline": 1.01}),
        (Regulation, {"autumn_effort": -1}),
    ],
)
def test_the_database_refuses_an_impossible_set_up(population, model, change):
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
