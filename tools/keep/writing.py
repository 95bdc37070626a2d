"""Writes a release's folder in `tests/kept/`."""

import json
import lzma
import sys
from io import StringIO
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.management import call_command
from django.db import connection

from goosemgmt.core.commands import prepare_database
from goosemgmt.site.backups import tables
from tools.keep import SLUG, answers, site, surface


def write(folder: Path) -> None:
    prepare_database()
    site.build()
    client = answers.client()
    found = answers.collect(client)
    models = tables.backed_up_models(apps)
    if empty := [name for name, model in models.items() if not model._base_manager.exists()]:
        sys.exit(f"Nothing was kept. Have tools/keep/site.py add rows to {', '.join(empty)}.")

    folder.mkdir()
    call_command("export", SLUG, folder / "population", stdout=StringIO())
    call_command("report", SLUG, folder / "assessment.zip", stdout=StringIO())
    call_command("backup", folder / "backup.zip", stdout=StringIO())
    (folder / "backup.zip").chmod(0o644)
    connection.cursor().execute("VACUUM INTO %s", [str(copy := settings.HOME / "copy")])
    (folder / "goosemgmt.sqlite3.xz").write_bytes(lzma.compress(copy.read_bytes()))

    found |= {command: answers.command_json(command, folder) for command in answers.COMMANDS}
    (folder / "answers.json.xz").write_bytes(lzma.compress(json.dumps(found).encode()))
    (folder / "openapi.json").write_text(json.dumps(surface.schema()) + "\n", "utf-8")
    (folder / "surface.txt").write_text("\n".join(sorted(surface.names())) + "\n", "utf-8")
    connection.close()
