"""Choosing a language, and numbers that read back as they were shown."""

import re
from datetime import UTC, datetime

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.test import Client
from django.utils import translation

from goosemgmt.accounts.models import User
from goosemgmt.core import charts, dates, figures
from goosemgmt.jobs import services as jobs
from goosemgmt.monitoring.setups.fields import ByYearField, NumberField
from goosemgmt.scenarios.charts import AnswerChart, Axis
from goosemgmt.scenarios.units import BIRDS, PERCENT
from tests.helpers.forms import Form
from tests.helpers.pages import reader
from tests.helpers.service import API, PAGE, person, send, stored

pytestmark = pytest.mark.sqlite_only

FRENCH = {"Accept-Language": "fr-CA,fr;q=0.9,en;q=0.5"}


@pytest.fixture
def manager(population):
    return person("manager", "CWS", population, "manager", is_superuser=True)


def language_of(response):
    return re.search('<html lang="(..)"', response.text)[1]


def sign_in(client):
    return client.post("/sign-in/", {"username": "anne", "password": "secret"}, follow=True)


def test_a_visitors_choice_outranks_their_browser_and_is_kept_on_signing_in(db):
    person("anne", password="secret", language="fr")
    client = Client(headers=FRENCH)
    assert language_of(client.get("/sign-in/")) == "fr"
    back = client.post("/language/", {"language": "en", "next": "/password/"})
    assert (back.url, language_of(client.get(back.url))) == ("/password/", "en")
    assert language_of(sign_in(client)) == User.objects.get().language == "en"


def test_only_a_new_account_follows_its_browser(db):
    person("anne", password="secret")
    client = Client(headers=FRENCH)
    assert language_of(sign_in(client)) == "fr"
    client.post("/language/", {"language": "en"})
    assert language_of(sign_in(Client(headers=FRENCH))) == "en"


def test_the_switch_refuses_other_languages_and_stays_on_the_site(db, client):
    assert client.post("/language/", {"language": "de"}).status_code == 400
    assert client.post("/language/", {"language": "fr", "next": "//example.org/"}).url == "/"


def test_an_invitation_is_in_its_readers_language(manager, settings):
    settings.SENDS_MAIL = True
    invited = {"name": "Anne", "email": "anne@example.org", "language": "fr"}
    assert language_of(reader(manager, "en").post("/people/new/", invited)) == "en"
    assert mail.outbox[0].subject == "Votre compte goosemgmt"


def test_a_failed_job_and_a_default_reason_are_worded_for_each_reader(manager, population):
    change = send(reader(manager, "fr"), API + "counts/", {"rows": [COUNT]}).json()["change"]
    send(reader(manager, "fr"), f"{API}changes/{change}/undo/")
    assert f"Undoing change {change}" in reader(manager, "en").get(PAGE + "history/").text
    assert "Annulation de la modification" in reader(manager, "fr").get(PAGE + "history/").text
    population.data.filter(season__range=(1970, 1984)).delete()
    jobs.run(jobs.enqueue(population, "assessment").pk)
    assert "At least 3 whole counts" in reader(manager, "en").get(PAGE).text
    assert "au moins 3 dénombrements" in reader(manager, "fr").get(PAGE).text


COUNT = {"survey": "spring-photo", "year": 1985, "count": 250000}


def test_french_figures_dates_and_axes():
    with translation.override("fr"):
        shown = [
            figures.exact(1_250_000),
            figures.ratio(0.85),
            figures.chance(0.12),
            figures.about(1.7e6),
            figures.about(2.3e6),
            figures.format_range(120_000, 150_000, figures.about),
            figures.format_range(900_000, 1.2e6, figures.about),
            figures.format_range(1.7e6, 2.3e6, figures.about),
            dates.moment(datetime(2026, 5, 1, 9, 5, tzinfo=UTC)),
        ]
        axis = charts.birds_axis("n", "Oies", 2e6)
        drawn = charts.render_svg([charts.layer([{"n": 1.5e6}], {"type": "bar"}, y=axis)], "narrow")
    assert [text.replace("\xa0", "_") for text in shown] == [
        *("1_250_000", "0,85", "12_%", "1,7_million", "2,3_millions", "120_000 à 150_000"),
        *("900_000 à 1,2_million", "1,7 à 2,3_millions", "1er mai 2026, 9_h_05 UTC"),
    ]
    assert ">0,4<" in drawn
    assert "aria-label" not in drawn


