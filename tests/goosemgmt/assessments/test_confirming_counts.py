"""An analyst confirms a doubtful count, or leaves it out."""

import re

import pytest
from django.core.exceptions import PermissionDenied
from django.template.loader import render_to_string
from django.utils import translation

from goosemgmt.assessments import services
from goosemgmt.assessments.changes import changes_between
from goosemgmt.assessments.inputs import build_inputs
from goosemgmt.assessments.labels import build_labels
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.assessments.text.changes import describe_change
from goosemgmt.monitoring.corrections import confirm_count, leave_out_count
from goosemgmt.monitoring.errors import ConflictError, InputError
from goosemgmt.monitoring.history.services import undo
from goosemgmt.populations.access import Access
from goosemgmt.populations.models import Population, Role
from goosemgmt.site.folders.exporting import export_folder
from goosemgmt.site.folders.loading import load_folder
from goosemgmt.site.reports import archive
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, edit, output, send, stored

pytestmark = pytest.mark.lower_bounds

COUNT = {"survey": "spring-photo", "season": 1984, "total": 225400}
ROW = {"survey": "spring-photo", "year": 1984, "count": 225400}
NAME = "Count: St. Lawrence spring photo count, 1984"


def last_count(population):
    return stored(population, "counts")[1984]


def confirmed_in(population):
    return [(c.season, c.region) for c in build_inputs(population).counts if c.confirmed]


@pytest.fixture
def confirmed(population):
    confirm_count(Access(population), **COUNT)
    return population.edits.first()


@pytest.fixture
def by_region(population, folder):
    edit(folder / "population.toml", 'timing = "spring"', 'timing = "spring"\nregions = ["E", "W"]')
    (folder / "counts.csv").write_text(
        "survey,year,region,count\nspring-photo,1985,E,100000.4\nspring-photo,1985,W,50000\n"
    )
    load_folder(folder)
    return {"survey": "spring-photo", "season": 1985, "total": 150000}


def test_a_click_confirms_the_count_as_a_new_version_and_queues_an_assessment(
    signed_in, population
):
    response = signed_in.post(PAGE + "confirm-count/", COUNT, follow=True)
    assert response.redirect_chain == [(PAGE, 302)]
    assert "The count is confirmed." in response.text
    assert confirmed_in(population) == [(1984, "")]
    datum = population.data.get(status="confirmed")
    assert (datum.edit.author, datum.before.status) == ("manager (CWS)", "final")
    assert "Count checked and confirmed" in signed_in.get(f"{PAGE}history/{datum.edit_id}/").text

    signed_in.post(PAGE + "confirm-count/", COUNT)
    assert population.edits.first() == datum.edit
    assert population.jobs.get(kind=services.JOB_KIND).requested_by.username == "manager"


def test_a_click_leaves_the_count_out_with_a_reason(signed_in, population):
    response = signed_in.post(PAGE + "leave-out-count/", COUNT, follow=True)
    assert "The count is left out of the fit." in response.text
    assert last_count(population).left_out == "Too far from the expected count to be believed"
    assert build_inputs(population).counts[-1].season == 1983
    assert population.jobs.filter(kind=services.JOB_KIND).exists()


@pytest.mark.parametrize("action", ["confirm-count/", "leave-out-count/"])
@pytest.mark.parametrize(
    ("sent", "message", "status"),
    [
        ({"total": 22540}, f"{NAME}: it is now 225,400, not 22,540, so nothing was changed", 409),
        ({"season": 1990}, "1990: it is not among the counts in use", 409),
        ({"survey": "usa"}, "is not one of: spring-photo", 400),
        ({"total": "nan"}, "did not say which count", 400),
        ({"season": 10**30}, "did not say which count", 400),
    ],
)
def test_a_count_other_than_that_shown_is_refused(
    signed_in, population, action, sent, message, status
):
    assert message in signed_in.post(PAGE + action, COUNT | sent, follow=True).text
    assert send(signed_in, API + action, COUNT | sent).status_code == status
    assert (population.edits.count(), population.jobs.count()) == (1, 0)


