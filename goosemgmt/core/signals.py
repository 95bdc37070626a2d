"""How an earlier subject tells a later one of an event, or asks it a question.

The earlier subject declares a `Signal` in its `signals.py`. The later one, which may import it,
connects a function in its `receivers.py`.
"""

from functools import cache
from typing import Any

from django import dispatch
from django.utils.module_loading import autodiscover_modules


@cache
def load_receivers() -> None:
    """Import each app's `receivers.py`. Call it at first use, so that commands start quickly."""
    autodiscover_modules("receivers")


class Signal(dispatch.Signal):
    """A Django signal that loads the receivers before it is sent. It has no sender."""

    def notify(self, **arguments: Any) -> None:
        """Call each receiver. An exception stops the rest, and reaches the caller."""
        load_receivers()
        self.send(None, **arguments)

    def notify_robust(self, **arguments: Any) -> None:
        """Call each receiver. An exception is logged, and stops no other receiver."""
        load_receivers()
        self.send_robust(None, **arguments)

    def ask(self, **arguments: Any) -> Any:
        """Return the answer of the signal's one receiver."""
        load_receivers()
        [(_receiver, answer)] = self.send(None, **arguments)
        return answer
