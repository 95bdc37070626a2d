"""Warnings and refusals, as a code with facts. Whoever shows them chooses the words.

To add a warning:

1. Yield a `notice`, with a new code as a literal string and the facts by keyword, from the module
   for its subject: `fit.warnings` (missing data, or a poor fit), `advice.warnings` (the
   recommendation), `model.counts` (a count that is left out) or `banding.study` (bands). If the
   advice is provisional while it stands, add the code to `fit.warnings.PROVISIONAL_CODES`.
2. Write its sentence, as the head of `goosemgmt/assessments/text/notice_sentences.py` describes.
   Those about bands are in `goosemgmt/banding/text.py`.

To refuse advice, raise `NoAdvice` with a code and facts, and write its sentence in the same way.
Codes are stored with each assessment, so never rename one.
"""

from dataclasses import dataclass, field

Fact = str | int | float | list[int]


@dataclass(frozen=True)
class Notice:
    """A warning, or the reason for a refusal, in a form that can be put in any language.

    Source: the manual's explanations of the model and of the decision rule say when each arises.
    """

    code: str
    """What kind of warning it is, such as "count_gaps"."""
    facts: dict[str, Fact] = field(default_factory=dict)
    """The slugs, seasons and figures that it concerns, by name. Shares are fractions."""


class NoAdvice(Exception):
    """Raised when valid inputs cannot support an answer, as with too few counts.

    Source: the manual's explanation of the model lists the data that are refused.

    Attributes:
        notice (Notice): The reason, with its facts.
    """

    def __init__(self, code: str, **facts: Fact) -> None:
        super().__init__(f"{code} {facts}")
        self.notice = Notice(code, facts)


def notice(code: str, **facts: Fact) -> Notice:
    """Make a warning. This module's docstring says how to add a new kind."""
    return Notice(code, facts)
