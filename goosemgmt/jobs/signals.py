"""What the scheduler and the health checks send to later subjects."""

from goosemgmt.core.signals import Signal

ticked = Signal()
"""Sent with `now` at each tick of the scheduler, so that work which is due can be queued."""

overdue_populations = Signal()
"""Takes `now`. The answer lists the slugs of the populations whose calendar has fallen behind."""
