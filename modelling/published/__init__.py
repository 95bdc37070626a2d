"""The methods that this field manages by, one module to a paper.

Rates and shares are fractions. `Numbers` are floats, or arrays that broadcast. An impossible
input raises ValueError; a question that has no answer raises NoAnswer.
"""

from modelling.published.errors import NoAnswer

__all__ = ["NoAnswer"]
