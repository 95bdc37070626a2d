import re
from html import unescape

import pytest

from goosemgmt.assessments import services
from goosemgmt.assessments.reviews import bridges
from goosemgmt.core.figures import about
from goosemgmt.populations.models import Population
from goosemgmt.site.folders.loading import load_folder
from tests.helpers.api_schema import conforming_json
from tests.helpers.band_files import run_jobs
from tests.helpers.service import API, EXAMPLES, adopted, send

pytestmark = pytest.mark.sqlite_only


def routes(record):
    return f"/assessments/{record.row.pk}/", f"/api/v1/assessments/{record.row.pk}/"


def test_what_if_starts_from_the_advice_and_its_link_repeats_the_answer(signed_in, record):
    page, api = routes(record)
    advised = record.advice.recommended
    first = conforming_json(send(signed_in, api + "what-if/"))["outlook"][0]
    assert (first["year"], first["count"]) == (1985, vars(advised.next_count))
    assert (
        f"would be about {about(advised.next_count.median)}"
        in signed_in.get(page + "what-if/").text
    )

    typed = {"regulation": "+own", "hunt-canada": "20 000", "hunt-usa": "0", "percent_young": "5"}
    shown = signed_in.get(page + "what-if/", typed | {"low": "100000"})
    body = {"harvest": {"canada": 20000}, "percent_young": 5, "low": 100000}
    answer = conforming_json(send(signed_in, api + "what-if/", body))
    assert answer["harvest"]["median"] == pytest.approx(20000)
    assert shown.context["next"].p_within == answer["outlook"][0]["p_within"]
    assert shown.context["answer"].advised.quota == answer["advice"]["quota"]
    link = unescape(re.search(r'href="([^"]+)">Link to this answer', shown.text)[1])
    assert signed_in.get(link).context["answer"] == shown.context["answer"]
    assert services.latest(record.row.population).advice == record.advice


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"percent_young": 90}, "percent_young"),
        ({"low": 300000}, "low"),
        ({"low": "NaN"}, "low"),
        ({"regulation": "none"}, "regulation"),
        ({"harvest": {"mexico\ud800": 5}}, "harvest"),
        ({"harvest": {"usa": -5}}, "harvest"),
        ({"harvest": {}, "regulation": "closed"}, "harvest"),
    ],
)
def test_an_impossible_what_if_is_explained(signed_in, record, body, field):
    page, api = routes(record)
    assert send(signed_in, api + "what-if/", body).json()["errors"][0]["field"] == field
    if "harvest" not in body:
        assert list(signed_in.get(page + "what-if/", body).context["form"].errors) == [field]


def test_the_decision_table_has_each_candidate_in_each_case(signed_in, record):
    table = conforming_json(signed_in.get(routes(record)[1] + "decision-table/"))
    assert list(table["rows"]) == [option.regulation for option in record.advice.options]
    assert list(table["cases"]) == ["low", "middle", "high", "failed", "good"]
    assert all(row.keys() == table["cases"].keys() for row in table["rows"].values())


def test_each_page_says_when_the_data_have_changed(signed_in, record):
    rows = [{"hunt": "usa", "year": 1983, "harvest": 41000}]
    pages = [routes(record)[0] + page for page in ("why/", "what-if/", "table/", "allocation/")]
    assert not any("Data have changed since" in signed_in.get(page).text for page in pages)
    send(signed_in, API + "harvest/", {"rows": rows, "reason": "Revised"})
    assert all("Data have changed since" in signed_in.get(page).text for page in pages)


def test_a_harvest_of_more_geese_than_there_are_is_said_to_be_so(signed_in, record):
    typed = {"regulation": "+own", "hunt-usa": "9000000"}
    assert "not enough geese" in signed_in.get(routes(record)[0] + "what-if/", typed).text


def test_the_next_assessment_gets_its_bridge_and_last_years_forecast(signed_in, population, record):
    assert "first assessment" in signed_in.get(routes(record)[0] + "why/").text
    adopted(record)
    send(signed_in, API + "harvest/", {"rows": [{"hunt": "usa", "year": 1984, "harvest": 30000}]})
    services.assess(population)
    rows = [{"survey": "spring-photo", "year": 1985, "count": 260000}]
    send(signed_in, API + "counts/", {"rows": rows})
    page, api = routes(later := services.assess(population))
    assert "Waiting to start" in signed_in.get(page + "why/").text
    run_jobs()
    found = conforming_json(signed_in.get(api + "bridge/"))
    assert [step["causes"][0]["kind"] for step in found["steps"]] == ["time", "count", "harvest"]
    assert found["earlier"]["id"] == record.row.pk
    assert found["earlier"]["quota"] + sum(s["quota"] for s in found["steps"]) == pytest.approx(
        later.advice.recommendation.quota
    )
    assert found["check"]["forecast"] == vars(record.advice.recommended.next_count)
    assert re.search("(?s)The advised quota.*came in at 260,000", signed_in.get(page + "why/").text)

    last = services.assess(population)
    chosen = f"{routes(last)[0]}why/?from={later.row.pk}"
    assert "Work out the steps" in signed_in.get(chosen).text
    signed_in.post(chosen)
    run_jobs()
    assert "Nothing that the two assessments rest on differs" in signed_in.get(chosen).text
    assert signed_in.get(f"{page}why/?from={last.row.pk}").status_code == 404


def test_a_winter_count_stands_beside_the_forecast_of_two_seasons_before(db, quick):
    population = Population.objects.get(slug=load_folder(EXAMPLES / "mid-continent").slug)
    first, _second, third = (services.assess(population, season) for season in (1996, 1997, 1998))
    check = bridges.compare(third).check
    assert (check.season, check.forecast) == (1997, first.advice.recommended.next_count)


def test_the_allocation_follows_the_decision_and_the_entered_harvest(signed_in, record):
    page, api = routes(record)
    half = send(signed_in, api + "allocation/", {"autumn": 50000}).json()
    assert half["by_agency"]["USFWS"] == half["by_hunt"]["usa"]
    assert sum(half["by_agency"].values()) == pytest.approx(50000 + half["spring"]["median"])
    send(signed_in, api + "notes/", {"kind": "forward"})
    plan = {"regulation": "liberal", "quota_by_hunt": {"canada": 40000, "usa": 20000}}
    send(signed_in, api + "adopt/", plan | {"reason": "Caution"})
    assert send(signed_in, api + "allocation/").json()["spring"]["high"] == 0
    assert "each of these hunts" in send(signed_in, api + "allocation/", {"taken": {"usa": 5}}).text

    rows = [{"hunt": "canada", "year": 1984, "harvest": 50000, "se": 3000}]
    send(signed_in, API + "harvest/", {"rows": rows})
    assert "not the spring quota that remains" in signed_in.get(page + "allocation/").text
    over = signed_in.get(page + "allocation/", {"hunt-usa": "25000"}).text
    assert (
        "75,000 overshoots the whole quota by about 15,000 geese. The spring quota is zero" in over
    )
    assert "not the spring quota that remains" not in over
    newer = routes(services.assess(record.row.population))[0]
    assert f'"{page}allocation/">See the adopted' in signed_in.get(newer + "allocation/").text