def test_a_script_confirms_and_leaves_out(signed_in, population):
    answer = send(signed_in, API + "confirm-count/", COUNT)
    assert (answer.status_code, answer.json()["status"]) == (202, "queued")
    assert population.edits.first().via == "api"
    for status in ("confirmed", "final"):
        rows = signed_in.get(f"{API}counts/?season=1984&status={status}").json()["results"]
        assert [row["status"] for row in rows] == ["confirmed"]
    send(signed_in, API + "leave-out-count/", COUNT | {"reason": "Fog"})
    assert last_count(population).left_out == "Fog"


@pytest.mark.parametrize("correct", [confirm_count, leave_out_count])
def test_only_an_analyst_may(population, correct):
    with pytest.raises(PermissionDenied):
        correct(Access(population, role=Role.CONTRIBUTOR), **COUNT)


def test_every_region_is_confirmed_or_left_out_in_one_change(population, by_region):
    confirm_count(Access(population), **by_region)
    assert confirmed_in(population) == [(1985, "E"), (1985, "W")]
    leave_out_count(Access(population), **by_region)
    assert population.edits.first().changed == 2
    assert build_inputs(population).counts[-1].season == 1984


def test_a_total_beside_its_regions_is_the_count(signed_in, population, by_region):
    whole = {"survey": "spring-photo", "year": 1985, "count": 160000, "keep": True, "note": "Ok"}
    send(signed_in, API + "counts/", {"rows": [whole]})
    with pytest.raises(ConflictError, match="it is now 160,000, not 150,000"):
        leave_out_count(Access(population), **by_region)
    leave_out_count(Access(population), **by_region | {"total": 160000})
    assert build_inputs(population).counts[-1].season == 1984


@pytest.mark.parametrize("status", ["", "final", "provisional", "Confirmé"])
def test_the_same_file_again_changes_nothing(population, confirmed, tmp_path, status):
    file = tmp_path / "counts.csv"
    file.write_text(f"survey,year,count,status\nspring-photo,1984,225400,{status}\n", "utf-8")
    assert "1 unchanged" in output("import_data", population.slug, file)
    assert population.edits.first() == confirmed


@pytest.mark.parametrize("replace", [False, True])
def test_the_same_folder_again_changes_nothing(population, confirmed, folder, replace):
    assert load_folder(folder, replace=replace).changes == []
    assert population.edits.first() == confirmed


def test_it_survives_export_but_does_not_pass_to_an_edited_value(population, confirmed, tmp_path):
    export_folder(population, path := tmp_path / "exported")
    edit(path / "population.toml", 'slug = "greater-snow-goose"', 'slug = "copy"')
    assert confirmed_in(Population.objects.get(slug=load_folder(path).slug)) == [(1984, "")]
    edit(path / "counts.csv", "225400", "22540")
    with pytest.raises(InputError, match=r"row 17, column status: .* confirmed is 225,400"):
        load_folder(path)


def test_a_revision_needs_a_reason_and_sheds_it_and_an_undo_brings_it_back(
    contributor, population, confirmed
):
    body = {"rows": [ROW | {"count": 230000}]}
    assert "say why" in send(contributor, API + "counts/", body).text
    send(contributor, API + "counts/", body | {"reason": "Recount"})
    assert last_count(population).status == "final"
    undo(Access(population), population.edits.first())
    assert last_count(population).status == "confirmed"
    undo(Access(population), confirmed)
    assert last_count(population).status == "final"


