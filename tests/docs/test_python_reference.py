"""What the docs promise of `modelling.published`."""

import re
from importlib import import_module

from tests.helpers.needs import ROOT


def test_the_example_prints_what_the_docs_show(capsys):
    text = (ROOT / "docs/published.md").read_text("utf-8")
    code, printed = re.findall(r"```\w+\n(.*?)```", text, re.S)
    exec(code, {})
    assert capsys.readouterr().out == printed


def test_every_public_name_exists():
    text = (ROOT / "docs/reference.md").read_text("utf-8")
    rows = re.findall(r"^\| `(modelling\.[\w.]+)` \| (.*) \|$", text, re.M)
    assert rows
    for module, names in rows:
        assert set() < set(re.findall(r"`(\w+)`", names)) <= vars(import_module(module)).keys()
