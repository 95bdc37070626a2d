"""The `goosemgmt` command."""

import io
import os
import sys

from django.core.exceptions import ImproperlyConfigured
from django.core.management import execute_from_command_line


def main() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "goosemgmt.config.settings")
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # a Windows code page lacks some of our characters
    try:
        from django.conf import settings

        settings.INSTALLED_APPS  # noqa: B018 - loading them reports a bad setting before all else
    except ImproperlyConfigured as error:
        sys.exit(f"goosemgmt cannot start: {error}")
    execute_from_command_line(sys.argv)
