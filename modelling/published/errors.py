"""Refusing an impossible input, and saying that a possible one has no answer."""

import numpy as np

from modelling.arrays import Numbers
from modelling.notices import Fact, Notice


class NoAnswer(ValueError):
    """Raised when the inputs are possible but the method has no answer for them.

    Attributes:
        notice (Notice): The reason, with its facts.
    """

    def __init__(self, code: str, **facts: Fact) -> None:
        super().__init__(f"{code} {facts}")
        self.notice = Notice(code, facts)


def require_fractions(**named: Numbers) -> None:
    for name, value in named.items():
        if not np.all((np.asarray(value) >= 0) & (np.asarray(value) <= 1)):
            raise ValueError(f"{name} must be a fraction from 0 to 1, not {value}")


def require_positive(**named: Numbers) -> None:
    for name, value in named.items():
        if not np.all((np.asarray(value) > 0) & np.isfinite(value)):
            raise ValueError(f"{name} must be above 0, not {value}")
