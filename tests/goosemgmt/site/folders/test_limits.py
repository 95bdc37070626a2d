"""A set-up that is too large, malformed or partly hidden is refused by name, in either language."""

import io
import tomllib
from dataclasses import replace
from zipfile import ZipFile

import pytest
import tomli_w
from django.utils import translation
from hypothesis import given, settings
from hypothesis import strategies as st

from goosemgmt.core.spreadsheets.reading import open_sheets
from goosemgmt.core.spreadsheets.sheet import Line, UnreadableFile
from goosemgmt.core.spreadsheets.writing import as_xlsx
from goosemgmt.monitoring.errors import InputError
from goosemgmt.monitoring.setups.document import document_of
from goosemgmt.monitoring.setups.error_text import describe_prior_error
from goosemgmt.site.folders import files, toml
from goosemgmt.site.folders.exporting import export_as_file
from goosemgmt.site.folders.loading import load_files
from modelling import Prior
from tests.helpers.folders import load_errors
from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, append, edit, send

pytestmark = pytest.mark.django_db

DOTTED = ".".join(["a"] * 20_000)
TOO_LARGE = {
    "key": (f"{DOTTED} = 1", "at line 2, a key has more than 10 dotted parts"),
    "quoted key": (DOTTED.replace("a", ' "#" ') + " = 1", "more than 10 dotted parts"),
    "header": (f"[{DOTTED}]", "more than 10 dotted parts"),
    "inline key": (f'a = {{b = """x"""", {DOTTED} = 1}}', "more than 10 dotted parts"),
    "arrays": ("a = " + "[" * 20_000, "brackets are nested more than 10 deep"),
    "inline tables": ("a = " + "{a = " * 20_000, "brackets are nested more than 10 deep"),
    "integer": ("a = " + "9" * 20_000, "a number or a key is longer than 100 characters"),
    "hexadecimal": ("name = 0x" + "f" * 20_000, "longer than 100 characters"),
    "bytes": ("#" * 1_000_000, "the file is over 1 MB"),
    "hunts": ("[[hunts]]\n" * 101, "population.toml, hunts: it has more than 100 items"),
}


@pytest.mark.parametrize("case", TOO_LARGE)
def test_a_set_up_past_a_limit_is_refused_by_that_limit_in_a_folder_or_a_workbook(folder, case):
    text, cause = TOO_LARGE[case]
    (folder / "population.toml").write_text("\n" + text)
    assert cause in load_errors(folder)[0]
    if len(text) < 32_000:  # the most that a cell holds
        sheets = {"population.toml": [[line] for line in f"\n{text}".split("\n")]}
        sheets["counts"] = [["survey"]]
        (folder / "all.xlsx").write_bytes(as_xlsx(sheets))
        assert cause in load_errors(folder / "all.xlsx")[0]


AWKWARD = st.text("[]{}.\"'#\\\n a", max_size=40) | st.just(DOTTED[:300] + "[" * 20)


@settings(derandomize=True, max_examples=150, database=None)
@given(st.dictionaries(AWKWARD, AWKWARD | st.lists(st.floats(0, 9), max_size=20)), st.booleans())
def test_what_is_inside_text_or_a_comment_counts_towards_no_limit(document, multiline):
    text = f"z1 = '{DOTTED[:99]}\\'\nz2 = '''\n{'[' * 20}'''' # {DOTTED[:99]} \"\n"
    text += tomli_w.dumps(document, multiline_strings=multiline)
    assert toml.parse(text) == tomllib.loads(text)
    with pytest.raises(UnreadableFile, match="dotted parts"):
        toml.parse(f"{text}\n{DOTTED[:21]} = 1")


def test_the_api_and_the_forms_have_the_same_limits(signed_in, population):
    survey, nested = document_of(population)["surveys"][0], []
    for _level in range(25):  # the API refuses more than 32 before it looks at a set-up
        nested = [nested]
    for change, cause in [
        ({"regulations": [{}] * 5000}, "regulations: it has more than 100 items"),
        ({"priors": [{}] * 1001}, "priors: it has more than 1000 items"),
        ({"surveys": [survey | {"regions": ["a"] * 1001}]}, "regions: it has more than 1000"),
        ({"surveys": [survey | {"method_changes": [nested]}]}, "2018, not a list"),
        ({"hunts": [{"slug": nested}]}, "text in quotation marks, not a list"),
        ({"objective": {"survey": "a", "low": 1, "high": 10**4000}}, "00…"),
        ({"objective": {"survey": "a" * 100_000, "low": 1, "high": 2}}, "a…' is not one of"),
    ]:
        answer = send(signed_in, API, change, "patch")
        assert (answer.status_code, cause in answer.json()["detail"]) == (400, True), cause
        assert len(answer.content) < 5000
    form = Form(signed_in, PAGE + "setup/surveys/spring-photo/", 'class="narrow"')
    assert "more than 1000 items" in form.submit(regions="a\n" * 1001, reason="A").text
    assert "at most 250000" in form.submit(method_changes="1980 " * 50_001, reason="A").text


def test_counts_cannot_bring_more_regions_than_a_set_up_can_hold(folder):
    rows = "".join(f"spring-photo,1970,5,site {number}\n" for number in range(1001))
    (folder / "counts.csv").write_text("survey,year,count,region\n" + rows)
    assert "more than 1000 regions" in load_errors(folder)[0]


def test_a_zip_of_too_many_files_is_refused():
    with ZipFile(file := io.BytesIO(), "w") as archive:
        for number in range(1001):
            archive.writestr(f"{number}.csv", "")
    with pytest.raises(UnreadableFile, match="more than 1000 files"):
        files.read_archive("a.zip", file.getvalue())


