"""The `goosemgmt` command."""

import atexit
import gc
import io
import os
import sys
import textwrap
from importlib.metadata import version

import django
from django.core.exceptions import ImproperlyConfigured
from django.core.management import (
    BaseCommand,
    execute_from_command_line,
    get_commands,
    load_command_class,
)


def tune_process() -> None:
    """Tune Python and OpenBLAS for speed. No result changes.

    It takes about a fifth off an assessment, and speeds a busy site.
    """
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our matrices are too small to share out
    gc.set_threshold(100_000)  # imports make many objects and little garbage
    atexit.register(gc.freeze)  # nor is there a need to look for any on the way out
    sys.setswitchinterval(0.0005)  # or each query of a page waits 5 ms for another page's thread
    bytes(30_000_000)  # once glibc has freed a block this big, it reuses the pages of smaller ones


def commands() -> dict[str, BaseCommand]:
    """Return goosemgmt's own commands by name, without those that come with Django."""
    return {
        name: load_command_class(app, name)
        for name, app in sorted(get_commands().items())
        if app.startswith("goosemgmt.") and name != "migrate"
    }


def _usage() -> str:
    django.setup()
    listing = "\n".join(
        textwrap.fill(f"  {name:<13}{command.help}", 100, subsequent_indent=" " * 15)
        for name, command in commands().items()
    )
    return (
        f"usage: goosemgmt COMMAND ...\n\n{listing}\n\n'goosemgmt COMMAND --help' explains one."
        " 'goosemgmt help --commands' adds Django's own."
    )


def main() -> None:
    if sys.argv[1:] in (["--version"], ["version"]):
        print(version("goosemgmt"))
        return
    tune_process()
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some of our characters
    try:
        from django.conf import settings

        settings.INSTALLED_APPS  # noqa: B018 - loading them reports a bad setting before all else
    except ImproperlyConfigured as error:
        sys.exit(f"goosemgmt cannot start: {error}")
    if sys.argv[1:] in ([], ["help"], ["--help"], ["-h"]):
        print(_usage())
    else:
        execute_from_command_line(["goosemgmt", *sys.argv[1:]])