@pytest.mark.parametrize("language", ["en", "fr"])
def test_what_an_input_shows_reads_back_as_the_same_number(language):
    with translation.override(language):
        for number in (0, 0.85, 1.234, 12.5, 999.999, 1000, 1234, 1234.567, 250_000, 1_250_000):
            for field in [NumberField()] + [NumberField(most=1000)] * (number <= 1000):
                assert field.clean(field.prepare_value(number)) == number
            by_year = ByYearField()
            assert by_year.clean(by_year.prepare_value({"2001": number})) == {"2001": number}


@pytest.mark.parametrize(
    ("language", "most", "read"),
    [("en", 1e10, 1234), ("en", 1000, None), ("fr", 1e10, None), ("fr", 1000, 1.234)],
)
def test_1_comma_234_is_read_as_its_language_has_it_or_refused(language, most, read):
    with translation.override(language):
        if read:
            assert NumberField(most=most).clean("1,234") == read
        else:
            with pytest.raises(ValidationError, match="1234"):
                NumberField(most=most).clean("1,234")


def test_the_french_grid_saves_only_what_was_typed(manager, population):
    grid = Form(reader(manager, "fr"), PAGE + "seasons/1983/", 'id="grid"')
    assert ["185 000"] in grid.fields.values()
    assert "Rien n’a été modifié" in grid.submit().text
    count = "^Dénombrement.*oiseaux$"
    assert "peut valoir 186000" in grid.submit({count: "186,000"}, reason="Recompte").text
    grid.submit({count: "186\u202f000"}, reason="Recompte")
    assert stored(population, "counts")[1983].value == 186_000


def test_a_scripts_text_is_read_alike_in_french(manager, population):
    send(reader(manager, "fr"), API + "counts/", {"rows": [COUNT | {"count": "250,000"}]})
    assert stored(population, "counts")[1985].value == 250_000


def test_a_link_asks_the_same_in_the_other_language(manager, record):
    question = PAGE + "questions/trend/?years=2001;250,000%0A2002;260,000%0A2003;280,000"
    what_if = f"/assessments/{record.row.pk}/what-if/?low=190,000"
    client = reader(manager, "fr")
    for link, shown in ((question, "2001; 250000"), (what_if, 'value="190 000"')):
        assert "peut valoir" in client.get(link).text
        answered = client.get(link + "&typed_in=en").text
        assert shown in answered
        assert "peut valoir" not in answered


def test_spaces_between_thousands_are_not_taken_for_cells(manager):
    link = PAGE + "questions/trend/?years=2001 250 000"
    assert "Une espace peut séparer les milliers" in reader(manager, "fr").get(link).text


def test_a_scenarios_chart_has_its_table():
    chart = AnswerChart("Growth", Axis("Cut", PERCENT), Axis("Birds", BIRDS))
    chart.band("Range", [0.1], [1500], [2500]).line("Middle", [0.1, 0.2], [2000, float("nan")])
    with translation.override("fr"):
        assert chart.table().rows == [
            [("10\xa0%", "Range"), ("1\xa0500 à 2\xa0500", "")],
            [("10\xa0%", "Middle"), ("2\xa0000", "")],
            [("20\xa0%", "Middle"), ("–", "")],
        ]


def test_a_download_is_refused_in_its_readers_language(manager, record):
    client, missing = reader(manager, "fr"), f"/api/v1/assessments/{record.row.pk + 1}/"
    for path in (
        *(missing + name for name in ("archive.zip", "report.pdf", "charts/scale.svg")),
        *(API + name for name in ("export/geese.csv", "bands/histories.inp", "imports/9/file/")),
        *(API + "scenarios/9/export.csv", "/api/v1/populations/ducks/export.zip"),
    ):
        answer = client.get(path)
        assert (answer.status_code, answer.json()) == (404, {"detail": "Non trouvé.", "errors": []})
    assert language_of(client.get(PAGE + "questions/trend/export.csv?years=many")) == "fr"
    assert "authentification" in Client(headers=FRENCH).get(API + "export.zip").json()["detail"]
    wrong = client.get(f"/api/v1/assessments/{record.row.pk}/archive.zip?language=de").json()
    assert "choix valide" in wrong["errors"][0]["message"]
