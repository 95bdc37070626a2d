"""Each notice of the model has a sentence in `goosemgmt/assessments/text/notice_sentences.py`."""

import re
from pathlib import Path

import pytest

import modelling
from goosemgmt.assessments.labels import build_labels
from goosemgmt.assessments.text.notice_sentences import SENTENCES
from goosemgmt.assessments.text.notices import describe_notice

# A value for each name of a fact. A sentence that uses a new name needs one here.
FACTS = dict.fromkeys(["birds", "most", "count", "value", "number", "needed"], 12) | {
    "effective": 12,
    "sets": 12,
    "survey": "spring-photo",
    "hunt": "usa",
    "region": "East",
    "covariate": "snow-melt",
    "season": 1980,
    "seasons": [1980],
    "regulation": "liberal",
    "parameter": "method_step:spring-photo:1980",
    "share": 0.2,
    "years": 3,
    "counts": [1],
    "harvest": 12,
    "harvest_season": 1980,
}


def test_every_notice_that_the_model_names_has_a_sentence():
    paths = Path(modelling.__file__).parent.rglob("*.py")
    source = "".join(path.read_text("utf-8") for path in paths if "banding" not in path.parts)
    codes = set(re.findall(r'(?:notice|NoAdvice)\(\s*"(\w+)"', source))
    assert len(codes) > 20
    missing = codes - SENTENCES.keys()
    assert not missing, f"Add {missing} to goosemgmt/assessments/text/notice_sentences.py"


@pytest.mark.parametrize("code", SENTENCES)
def test_every_sentence_can_be_filled_in(population, code):
    facts = FACTS | {"subject": "adult_survival" if code.endswith("_rate") else "usa"}
    if code == "not_converged":
        facts["kind"] = "harvest"
    assert "%(" not in describe_notice(modelling.Notice(code, facts), build_labels(population))
