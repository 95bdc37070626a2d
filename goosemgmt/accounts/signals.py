"""What accounts ask of later subjects."""

from goosemgmt.core.signals import Signal

visible_populations = Signal()
"""Takes `user`. The answer is the queryset of populations that the user may see."""
