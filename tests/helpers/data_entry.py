"""Entering a population's data and set-up, by its pages and by the API."""

from tests.helpers.forms import Form
from tests.helpers.service import API, PAGE, send

# Patterns for the labels of the grid's inputs.
COUNT, SE, NOTE, FINAL = (
    f"^Count: St.*: {n}$" for n in ("birds", "standard error", "note", "final")
)
YOUNG, HARVEST = "^Percent young: Quebec.*percent", "^Harvest: Canada, autumn: birds"


def grid(client, season=1985):
    return Form(client, f"{PAGE}seasons/{season}/", 'id="grid"')


def record(client, table, *rows):
    rows = [row | {"keep": True, "note": "Checked"} for row in rows]
    assert send(client, f"{API}{table}/", {"rows": rows}).status_code == 200


def setup_form(client, path):
    return Form(client, f"{PAGE}setup/{path}/", 'method="post" class="narrow"')
