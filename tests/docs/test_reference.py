"""The reference lists exactly the keys, parameters, commands and flags that the code defines."""

import re
from typing import get_args, get_origin

import pytest
from django.core.management import BaseCommand
from pydantic import BaseModel

from goosemgmt import cli
from goosemgmt.monitoring.setups.sections import SetupSchema
from goosemgmt.monitoring.tables import TABLES
from modelling.inputs.parameters import PARAMETERS
from tests.helpers.needs import ROOT


def sections(page):
    """Return the text under each heading of a reference page, by heading."""
    text = (ROOT / "docs/reference" / page).read_text("utf-8")
    _, *parts = re.split(r"^#+ (.+)\n", text, flags=re.M)
    return dict(zip(parts[::2], parts[1::2], strict=True))


def first_column(section):
    return "\n".join(re.findall(r"^\| (.+?) \|", section, re.M))


def toml_tables():
    """Return the fields of each table of population.toml, by its heading in the reference."""
    tables = {"Top level": {}}
    for key, field in SetupSchema.model_fields.items():
        kind = (get_args(field.annotation) or [field.annotation])[0]
        if isinstance(kind, type) and issubclass(kind, BaseModel):
            is_list = get_origin(field.annotation) is list
            tables[f"`[[{key}]]`" if is_list else f"`[{key}]`"] = kind.model_fields
        else:
            tables["Top level"][key] = field
    return tables


FOLDERS, COMMANDS = sections("folders.md"), sections("commands.md")
USAGES = dict(re.findall(r"^`(\w+)(.*)`$", first_column(COMMANDS["Commands"]), re.M))


@pytest.mark.parametrize("heading", toml_tables())
def test_each_key_of_population_toml_is_under_its_table_and_bold_if_required(heading):
    fields, column = toml_tables()[heading], first_column(FOLDERS[heading])
    assert sorted(re.findall(r"`(\w+)`", column)) == sorted(fields)
    required = {key for key, field in fields.items() if field.is_required()}
    assert set(re.findall(r"\*\*`(\w+)`\*\*", column)) == required


def test_each_parameter_that_takes_a_prior_is_listed():
    listed = re.findall(r"`(\w+)`", first_column(FOLDERS["Parameters"]))
    assert sorted(listed) == sorted(PARAMETERS)


def test_each_table_of_data_is_listed():
    listed = re.findall(r"`(\w+)\.csv`", first_column(FOLDERS["Tables"]))
    assert sorted(listed) == sorted(TABLES)


def test_each_command_is_listed():
    assert USAGES.keys() == cli.commands().keys()


def flags(command):
    actions = command.create_parser("goosemgmt", "")._actions
    return {flag for action in actions for flag in action.option_strings}


@pytest.mark.parametrize("name", cli.commands())
def test_each_flag_is_in_its_commands_row_or_section(name):
    documented = USAGES[name] + first_column(COMMANDS.get(f"`{name}`", ""))
    own = flags(cli.commands()[name]) - flags(BaseCommand())
    assert set(re.findall(r"--[\w-]+", documented)) == own
