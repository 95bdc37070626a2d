"""The commands, as a user runs them, on real data."""

import json

import pytest

from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from modelling import NoAdvice
from tests.helpers.needs import field_folder
from tests.helpers.planted import scaled_harvests
from tests.helpers.published_quota import near_published
from tests.helpers.science import advise
from tests.helpers.servers import goosemgmt, migrated_environment
from tests.helpers.service import EXAMPLES

pytestmark = pytest.mark.slow


@pytest.fixture
def env(tmp_path):
    return migrated_environment(tmp_path / "home")


def test_the_field_folder_loads_as_it_is_and_gives_advice_that_names_its_gaps(env):
    goosemgmt(env, "load", field_folder())
    result = json.loads(goosemgmt(env, "assess", "greater-snow-goose-2023", "--json").stdout)
    assert (result["season"], result["provisional"]) == (2023, True)
    widths = {a["year"]: a["high"] / a["low"] for a in result["abundance"]}
    assert len(widths) == 55
    assert min(widths[2020], widths[2021]) > max(widths[2018], widths[2019], widths[2022])
    warnings = " ".join(result["warnings"])
    for gap in (
        "2020, 2021 (spring-photo)",
        "2019 to 2022 (canada)",
        "1984–85 to 2022–23 (usa)",
        "end with 2019–20",
    ):
        assert gap in warnings


@pytest.mark.parametrize("part", range(4))
def test_on_every_real_population_the_regulation_the_quota_and_the_split_agree(db, part):
    folders = sorted(field_folder("populations").glob("*/population.toml"))
    assert len(folders) >= 16
    agreed = 0
    for folder in [field_folder(), *(path.parent for path in folders)][part::4]:
        inputs = build_inputs(Population.objects.get(slug=load_folder(folder).slug))
        try:
            advice = advise(inputs)
        except NoAdvice as refusal:
            assert refusal.notice.code == "too_few_counts", folder.name  # noqa: PT017
            continue
        advised, yields = advice.recommendation, advice.recommended.harvest_by_hunt
        is_open = {slug for slug, birds in yields.items() if birds.high}
        assert {slug for slug, birds in advised.quota_by_hunt.items() if birds} == is_open
        assert is_open <= {hunt.slug for hunt in inputs.hunts}
        assert advised.quota == (advised.allowable_harvest if is_open else 0)
        assert sum(advised.quota_by_hunt.values()) == pytest.approx(advised.quota)
        gaps = [abs(o.harvest.median - advised.allowable_harvest) for o in advice.options]
        own = gaps[advice.options.index(advice.recommended)]
        assert own <= min(gaps) + 0.1 * advised.allowable_harvest, folder.name
        agreed += 1
    assert agreed >= 3


@pytest.mark.long
def test_the_field_hindcast_beats_the_best_simple_rule(env):
    goosemgmt(env, "load", field_folder())
    result = json.loads(
        goosemgmt(env, "hindcast", "greater-snow-goose-2023", "--first", 1990, "--json").stdout
    )
    assert result["n"] == 31
    assert result["mase"] < 0.93  # the score of a 10-year trend


def test_the_mid_continent_example_beats_the_last_count_and_its_quota_is_near_the_published_one(
    env,
):
    assert goosemgmt(env, "demo", "--no-serve").stdout.count("historical data") == 2
    result = json.loads(
        goosemgmt(env, "hindcast", "mid-continent", "--first", 1980, "--json").stdout
    )
    assert result["n"] == 18
    assert result["mase"] < 0.87  # the score of a 3-year mean
    advice = json.loads(goosemgmt(env, "assess", "mid-continent", "--json").stdout)
    assert advice["season"] == 1998
    assert near_published(advice["recommendation"]["quota"])


@pytest.mark.parametrize("factor", [0.5, 2])
def test_with_its_harvests_misreported_the_mid_continent_quota_is_not_near_the_published_one(
    db, factor
):
    population = Population.objects.get(slug=load_folder(EXAMPLES / "mid-continent").slug)
    advice = advise(scaled_harvests(build_inputs(population), factor))
    assert not near_published(advice.recommendation.quota)


@pytest.mark.parametrize(
    ("settings", "arguments", "message"),
    [
        ({}, ["load", "nowhere"], "cannot be read as a folder"),
        ({}, ["assess", "swan", "--json"], "There is no population"),
        ({}, ["add_user", "no spaces"], "Enter a valid username"),
        ({"GOOSEMGMT_HTTPS": "ture"}, ["serve"], "must be true or false"),
        ({"DATABASE_URL": "geese"}, ["serve"], "must look like"),
    ],
)
def test_bad_input_ends_with_a_message_on_standard_error(env, settings, arguments, message):
    done = goosemgmt(env | settings, *arguments, check=False)
    assert (done.returncode, done.stdout) == (1, "")
    assert message in done.stderr
    assert "Traceback" not in done.stderr
