"""Comparing a printed figure with a computed one."""

from dataclasses import dataclass
from decimal import Decimal

from modelling.arrays import Numbers


@dataclass(frozen=True)
class Figure:
    """A figure that a paper prints, beside the one computed here."""

    source: str
    """The paper."""
    quantity: str
    """What the figure is."""
    published: float
    """Its printed value."""
    computed: float
    """Its computed value, in the same units."""
    tolerance: float
    """The largest difference that the paper's rounding explains."""
    agrees: bool
    """Whether the two are within the tolerance."""
    note: str
    """Any reason for a difference or a wider tolerance."""


@dataclass(frozen=True)
class Paper:
    """Makes the figures of one paper."""

    source: str

    def __call__(
        self, quantity: str, printed: str, computed: Numbers, note: str = "", within: float = 0
    ) -> Figure:
        """Compare a computed figure with the printed one, to one unit of its last digit.

        Papers both round and truncate. `within` widens the tolerance for an input that the paper
        rounds or omits, which the note must name.
        """
        unit = 10.0 ** int(Decimal(printed).as_tuple().exponent)
        published, tolerance = float(printed), max(unit, within)
        agrees = abs(float(computed) - published) <= tolerance * (1 + 1e-9)
        return Figure(self.source, quantity, published, float(computed), tolerance, agrees, note)

    def direction(self, quantity: str, rising: bool, growth: float) -> Figure:
        """Compare only the direction of growth, for a result that is printed as a curve."""
        published, computed = (1.0 if up else -1.0 for up in (rising, growth > 1))
        note = f"The paper gives only a curve. Mean yearly growth here is {growth:.3f}."
        name = f"{quantity}: up (1) or down (-1)"
        return Figure(self.source, name, published, computed, 0.0, published == computed, note)