@pytest.mark.parametrize(
    ("text", "french"),
    [
        ("a = 1\na = 2\n", "ligne 2, colonne 6, cette clé ou cette table est donnée deux fois"),
        ("[a]\n[a]\n", "donnée deux fois"),
        ("a = {b = 1, b = 2}\n", "donnée deux fois"),
        ("a = “b”\n", "entre guillemets droits"),
        ("a = 0,85\n", "écrivez un nombre comme 250000 ou 0.85"),
        ("année = 1\n", "il faut une clé"),
        ("a =\xa01\n", "colonne 4, il y a une espace insécable"),
        ("= 1\n", "il faut une clé"),
        ("[a\n", "il manque un crochet"),
        ("a = [1 2]\n", "il manque un crochet"),
        ('a = "b\n', "il manque un guillemet"),
        ("a = 'b\n", "il manque un guillemet"),
        ('a = """b\n', "à la fin du fichier, il manque un guillemet"),
        ('a = "\x01"\n', "caractère de contrôle"),
        ('a = "C:\\geese"\n', "barre oblique inverse"),
        ("a = 2001-02-30\n", "cette date n’existe pas"),
    ],
)
def test_each_kind_of_syntax_error_is_worded_in_french(text, french):
    with translation.override("fr"), pytest.raises(UnreadableFile, match=french):
        toml.parse(text)


def test_each_kind_of_wrong_value_is_worded_in_french(folder):
    file = folder / "population.toml"
    edit(file, "historical = true", 'historical = "Input"')
    edit(file, "high = 220000", 'high = "many"\nrisk = 0.9\nmax_decline = 0\nfloor = nan')
    edit(file, "low = 180000", "low = -1\nby_year = 2030-01-01")
    edit(file, 'timing = "spring"', 'timing = "fall"\nregions = 5\ncounts = 1')
    append(file, f'[[regulations]]\nslug = 7\nname = "{"a" * 201}"\nefforts = []\n')
    append(file, "[banding]\nages = [1.5]\nhow_obtained = []\ncovariate = {later = 1}\n")
    append(file, f"[calendar]\nreminders = {['01-01'] * 25}\n")
    with translation.override("fr"):
        found = {message.partition("\xa0: ")[2] for message in load_errors(folder)}
    assert found == {
        "il faut true ou false, et non 'Input'",
        "il faut un nombre, et non 'many'",
        "il faut un nombre, et non nan",
        "la valeur doit être d’au plus 0.5, et non de 0.9",
        "la valeur doit dépasser 0; elle est de 0",
        "la valeur doit être d’au moins 0, et non de -1",
        "il faut une année comme 2018, et non 2030-01-01",
        "il faut 'spring', 'breeding', 'autumn' ou 'winter', et non 'fall'",
        "il faut 'all', 'adults' ou 'breeders', et non 1",
        "il faut une liste entre crochets, et non 5",
        "il faut un texte entre guillemets, et non 7",
        "le texte dépasse 200 caractères",
        "il faut une table de clés et de valeurs",
        "il faut un nombre entier, et non 1.5",
        "la cellule est vide",
        "il faut une année comme 2018, et non 'later'",
        "il y a plus de 24 éléments",
    }


@pytest.mark.parametrize(
    ("parameter", "low", "high", "french"),
    [
        ("luck", 1, 2, "ne figure pas parmi"),
        ("retrieval", 0.9, 0.5, "low ne doit pas dépasser high"),
        ("satiation", 2, 2, "entre 0 et 1"),
        ("productivity", 0, 1, "supérieures à 0"),
        ("retrieval", 0.5, 80, "inférieures à 1"),
    ],
)
def test_each_kind_of_impossible_prior_is_worded_in_french(parameter, low, high, french):
    with translation.override("fr"):
        assert french in describe_prior_error(parameter, Prior(low, high))


def workbook_with(population, monkeypatch, name, change):
    """The files of an exported workbook, one of whose sheets was read as `change` makes it."""
    data = export_as_file(population, "xlsx")
    sheets = [change(sheet) if sheet.name == name else sheet for sheet in open_sheets(data)]
    monkeypatch.setattr(files, "open_sheets", lambda _data: sheets)
    return files.read_archive("all.xlsx", data)


@pytest.mark.parametrize("name", ["harvest", "population.toml"])
@pytest.mark.parametrize(
    ("hides", "cause"),
    [
        ({"hidden": True}, "the sheet is hidden; unhide it, or delete it"),
        ({"hidden_rows": frozenset({3, 2})}, "it has hidden rows (2, 3); unhide them, or delete"),
        ({"hidden_columns": frozenset({0})}, "it has hidden columns (A); unhide them, or delete"),
    ],
)
def test_what_a_workbook_hides_is_refused(population, monkeypatch, name, hides, cause):
    read = workbook_with(population, monkeypatch, name, lambda sheet: replace(sheet, **hides))
    with pytest.raises(InputError) as error:
        load_files(read, None)
    [message] = error.value.errors
    assert (message.sheet.startswith(name), message.cause.startswith(cause)) == (True, True)


def test_text_beside_the_set_up_is_not_passed_over_in_silence(population, monkeypatch):
    def annotated(sheet):
        lines = [*sheet.lines, Line(500, ["", "floor = 100000"], 2)]
        return replace(sheet, lines=lines, covered=((2, 0),))

    [warning] = load_files(
        workbook_with(population, monkeypatch, "population.toml", annotated), None
    ).warnings
    assert "was not read (rows 2, 500)" in warning
