"""Values after 1984 are made up."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from goosemgmt.assessments import services
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.jobs import services as jobs
from tests.helpers.service import API, PAGE, send, stored

pytestmark = pytest.mark.lower_bounds

COUNTS = API + "counts/"
NEW = {"survey": "spring-photo", "year": 1985, "count": 260000}


def upsert(client, *rows, **more):
    return send(client, COUNTS, {"rows": rows, **more})


def test_rows_are_filtered_and_paged(contributor):
    page = contributor.get(API + "harvest/?hunt=usa&from_season=1980&page_size=3").json()
    assert (page["count"], [row["year"] for row in page["results"]]) == (4, [1980, 1981, 1982])
    assert [row["harvest"] for row in contributor.get(page["next"]).json()["results"]] == [40400]
    assert contributor.get(COUNTS + "?servey=x").json()["errors"][0]["field"] == "servey"


def test_an_upsert_is_repeatable_and_what_is_read_can_be_sent_back(contributor, population):
    assert upsert(contributor, NEW, dry_run=True).json()["added"] == 1
    assert [upsert(contributor, NEW).json()["added"] for _again in range(2)] == [1, 0]
    answer = upsert(contributor, *contributor.get(COUNTS).json()["results"]).json()
    assert (answer["unchanged"], answer["change"], population.edits.count()) == (17, None, 2)


def test_every_error_is_given_by_row_and_field_and_nothing_is_written(contributor, population):
    rows = [
        NEW | {"count": -1, "survey": "x"},
        NEW | {"yeer": 1},
        5,
        NEW | {"year": 1986, "se": [1]},
    ]
    answer = upsert(contributor, *rows, NEW | {"year": 1984})
    assert answer.status_code == 400
    assert [(error["row"], error["field"]) for error in answer.json()["errors"]] == [
        (1, "survey"), (1, "count"), (2, "yeer"), (3, None), (4, "se"), (None, "reason"),
    ]  # fmt: skip
    assert population.edits.count() == 1


@pytest.mark.parametrize(
    "body", ["[]", "{", "null", '{"rows": 5}', '{"rows": [null]}', '{"rows": [{"count": NaN}]}']
)
def test_a_body_of_the_wrong_shape_is_refused(contributor, body):
    answer = contributor.post(COUNTS, body, "application/json")
    assert (answer.status_code, answer.json().keys()) == (400, {"detail", "errors"})


def test_an_improbable_value_is_kept_only_when_the_script_says_so(contributor):
    tenfold = NEW | {"count": 2600000, "note": "Checked"}
    assert "12 times the count of 1984" in upsert(contributor, tenfold).json()["detail"]
    assert upsert(contributor, tenfold | {"keep": True}).json()["added"] == 1


def test_a_stale_version_is_a_conflict(contributor):
    upsert(contributor, NEW | {"version": 0})
    assert upsert(contributor, NEW | {"version": 0, "count": 261000}, reason="x").status_code == 409


def test_a_removed_value_is_in_the_history_and_can_be_restored(contributor, population):
    upsert(contributor, {"survey": "spring-photo", "year": 1984, "remove": True}, reason="Doubtful")
    assert 1984 not in stored(population, "counts")
    removal, first = contributor.get(API + "versions/?table=counts&season=1984").json()["results"]
    assert (removal["before"]["count"], removal["after"]["count"]) == (225400, None)
    change = contributor.get(f"{API}changes/{removal['change']}/").json()
    assert (change["author"], change["reason"], change["removed"]) == (
        "contributor (CWS)",
        "Doubtful",
        1,
    )
    assert send(contributor, f"{API}versions/{first['id']}/restore/").json()["added"] == 1
    assert stored(population, "counts")[1984].value == 225400


def test_a_file_is_previewed_corrected_and_confirmed(contributor, population):
    file = SimpleUploadedFile("a.csv", b"year,harvest\n1984,40.5\n")
    mapping = json.dumps({"values": {"unit": "thousands"}})
    draft = contributor.post(API + "imports/", {"file": file, "mapping": mapping}).json()
    assert "say which hunt" in draft["faults"][0]["message"]
    route = f"{API}imports/{draft['id']}/"
    assert send(contributor, route, {"colums": {}}, "patch").status_code == 400
    draft = send(contributor, route, {"values": {"source": "canada"}}, "patch").json()
    assert [(row["hunt"], row["harvest"]) for row in draft["rows"]] == [("canada", 40500)]
    assert send(contributor, route + "confirm/", {"fingerprint": "other"}).status_code == 409
    done = send(contributor, route + "confirm/", {"fingerprint": draft["fingerprint"]}).json()
    assert contributor.get(route).json()["change"] == done["change"] == population.edits.first().pk


def test_a_script_runs_an_assessment_and_reads_it(signed_in, population, quick):
    job = send(signed_in, API + "assess/").json()
    assert (job["status"], job["assessment"]) == ("queued", None)
    jobs.run(job["id"])
    job = signed_in.get(f"/api/v1/jobs/{job['id']}/").json()
    route = f"/api/v1/assessments/{job['assessment']}/"
    listed = signed_in.get("/api/v1/assessments/?population=greater-snow-goose&season=1984").json()
    expected = assessment_json(services.latest(population)) | {"outdated": False}
    assert listed["results"] == [signed_in.get(route).json()] == [expected]
    assert len(signed_in.get(route + "inputs/").json()["inputs"]["counts"]) == 16
    assert signed_in.get("/api/v1/assessments/?season=soon").status_code == 400


def test_the_schema_is_valid_openapi_with_no_warning(tmp_path):
    call_command("spectacular", "--validate", "--fail-on-warn", "--file", tmp_path / "schema.yml")
    assert "percent_young" in (tmp_path / "schema.yml").read_text()


@pytest.mark.parametrize(
    "path",
    [
        COUNTS,
        API + "versions/",
        API + "export.zip",
        PAGE + "seasons/1984/",
        PAGE + "history/",
        PAGE + "data/",
    ],
)
def test_more_data_cost_no_more_queries(contributor, path):
    def queries():
        with CaptureQueriesContext(connection) as made:
            assert contributor.get(path).status_code == 200
        return len(made)

    before = queries()
    for year in range(1985, 1990):
        upsert(contributor, NEW | {"year": year})
    assert queries() == before