def test_a_contributor_can_neither_give_nor_withdraw_it(contributor, population):
    refusal = "only an analyst can confirm a count"
    rows = [ROW | {"status": "confirmed"}]
    assert refusal in send(contributor, API + "counts/", {"rows": rows}).text
    confirm_count(Access(population), **COUNT)
    assert send(contributor, API + "counts/", {"rows": rows}).json()["unchanged"] == 1
    assert refusal in send(contributor, f"{API}changes/{population.edits.first().pk}/undo/").text

    body = {"rows": [ROW | {"count": 230000}], "reason": "Recount"}
    change = send(contributor, API + "counts/", body).json()["change"]
    send(contributor, f"{API}changes/{change}/undo/")
    assert (last_count(population).value, last_count(population).status) == (225400, "final")


def test_only_a_count_can_be_confirmed(signed_in):
    rows = [{"hunt": "usa", "year": 1984, "harvest": 30000, "status": "confirmed"}]
    answer = send(signed_in, API + "harvest/", {"rows": rows})
    assert answer.json()["errors"][0]["message"] == "'confirmed' is not one of: final, provisional"


@pytest.mark.parametrize(
    ("typed", "status"),
    [
        ({}, "confirmed"),
        ({"^Count: St.*note": "Two observers"}, "confirmed"),
        ({"^Count: St.*birds": "230000"}, "final"),
        ({"^Count: St.*final": None}, "provisional"),
    ],
)
def test_the_grid_shows_it_as_final(signed_in, population, confirmed, typed, status):
    grid = Form(signed_in, PAGE + "seasons/1984/", 'id="grid"')
    assert "2 final, 0 provisional" in grid.text  # with the age ratio
    grid.submit(typed, reason="Checked")
    assert last_count(population).status == status


def test_it_outdates_the_advice_and_is_kept_in_the_next_ones_archive(record, population, tmp_path):
    confirm_count(Access(population), **COUNT)
    assert services.is_outdated(record)
    later = services.assess(population)
    assert not services.is_outdated(later)
    assert later.labels.remarks == []
    (tmp_path / "a.zip").write_bytes(archive.build_archive(later))
    archived = archive.read_archive(tmp_path / "a.zip").record
    assert archived.inputs.counts[-1].confirmed
    assert [change.confirmed for change in archived.changes] == [True]


def test_the_next_assessment_lists_it_among_its_changes(record, population):
    confirm_count(Access(population), **COUNT)
    changes = assessment_json(services.assess(population))["changes"]
    assert changes == [f"{NAME}: an analyst confirmed 225,400."]


def test_giving_and_withdrawing_it_are_described_and_a_lapse_is_only_a_revision(population, folder):
    before, labels = build_inputs(population), build_labels(population)
    confirm_count(Access(population), **COUNT)
    after = build_inputs(population)
    changes = changes_between(before, after) + changes_between(after, before)
    assert [describe_change(change, labels) for change in changes] == [
        f"{NAME}: an analyst confirmed 225,400.",
        f"{NAME}: the confirmation of 225,400 was withdrawn.",
    ]
    edit(folder / "counts.csv", "225400", "230000")
    load_folder(folder)
    [revision] = changes_between(after, build_inputs(population))
    assert (revision.after, revision.confirmed) == (230000, None)


@pytest.mark.parametrize("language", ["en", "fr"])
def test_the_buttons_send_the_count_that_was_shown(signed_in, population, rf, by_region, language):
    def shown(may_act):
        context = {"population": population, "survey_slug": "spring-photo", "season": 1985}
        context |= {"total": 150000.4, "may_act": may_act}
        return render_to_string("assessments/_confirm_count.html", context, rf.get(PAGE))

    with translation.override(language):
        page = shown(may_act=True)
    confirm, leave_out = re.findall(r'action="([^"]+)"', page)
    fields = dict(re.findall(r'name="(\w+)" value="([^"]*)"', page))
    assert "csrfmiddlewaretoken" in fields
    signed_in.post(confirm, fields)
    assert len(confirmed_in(population)) == 2
    signed_in.post(leave_out, fields)
    assert build_inputs(population).counts[-1].season == 1984
    assert "<form" not in shown(may_act=False)
    assert "An analyst can confirm the count" in shown(may_act=False)
