"""The names and examples of docs/reference/python.md."""

import re

import modelling
from tests.helpers.needs import ROOT
from tools.keep import surface

PAGE = (ROOT / "docs/reference/python.md").read_text("utf-8")


def code_blocks(heading):
    section = PAGE.split(f"\n## {heading}\n")[1].split("\n## ")[0]
    return re.findall(r"```\w+\n(.*?)```", section, re.S)


def test_the_example_of_published_methods_prints_what_the_page_shows(capsys):
    code, printed = code_blocks("Published methods")
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_the_banding_example_estimates_survival():
    [code], variables = code_blocks("Banding"), {}
    exec(code, variables)
    survival = variables["fit"].estimates[0].interval
    assert 0.5 < survival.low < survival.median < survival.high < 1


def test_every_listed_name_exists_and_is_listed_once():
    assert re.findall(r"^::: *(.*)$", PAGE, re.M) == list(surface.public_objects())


def test_the_top_level_names_are_those_that_the_package_exports():
    listed = {path for path in surface.public_objects() if path.count(".") == 1}
    assert listed == {f"modelling.{name}" for name in modelling.__all__}
