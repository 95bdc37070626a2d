"""The limits on the count's fall and the quota's change; and assessments stored before them."""

import copy
import re
import tomllib
from dataclasses import replace
from html import unescape

import pytest

from goosemgmt.assessments import records, services
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.reviews import what_if
from goosemgmt.core import stored_json
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.history.services import undo
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Objective, Population
from goosemgmt.site.folders.exporting import export_folder
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.reports.sections.basis import assumptions_section
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, edit, send

LABEL = "Largest planned fall of the count in a year, in percent"


def max_decline_of(population):
    return build_inputs(Population.objects.get(pk=population.pk)).objective.max_decline


def stored_copy(record, **fields):
    row = copy.deepcopy(record.row)
    row.pk, row._state.adding = None, True
    for name, value in fields.items():
        setattr(row, name, value)
    row.save()
    return row


def advise(record, season, quota):
    advice = copy.deepcopy(record.row.advice) | {"season": season}
    advice["recommendation"]["quota"] = quota
    return stored_copy(record, season=season, advice=advice)


def in_format_1(record, **inputs):
    old = stored_json.to_json(replace(record.inputs, **inputs))
    del old["objective"]["max_decline"]
    for count in old["counts"]:
        del count["confirmed"]
    fields = {"inputs": old, "inputs_hash": stored_json.inputs_hash(old), "code_version": "0.1.0"}
    return records.read(stored_copy(record, format_version=1, **fields))


def test_max_decline_is_loaded_and_exported(population, folder, tmp_path):
    assert max_decline_of(population) == 0.2
    edit(folder / "population.toml", "[objective]", "[objective]\nmax_decline = 0.15")
    assert load_folder(folder).changes == [f"Changed Objective, {LABEL}: 20 -> 15"]
    assert max_decline_of(population) == 0.15
    export_folder(population, tmp_path / "exported")
    exported = tomllib.loads((tmp_path / "exported/population.toml").read_text("utf-8"))
    assert exported["objective"]["max_decline"] == 0.15


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("0", "greater than 0, not 0"),
        ("-0.1", "greater than 0, not -0.1"),
        ("20", "less than or equal to 1, not 20"),
        ("nan", "not nan"),
        ('"20%"', "a valid number"),
    ],
)
def test_a_bad_max_decline_is_refused_with_its_place_and_cause(db, folder, value, cause):
    edit(folder / "population.toml", "[objective]", f"[objective]\nmax_decline = {value}")
    with pytest.raises(InputError, match=rf"population\.toml.*objective.*max_decline.*{cause}"):
        load_folder(folder)


def test_max_decline_is_typed_as_a_percentage(signed_in, population):
    form = Form(signed_in, PAGE + "setup/objective/", "<main")
    assert form.fields["max_decline"] == ["20"]
    assert "Give a number above 0" in form.submit(max_decline="0", reason="Plan").text
    assert "fall by at most 12.5% a year" in form.submit(max_decline="12.5", reason="Plan").text
    assert max_decline_of(population) == 0.125
    assert LABEL in signed_in.get(f"{PAGE}history/{population.edits.first().pk}/").text


def test_max_decline_is_set_by_a_script_and_outdates_the_advice(signed_in, record):
    before = signed_in.get(API).json()
    body = {"objective": before["objective"] | {"max_decline": 1}, "reason": "Plan"}
    after = send(signed_in, API, body, "patch").json()
    assert after["objective"]["max_decline"] == 1
    assert after["version"] != before["version"]
    assert services.is_outdated(record)


def test_a_change_of_objective_from_before_max_decline_can_be_undone(population, folder):
    edit(folder / "population.toml", "low = 180000", "low = 170000")
    load_folder(folder)
    change = population.edits.first()
    for side in ("before", "after"):
        del change.setup_changes[0][side]["max_decline"]
    assert undo(Access(population), change).kept == []
    assert Objective.objects.get().low == 180000


def test_what_if_and_the_report_keep_both_limits(record):
    objective = replace(record.inputs.objective, max_decline=0.05, max_quota_change=0.0)
    record = replace(record, inputs=replace(record.inputs, objective=objective))
    assert what_if.run_what_if(record, low=150000).objective == replace(objective, low=150000)
    assert assumptions_section(record, public=False).parts[1:3] == [
        "The quota may differ from the last open season’s by at most 0%.",
        "The count is planned to fall by at most 5% a year.",
    ]


@pytest.mark.parametrize(
    ("quotas", "expected"),
    [
        ({}, None),
        ({1982: 9000}, None),
        ({1982: 9000, 1983: 7000}, 7000),
        ({1980: 5000, 1981: 9000, 1982: 0, 1983: 0}, 9000),
        ({1982: 9000, 1983: 0.3}, 9000),
        ({1983: 0}, 0),
        ({1980: 9000, 1982: 0, 1983: 0}, 0),
    ],
)
def test_the_limit_on_change_starts_from_the_last_open_season(record, population, quotas, expected):
    for season, quota in quotas.items():
        advise(record, season, quota)
    assert services.last_open_quota(population, 1984) == expected


def test_an_adopted_closure_is_passed_over_whatever_was_advised(record, population):
    advise(record, 1982, 9000)
    closure = {"regulation": "closed", "quota_by_hunt": {"usa": 0}, "departs": True}
    population.decisions.create(
        assessment=advise(record, 1983, 7000), season=1983, reason="Disease", **closure
    )
    Objective.objects.update(max_quota_change=0.1)
    later = services.assess(population)
    assert later.inputs.previous_quota == 9000
    assert services.changes_since(later, build_inputs(population)) == []
    advise(record, 1982, 8000)
    [change] = services.changes_since(later, build_inputs(population))
    assert change.subject == "previous_quota"


def test_format_1_is_not_outdated_by_fields_that_it_lacks(record, population):
    old = in_format_1(record)
    assert old.inputs == record.inputs
    assert not services.is_outdated(old)
    assert "planned to fall by" not in str(assumptions_section(old, public=False).parts)
    later = services.assess(population)
    assert (later.row.format_version, later.changes) == (2, [])


def test_format_1_is_not_outdated_because_its_limit_started_from_a_closure(record):
    advise(record, 1982, 9000)
    advise(record, 1983, 0)
    Objective.objects.update(max_quota_change=0.1)
    objective = replace(record.inputs.objective, max_quota_change=0.1)
    assert not services.is_outdated(in_format_1(record, objective=objective, previous_quota=0.0))


def test_a_later_format_is_refused(record):
    with pytest.raises(ValueError, match="format 3, which needs a later goosemgmt"):
        records.read(stored_copy(record, format_version=3))


def test_the_spring_question_starts_from_a_quota_of_zero(signed_in, record):
    advice = copy.deepcopy(record.row.advice)
    for point in advice["sliding_scale"]["points"]:
        point["autumn"] = 0
    stored_copy(record, advice=advice)
    page = unescape(signed_in.get(f"{PAGE}questions/spring/?start=own").text)
    assert "A quota of 0 in autumn" in page
    scale = re.findall(r'src="([^"]+-medium\.svg[^"]*)"', page)[-1]
    assert signed_in.get(scale).status_code == 200
