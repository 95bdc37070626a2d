"""What the banding pages ask of later subjects."""

from goosemgmt.core.signals import Signal

latest_advice = Signal()
"""Takes `population`. The answer is its latest assessment's `modelling.Advice`, or None."""
