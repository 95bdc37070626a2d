"""A kind of datum needs only its `DataTable` to be read and expected. The values are made up."""

from dataclasses import replace

import pytest

from goosemgmt.monitoring.catalogue import catalogue_of
from goosemgmt.monitoring.errors import InputReport
from goosemgmt.monitoring.expected import season_data
from goosemgmt.monitoring.measures import NumberStyle
from goosemgmt.monitoring.rows import RowReader
from goosemgmt.monitoring.tables import AGE_RATIOS, TABLES
from goosemgmt.monitoring.values import Entry, Key, RowOrigin, Series

SERIES = Series("collars", "spring-photo")


@pytest.fixture
def table(monkeypatch):
    columns = {"source": "survey", "year": "year", "value": "percent_collared"}
    table = replace(AGE_RATIOS, name="collars", required=columns, source_kinds=("survey",))
    monkeypatch.setitem(TABLES, table.name, table)
    return table


def test_a_new_table_takes_rows_from_its_own_kinds_of_source(table, population):
    reader = RowReader(table, catalogue_of(population), InputReport())

    def read(source):
        cells = {"source": source, "year": "1984", "value": "2.5"}
        return reader.read(RowOrigin("", table.columns), 1, cells, NumberStyle())

    proposal = read("spring-photo")
    assert (proposal.key, proposal.given) == (Key(SERIES, 1984), {"value": 2.5})
    assert read("canada") is None
    assert [error.column for error in reader.report.errors] == ["survey"]


def test_a_new_table_is_offered_each_season_and_expected_once_reported(table, population):
    catalogue, key = catalogue_of(population), Key(SERIES, 1985)
    assert key in season_data(population, catalogue, {}, 1985).optional
    assert key in season_data(population, catalogue, {SERIES: {1984: Entry(2.5)}}, 1985).expected


def test_the_covariates_measure_is_refused_where_it_would_drop_a_standard_error():
    with pytest.raises(ValueError, match="broods needs a measure of its own"):
        replace(AGE_RATIOS, name="broods", measure="number")
