"""Triggers that refuse to change or delete an assessment.

SQLite drops a table's triggers when a migration rebuilds it, so such a migration must add them again.
"""

from typing import Any

from django.db import migrations

REFUSAL = "An assessment cannot be changed or deleted"
STATEMENTS = {
    "sqlite": [
        f"CREATE TRIGGER assessment_no_{event} BEFORE {event} ON assessments_assessment "
        f"BEGIN SELECT RAISE(ABORT, '{REFUSAL}'); END"
        for event in ("update", "delete")
    ],
    "postgresql": [
        "CREATE FUNCTION assessment_refuse() RETURNS trigger LANGUAGE plpgsql AS "
        f"$$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$",
        "CREATE TRIGGER assessment_immutable BEFORE UPDATE OR DELETE ON assessments_assessment "
        "FOR EACH ROW EXECUTE FUNCTION assessment_refuse()",
    ],
}


def add_triggers(apps: Any, schema_editor: Any) -> None:
    for statement in STATEMENTS[schema_editor.connection.vendor]:
        schema_editor.execute(statement)


class Migration(migrations.Migration):
    dependencies = [("assessments", "0001_initial")]
    operations = [migrations.RunPython(add_triggers)]
