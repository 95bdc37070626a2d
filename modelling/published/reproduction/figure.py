from dataclasses import dataclass
from decimal import Decimal

from modelling.arrays import Numbers


@dataclass(frozen=True)
class Figure:
    source: str
    quantity: str
    published: float
    computed: float
    tolerance: float
    agrees: bool
    note: str


@dataclass(frozen=True)
class Paper:
    source: str

    def __call__(
        self, quantity: str, printed: str, computed: Numbers, note: str = "", within: float = 0
    ) -> Figure:
        """The tolerance is one unit of the last printed digit, since papers both round and cut.

        `within` widens it for an input that the paper rounds or omits, which the note must name.
        """
        unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        published, tolerance = float(printed), max(unit, within)
        agrees = abs(float(computed) - published) <= tolerance * (1 + 1e-9)
        return Figure(self.source, quantity, published, float(computed), tolerance, agrees, note)

    def direction(self, quantity: str, rising: bool, growth: float) -> Figure:
        """For a result that is printed only as a curve."""
        published, computed = (1.0 if up else -1.0 for up in (rising, growth > 1))
        note = f"The paper gives only a curve. Mean yearly growth here is {growth:.3f}."
        name = f"{quantity}: up (1) or down (-1)"
        return Figure(self.source, name, published, computed, 0.0, published == computed, note)
