"""A one-line summary of a backup's contents."""

from goosemgmt.site.backups.format import Manifest

_COUNTED_TABLES = {
    "populations": "populations_population",
    "assessments": "assessments_assessment",
    "decisions": "decisions_decision",
    "users": "accounts_user",
}


def describe_contents(manifest: Manifest) -> str:
    rows = {name: table.rows for name, table in manifest.tables.items()}
    counts = ", ".join(f"{noun}: {rows.get(table, 0):,}" for noun, table in _COUNTED_TABLES.items())
    return f"{counts}; rows in all: {sum(rows.values()):,}"
