"""Draws Vega-Lite as SVG. Drawing holds the GIL, so a server gives it a process of its own."""

import multiprocessing
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any

import vl_convert


def draw(spec: dict[str, Any]) -> str:
    """Return a Vega-Lite specification as SVG. Raises `ValueError` if it cannot be drawn."""
    return _process.draw(spec) if _process else _draw_here(spec)


def _draw_here(spec: dict[str, Any]) -> str:
    return vl_convert.vegalite_to_svg(spec, allowed_base_urls=[])


def _serve_charts(pipe: Any) -> None:
    """Draw each specification that is sent, until the server ends and so closes the pipe."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            spec = pipe.recv()
            try:
                pipe.send(_draw_here(spec))
            except ValueError as error:
                pipe.send(error)


class _ChartProcess:
    """The drawing process. The first chart starts it, and a later one restarts it if it died."""

    def __init__(self) -> None:
        self.pipe: Any = None
        self.lock = threading.Lock()

    def draw(self, spec: dict[str, Any]) -> str:
        with self.lock:
            try:
                result = self._request(spec)
            except (EOFError, OSError):
                self.pipe = None
                result = self._request(spec)
        if isinstance(result, ValueError):
            raise result
        return str(result)

    def _request(self, spec: dict[str, Any]) -> Any:
        if self.pipe is None:
            context = multiprocessing.get_context("spawn")
            self.pipe, child_end = context.Pipe()
            with child_end:
                context.Process(
                    target=_serve_charts, args=[child_end], name="charts", daemon=True
                ).start()
        self.pipe.send(spec)
        return self.pipe.recv()


_process: _ChartProcess | None = None


@contextmanager
def separate_process() -> Iterator[None]:
    """Within the block, draw in another process, so that a chart delays only other charts."""
    global _process
    _process = process = _ChartProcess()
    try:
        yield
    finally:
        _process = None
        if process.pipe:
            process.pipe.close()
