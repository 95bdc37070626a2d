"""The service knows each of the model's inputs, kinds of datum and parameters.

After a new one is added to `modelling`, each failure here names a file that still lacks it.
"""

from dataclasses import fields, replace
from typing import get_args

import pytest

from goosemgmt.assessments.changes import changes_between
from goosemgmt.assessments.text.notice_sentences import SENTENCES
from goosemgmt.assessments.text.terms import series_name
from goosemgmt.monitoring.setups import labels
from goosemgmt.site.reports.sections.inputs import input_tables
from modelling import Inputs
from modelling.inputs.parameters import PARAMETERS
from modelling.model.observations import Kind

SET_UP = {"life_history", "objective", "surveys", "hunts", "regulations", "priors"}


class Watched:
    """Stands in for some inputs, and keeps the names of the fields that nobody has read."""

    def __init__(self, inputs):
        self.inputs, self.unread = inputs, {field.name for field in fields(Inputs)}

    def __getattr__(self, name):
        self.unread.discard(name)
        return getattr(self.inputs, name)


def test_a_change_to_any_input_makes_the_advice_outdated(record):
    inputs = Watched(record.inputs)
    changes_between(inputs, inputs)
    # Users enter neither: one follows from earlier advice, and only Python can give the other.
    unread = inputs.unread - {"previous_quota", "correlated_rates"}
    assert not unread, f"Add {unread} to goosemgmt/assessments/changes.py"


def test_the_workbook_lists_every_kind_of_datum(record):
    inputs = Watched(record.inputs)
    input_tables(replace(record, inputs=inputs))
    unread = inputs.unread - SET_UP - {"previous_quota", "independent_sites"}
    assert not unread, f"Add {unread} to goosemgmt/site/reports/sections/inputs.py"


@pytest.mark.parametrize("kind", get_args(Kind))
def test_each_kind_has_a_name_and_a_warning_for_its_outliers(record, kind):
    code = f"surprising_{kind}"
    assert code in SENTENCES, f"Add {code} to goosemgmt/assessments/text/notice_sentences.py"
    try:
        series_name(kind, "adult_survival" if kind == "rate" else "usa", record.labels)
    except KeyError:
        pytest.fail(f"Add {kind} to _KINDS and series_time in goosemgmt/assessments/text/terms.py")


def test_each_parameter_has_a_label():
    missing = PARAMETERS.keys() - labels.PARAMETERS.keys()
    assert not missing, f"Add {missing} to goosemgmt/monitoring/setups/labels.py"
