"""Characters that are not text. These run on PostgreSQL too, which alone chokes on a null."""

import pytest

from tests.goosemgmt.conftest import API, client_of, person, send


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
