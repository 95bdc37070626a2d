import re
from typing import Any

from django.db import migrations, models

# The default reasons of release 0.1.0, by the way in which the change was made.
DEFAULTS = {
    "page": r"Put back in the fit",
    "restore": r"Back to the version of change \d+",
    "decision": r"Decision \d+",
}


def is_default(edit: Any, file_names: dict[int, str]) -> bool:
    """Whether the reason is what this very change would have been given, had none been typed."""
    if edit.via == "undo":
        return bool(edit.reason == f"Undoing change {edit.undoes_id}")
    if edit.via == "import":
        return bool(edit.reason == f"From {file_names.get(edit.pk)}")
    if edit.via == "load":
        # Only the command takes a reason, and the name of its folder was not stored.
        return bool(
            edit.user_id
            or re.fullmatch(r"From (.+\.(zip|xlsx)|\S+)|Simulated for the demo", edit.reason)
        )
    if any(c["section"] == "population" and not c["before"] for c in edit.setup_changes):
        return True
    return bool(
        edit.via in DEFAULTS
        and not edit.setup_changes
        and re.fullmatch(DEFAULTS[edit.via], edit.reason)
    )


def mark_defaults(apps: Any, schema_editor: Any) -> None:
    alias, file_names = schema_editor.connection.alias, dict[int, str]()
    for model in ("imports.Upload", "bands.BandFile"):
        file_names.update(apps.get_model(model).objects.using(alias).values_list("edit", "name"))
    edits = apps.get_model("monitoring.Edit").objects.using(alias)
    ours = [edit.pk for edit in edits.exclude(reason="").iterator() if is_default(edit, file_names)]
    for start in range(0, len(ours), 900):
        edits.filter(pk__in=ours[start : start + 900]).update(reason_is_default=True)


class Migration(migrations.Migration):
    dependencies = [
        ("bands", "0001_initial"),
        ("imports", "0002_initial"),
        ("monitoring", "0004_confirmed_counts"),
    ]

    operations = [
        migrations.AddField(
            model_name="edit",
            name="reason_is_default",
            field=models.BooleanField(default=False),
        ),
        migrations.RunPython(mark_defaults, migrations.RunPython.noop),
    ]
