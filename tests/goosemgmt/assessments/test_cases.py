"""The made-up populations of `tests/cases`, as their users meet them."""

import json
import re

import pytest
from django.core.management import CommandError

from goosemgmt.assessments import services
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.assessments.text.rule import calculation_steps
from goosemgmt.populations.models import Objective, Population
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.reports.parts import Table
from goosemgmt.site.reports.sections import parts_of_type, report_sections
from tests.helpers.needs import ROOT
from tests.helpers.service import client_of, output, person

CASES = ROOT / "tests/cases"

pytestmark = pytest.mark.usefixtures("db", "quick")


def loaded(name):
    return Population.objects.get(slug=load_folder(CASES / name).slug)


def advice_on(name):
    return json.loads(output("assess", loaded(name).slug, "--season", "2020", "--json"))


def yield_of(advice, slug):
    return next(o["harvest"]["median"] for o in advice["options"] if o["regulation"] == slug)


def test_only_hunts_that_are_set_up_get_a_quota():
    advised = advice_on("plain")["recommendation"]
    assert set(advised["quota_by_hunt"]) == {"north", "south"}
    assert advised["quota"] == advised["allowable_harvest"] > 0


def test_after_a_crash_both_answers_are_shown_and_one_click_settles_it():
    population = loaded("crash")
    record = services.assess(population, 2020)
    advice = assessment_json(record)
    [doubt] = advice["doubtful_counts"]
    assert advice["recommendation"]["quota"] == doubt["if_true"]["quota"] == 0
    assert doubt["without"]["quota"] > 20_000
    assert re.match("The count of 63,650 in 2020 .* confirm it", advice["warnings"][0])
    assert "The advice either way" in [
        table.title for table in parts_of_type(Table, report_sections(record))
    ]

    page = f"/populations/{population.slug}/"
    seen = client_of(person("viewer", None, population, "viewer")).get(page).text
    assert "Without the count" in seen
    assert "Confirm the count" not in seen
    analyst = client_of(person("analyst", None, population, "analyst"))
    form = dict(re.findall(r'name="(survey|season|total)" value="([^"]+)"', analyst.get(page).text))
    analyst.post(page + "confirm-count/", form)
    confirmed = assessment_json(services.assess(population, 2020))
    assert (confirmed["doubtful_counts"], confirmed["recommendation"]["quota"]) == ([], 0)
    assert "a real loss of geese" in confirmed["warnings"][0]


def test_shooting_more_earns_less_until_a_count_has_followed():
    double, usual = (
        advice_on(f"{name}-harvest-no-count-yet")["recommendation"]["quota"]
        for name in ("double", "usual")
    )
    assert 0 < double < usual


@pytest.mark.parametrize(
    ("name", "message"),
    [
        (
            "harvest-beyond-the-stock",
            "311,715 in 2011–12, beside a count of 262,027 in 2011.*unit.*another population",
        ),
        ("placeholder-counts", "1; 1; 1 in 2008 to 2010, beside 262,027 in 2011"),
    ],
)
def test_impossible_data_get_no_advice_and_the_figures_are_set_side_by_side(name, message):
    with pytest.raises(CommandError, match=message):
        advice_on(name)


def test_far_above_the_objective_the_fall_is_a_fifth_a_year_for_so_many_years():
    advice = advice_on("far-above-no-deadline")
    after = advice["recommendation"]["next_count"]["median"]
    assert after == pytest.approx(0.8 * advice["corridor"]["present"], abs=2)
    assert "20% a year, it will take at least 6 years" in " ".join(advice["warnings"])


def test_a_stopped_hunt_gets_nothing():
    advice = advice_on("stopped-hunt")
    assert advice["recommendation"]["quota_by_hunt"]["south"] == 0
    assert "counts as stopped" in " ".join(advice["warnings"])


def test_strays_in_closed_seasons_leave_the_usual_harvest_as_it_was():
    assert yield_of(advice_on("strays-in-closed-seasons"), "current") == pytest.approx(
        27_000, rel=0.15
    )


def test_for_geese_never_hunted_current_is_no_hunting_and_opening_is_called_a_change():
    population = loaded("never-hunted")
    advice = assessment_json(services.assess(population, 2020))
    assert yield_of(advice, "current") == advice["recommendation"]["quota"] == 0
    assert "keep the “Current” regulation, under which there is no hunting" in advice["advice"]
    Objective.objects.update(low=500_000, high=600_000)
    assert "This is a change" in assessment_json(services.assess(population, 2020))["advice"]


def test_the_working_leads_to_the_quota_on_a_calculator():
    population = loaded("plain")
    record = services.assess(population, 2020)
    figures = [
        [float(n.replace(",", "")) for n in figure.split(" to ")]
        for *_, figure in calculation_steps(record)
    ]
    [x], third, corridor, [least], [unchanged], [aim], [unhunted], [cost], *_, [quota] = figures
    assert corridor == pytest.approx([x * (end / x) ** 0.5 for end in third], rel=5e-4)
    assert least == pytest.approx(0.8 * x, rel=5e-4)
    assert aim == max(min(max(unchanged, corridor[0]), corridor[1]), least)
    assert (unhunted - aim) / cost == pytest.approx(quota, rel=5e-3)
    # The candidates, which are projected in another way, give nearly the same fall per goose.
    closed, _, current, *_ = record.advice.options
    fall = closed.next_count.median - current.next_count.median
    assert cost == pytest.approx(fall / current.harvest.median, rel=0.1)
    viewer = client_of(person("viewer", None, population, "viewer"))
    assert f"{quota:,.0f}" in viewer.get(f"/assessments/{record.row.pk}/working/").text
