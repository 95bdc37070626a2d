"""The `goosemgmt` command."""

import atexit
import gc
import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def _tune_process() -> None:
    """Together these take about a fifth off an assessment. None changes a result."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to share out
    gc.set_threshold(100_000)  # imports make many objects and little garbage
    atexit.register(gc.freeze)  # nor is there a need to look for any on the way out
    bytes(30_000_000)  # once glibc has freed a block this big, it reuses the pages of smaller ones


def main() -> None:
    _tune_process()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some of our characters
    try:
        from django.conf import settings

        settings.INSTALLED_APPS  # noqa: B018 - loading them reports a bad setting before all else
    except ImproperlyConfigured as error:
        sys.exit(f"goosemgmt cannot start: {error}")
    execute_from_command_line(sys.argv)
