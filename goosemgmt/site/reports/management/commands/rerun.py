import json
from dataclasses import asdict
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from django.utils.translation import gettext as _

from goosemgmt.assessments.services import AssessmentRefused
from goosemgmt.assessments.text.advice import describe_advice
from goosemgmt.assessments.text.terminal import format_table
from goosemgmt.core.figures import exact, percent
from goosemgmt.site.reports import archive, reruns

EXIT_DIFFERENT = 3
"""The exit status for a different answer. An unusable file gives 1, and bad arguments 2."""

_MAX_SHOWN = 20


class Command(BaseCommand):
    help = "Repeat an assessment from its archive, and confirm the answer. It needs no database."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", metavar="ARCHIVE", type=Path)
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, file: Path, **options: Any) -> None:
        try:
            archived = archive.read_archive(Path(file))
        except archive.ArchiveError as error:
            raise CommandError(str(error)) from error
        record = archived.record
        versions = reruns.versions_that_differ(str(record.row.code_version))
        for version in versions:
            message = _("Warning: it was made with %(name)s %(archived)s, and this is %(here)s.")
            self.stderr.write(message % version, self.style.WARNING)
        try:
            comparison = reruns.rerun(record)
        except AssessmentRefused as refusal:
            reason = _("The rerun gave no advice. %(why)s") % {"why": refusal}
            raise CommandError(reason, returncode=EXIT_DIFFERENT) from refusal
        result = {
            "id": record.row.pk,
            "population": record.labels.slug,
            "season": record.advice.season,
            "same": not comparison.differences,
            "tolerance": reruns.TOLERANCE,
            **asdict(comparison),
            "versions_that_differ": versions,
            "inputs_hash": record.row.inputs_hash,
            "fingerprint": archived.fingerprint,
        }
        self.stdout.write(
            json.dumps(result, indent=2) if options["json"] else _as_text(archived, comparison)
        )
        if comparison.differences:
            raise CommandError(
                _("The rerun does not give the same answer."), returncode=EXIT_DIFFERENT
            )


def _as_text(archived: archive.ArchivedAssessment, comparison: reruns.RerunComparison) -> str:
    record, differences = archived.record, comparison.differences
    facts = {
        "number": exact(len(differences)),
        "all": exact(comparison.compared),
        "tolerance": percent(reruns.TOLERANCE),
    }
    fingerprints = [
        (_("SHA-256 of the inputs"), record.row.inputs_hash),
        (_("SHA-256 of the archive’s contents"), archived.fingerprint),
    ]
    blocks = [f"{record.labels.name}\n{describe_advice(record)}", format_table(fingerprints)]
    if not differences:
        message = _("The same answer: all %(all)s figures agree to within %(tolerance)s.")
        return "\n\n".join([*blocks, message % facts])
    message = _("%(number)s of %(all)s figures differ by more than %(tolerance)s.")
    rows = [
        (d.figure, _format_value(d.archived), _format_value(d.rerun))
        for d in differences[:_MAX_SHOWN]
    ]
    blocks += [message % facts, format_table([(_("Figure"), _("Archived"), _("Rerun")), *rows])]
    if more := len(differences) - len(rows):
        blocks.append(_("And %(number)s more.") % {"number": exact(more)})
    return "\n\n".join(blocks)


def _format_value(value: Any) -> str:
    return exact(value) if isinstance(value, float) else "–" if value is None else str(value)
