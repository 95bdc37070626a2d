"""The chart engine. It holds Python's lock while it draws, so a server gives it its own process."""

import multiprocessing
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import vl_convert


def draw(spec: dict[str, Any]) -> str:
    """Vega-Lite as SVG."""
    return _apart.draw(spec) if _apart else _draw_here(spec)


def _draw_here(spec: dict[str, Any]) -> str:
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def _answer(pipe: Any) -> None:
    """Until the pipe closes, which it does however the server ends."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            spec = pipe.recv()
            try:
                pipe.send(_draw_here(spec))
            except ValueError as error:
                pipe.send(error)


class _Process:
    """Started by the first chart, and again if it has died."""

    def __init__(self) -> None:
        self.pipe: Any = None
        self.turn = threading.Lock()

    def draw(self, spec: dict[str, Any]) -> str:
        with self.turn:
            try:
                drawn = self._ask(spec)
            except (EOFError, OSError):
                self.pipe = None
                drawn = self._ask(spec)
        if isinstance(drawn, ValueError):
            raise drawn
        return str(drawn)

    def _ask(self, spec: dict[str, Any]) -> Any:
        if self.pipe is None:
            context = multiprocessing.get_context("spawn")
            self.pipe, theirs = context.Pipe()
            with theirs:
                context.Process(target=_answer, args=[theirs], name="charts", daemon=True).start()
        self.pipe.send(spec)
        return self.pipe.recv()


_apart: _Process | None = None


@contextmanager
def separate_process() -> Iterator[None]:
    """Meanwhile a chart holds up no thread but its own, and those with other charts."""
    global _apart
    _apart = process = _Process()
    try:
        yield
    finally:
        _apart = None
        if process.pipe:
            process.pipe.close()
