"""What monitoring tells later subjects, and asks of them."""

from goosemgmt.core.signals import Signal

edit_undone = Signal()
"""Sent with `access`, `edit` and the new edit `undoing`, inside the transaction of an undo."""

season_decision = Signal()
"""Takes `population` and `season`. The answer is the `Decision` in force, or None."""

count_forecasts = Signal()
"""Takes `population`. The answer maps a coming count's `Key` to the `Interval` forecast for it."""

is_band_file = Signal()
"""Takes `name` and `file`. The answer is whether it holds band records, and so is no table."""

may_name_people = Signal()
"""Takes `sheet`. The answer is whether it looks like band records, which must not be kept whole."""
