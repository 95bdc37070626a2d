"""How far the results that a workbook saved with its formulas can be believed."""

from enum import Enum, auto


class Calculation(Enum):
    """Whether a workbook's saved formula results were calculated."""

    DONE = auto()
    """A spreadsheet program calculated them."""
    NEVER = auto()
    """A script wrote them. 0, FALSE and "" are placeholders; any other was given on purpose."""
    OUTDATED = auto()
    """A script changed the workbook since, and asked for them all to be calculated again."""

    def distrusts(self, *, placeholder: bool) -> bool:
        """Return whether a saved result must not be read. A `placeholder` is 0, FALSE or ""."""
        return self is Calculation.OUTDATED or (self is Calculation.NEVER and placeholder)
