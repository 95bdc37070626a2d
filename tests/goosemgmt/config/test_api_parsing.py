"""Limits, and characters that are not text. PostgreSQL, where these also run, chokes on a null."""

import json
from urllib.parse import urlencode

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from goosemgmt.config.parsers import parse_json
from goosemgmt.monitoring.errors import InputError
from tests.helpers.service import API, client_of, person, send

pytestmark = pytest.mark.lower_bounds


@pytest.mark.parametrize(("odd", "code"), [("\0", "U+0000"), ("\ud800", "U+D800")])
def test_one_in_json_is_refused_by_its_row_and_field(signed_in, odd, code):
    sound = {"survey": "spring-photo", "year": 1985, "count": 250_000, "note": "🪿"}
    for row, field in ((sound | {"note": odd}, "note"), (sound | {odd: 1}, None)):
        [error] = send(signed_in, API + "counts/", {"rows": [sound, row]}).json()["errors"]
        assert (error["row"], error["field"], code in error["message"]) == (2, field, True)
    assert send(signed_in, API + "counts/", {"rows": [sound]}).json()["added"] == 1


def test_a_null_in_a_form_or_a_path_and_endless_nesting_are_refused(population):
    admin = client_of(person("admin", is_superuser=True))
    invited = admin.post("/api/v1/users/", {"email": "a@example.org", "agency": "\0"})
    assert [error["field"] for error in invited.json()["errors"]] == ["agency"]
    assert admin.delete(API + "members/%00/").status_code == 404
    nested = admin.post(API + "counts/", "[" * 100_000, "application/json")
    assert "nested too deeply" in nested.json()["detail"]


def nested(depth):
    """Objects and lists in turn."""
    return '{"a":[' * (depth // 2) + ("[]" if depth % 2 else "") + "]}" * (depth // 2)


def upload(client, mapping):
    file = SimpleUploadedFile("counts.csv", b"survey,year,count\nspring-photo,1986,260000\n")
    return client.post(API + "imports/", {"file": file, "mapping": mapping})


def test_the_limit_of_nesting_is_32_and_brackets_in_text_do_not_count():
    for text in (nested(32), f'{{"rows": [{nested(30)}]}}', json.dumps(["[{" * 2000])):
        assert parse_json(text) == json.loads(text)
    for text in (nested(33), f'{{"rows": [{nested(31)}]}}'):
        with pytest.raises(InputError, match="the limit is 32 levels"):
            parse_json(text)


@pytest.mark.parametrize("depth", [33, 600, 100_000])
def test_deep_json_is_refused_with_the_limit_however_it_is_sent(signed_in, depth):
    deep, form = nested(depth), "application/x-www-form-urlencoded"
    answers = [
        signed_in.post(
            API + "counts/", f'{{"rows": [{{}}, {{"note": {deep}}}]}}', "application/json"
        ),
        upload(signed_in, deep),
        signed_in.post(API + "questions/trend/", urlencode({"inputs": " " + deep}), form),
    ]
    assert [answer.status_code for answer in answers] == [400] * 3
    errors = [answer.json()["errors"][0] for answer in answers]
    assert all("the limit is 32 levels" in error["message"] for error in errors)
    in_rows = (2, "note") if depth < 1000 else (None, None)  # past that, it is never parsed
    assert [(e["row"], e["field"]) for e in errors] == [
        in_rows,
        (None, "mapping"),
        (None, "inputs"),
    ]


def test_json_in_a_form_is_held_to_text_and_other_fields_are_left_alone(signed_in, record):
    [error] = upload(signed_in, r'{"sheet": "\u0000"}').json()["errors"]
    assert (error["field"], "U+0000" in error["message"]) == ("mapping", True)
    note = {"kind": "comment", "text": "[" * 40 + "sic] {"}
    answer = signed_in.post(f"/api/v1/assessments/{record.row.pk}/notes/", note)
    assert answer.json()["text"] == note["text"]


def test_a_request_that_is_too_large_is_told_the_limit(signed_in):
    large = send(signed_in, API + "counts/", {"reason": "a" * 10**7})
    assert (large.status_code, "over 10 MB" in large.json()["detail"]) == (400, True)
    many = signed_in.post(API + "counts/", "a=1&" * 20_001, "application/x-www-form-urlencoded")
    assert (many.status_code, "20000 fields" in many.json()["detail"]) == (400, True)


def test_broken_json_and_a_bad_mapping_are_refused_with_the_place_and_the_cause(signed_in):
    broken = signed_in.post(API + "counts/", '{"rows":\n [,]}', "application/json")
    assert broken.json()["detail"].endswith("see line 2, column 3.")
    [error] = upload(signed_in, '{"confidence": 5}').json()["errors"]
    assert error["message"] == "confidence: it should be greater than or equal to 50, not 5"
