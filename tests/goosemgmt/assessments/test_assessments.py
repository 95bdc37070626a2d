import json

import pytest
from django.core.management import CommandError

from goosemgmt.assessments import records, services
from goosemgmt.assessments.models import Assessment
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.core import figures, stored_json
from goosemgmt.populations.models import Objective
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.api_schema import conforming_json
from tests.helpers.service import edit, output

RANGE = {"median", "low", "high"}


def test_a_stored_assessment_reads_back_whole_and_reruns_to_the_same_answer(record):
    stored = records.read(Assessment.objects.get())
    assert stored == record
    assert stored_json.inputs_hash(stored.inputs) == stored.row.inputs_hash
    assert services.rerun(stored) == stored.advice


def test_revising_an_old_count_leaves_stored_advice_and_the_next_lists_the_change(
    record, population, folder
):
    before = assessment_json(record)
    edit(folder / "counts.csv", "160000", "175000")
    edit(folder / "population.toml", "St. Lawrence spring photo count", "Photo count")
    load_folder(folder)
    assert services.is_outdated(record)
    later = assessment_json(services.assess(population))
    assert assessment_json(records.read(Assessment.objects.get(pk=record.row.pk))) == before
    assert later["changes"] == ["Count: Photo count, 1977: revised from 160,000 to 175,000."]
    assert later["inputs_hash"] != before["inputs_hash"]
    assert later["abundance"][8]["median"] > before["abundance"][8]["median"]


def test_assess_prints_the_json_of_the_contract(population, quick):
    result = json.loads(output("assess", population.slug, "--json"))
    assert (result["population"], result["season"]) == ("greater-snow-goose", 1984)
    assert [a["year"] for a in result["abundance"]] == list(range(1969, 1985))
    assert result["abundance"][0].keys() == {"year"} | RANGE
    for option in result["options"]:
        assert option["harvest"].keys() == option["next_count"].keys() == RANGE
        assert option["p_below"] + option["p_within"] + option["p_above"] == pytest.approx(1)
    advised = result["recommendation"]
    assert advised["regulation"] in [option["regulation"] for option in result["options"]]
    assert advised["quota"] == sum(advised["quota_by_hunt"].values()) > 0
    assert isinstance(advised["reachable"], bool)
    assert result["sliding_scale"]["spring_impact"].keys() == RANGE
    assert result["sliding_scale"]["points"][0].keys() >= {"autumn", "spring"}
    assert {type(warning) for warning in result["warnings"]} == {str}
    assert Assessment.objects.get().pk == result["id"]


def test_the_api_gives_the_advice_and_the_stored_inputs_as_its_schema_says(signed_in, record):
    route = f"/api/v1/assessments/{record.row.pk}/"
    assert conforming_json(signed_in.get(route)) == assessment_json(record) | {"outdated": False}
    stored = conforming_json(signed_in.get(route + "inputs/"))
    assert stored_json.inputs_hash(stored["inputs"]) == stored["inputs_hash"]


def test_an_earlier_season_uses_only_what_was_known_then_and_does_not_become_the_latest(
    record, population
):
    first = json.loads(output("assess", population.slug, "--season", "1980", "--json"))
    population.data.filter(table="counts", season__gt=1980).update(value=5e5)
    second = json.loads(output("assess", population.slug, "--season", "1980-81", "--json"))
    assert first["recommendation"] == second["recommendation"]
    assert services.latest(population).row == record.row


def test_the_limit_on_change_starts_from_last_seasons_stored_quota(population, quick):
    earlier = services.assess(population, 1983).advice.recommendation.quota
    Objective.objects.update(max_quota_change=0.05, low=1e5, high=1.1e5)
    assert services.assess(population).advice.recommendation.quota == pytest.approx(1.05 * earlier)


def test_closure_with_room_for_a_small_quota_does_not_promise_that_harvest(record, population):
    almost = 0.97 * record.advice.options[0].next_count.median
    Objective.objects.update(low=almost, high=almost, by_season=1985)
    result = assessment_json(services.assess(population))
    assert result["recommendation"]["regulation"] == "closed"
    assert result["recommendation"]["quota"] == 0 < result["recommendation"]["allowable_harvest"]
    assert "no candidate that opens a hunt" in result["advice"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["assess", "swan"], "no population 'swan'. Choose from: greater-snow-goose"),
        (
            ["assess", "greater-snow-goose", "--season", "1970"],
            "At least 3 whole counts are needed",
        ),
        (["assess", "greater-snow-goose", "--season", "2020"], "The last count is from 1984"),
        (["assess", "greater-snow-goose", "--season", "soon"], "'soon' is not a year"),
        (["hindcast", "greater-snow-goose", "--first", "1990"], "No count can be forecast"),
    ],
)
def test_a_request_that_cannot_be_met_says_why_and_stores_nothing(population, arguments, message):
    with pytest.raises(CommandError, match=message):
        output(*arguments)
    assert not Assessment.objects.exists()


def test_hindcast_prints_the_json_of_the_contract_or_a_table(population):
    result = json.loads(output("hindcast", population.slug, "--first", "1983", "--json"))
    assert result.keys() >= {"n", "mase", "bias", "coverage80", "coverage95"}
    assert [(f["year"], f["observed"]) for f in result["forecasts"]] == [
        (1983, 185000),
        (1984, 225400),
    ]
    assert all(f["low"] < f["median"] < f["high"] for f in result["forecasts"])
    assert "1984  225,400" in output(
        "hindcast", population.slug, "--first", "1984", "--decision-time"
    )


@pytest.mark.parametrize(
    ("number", "shown"),
    [
        (1_413_872, "1.4 million"),
        (996_000, "1.0 million"),
        (12_600_000, "13 million"),
        (86_451, "86,000"),
        (7.4, "7"),
        (0, "0"),
    ],
)
def test_figures_are_rounded_to_what_is_known(number, shown):
    assert figures.about(number) == shown


def test_ranges_chances_and_runs_read_naturally():
    assert figures.format_range(1.4e6, 1.65e6, figures.brief) == "1.4 to 1.65 million"
    assert figures.format_range(6e5, 1.2e6, figures.about) == "600,000 to 1.2 million"
    assert [figures.chance(p) for p in (0, 0.456, 1)] == ["<1%", "46%", ">99%"]
    assert (
        figures.format_season_runs([1969, 1970, 1971, 1975, 1976], str)
        == "1969 to 1971, 1975, 1976"
    )
