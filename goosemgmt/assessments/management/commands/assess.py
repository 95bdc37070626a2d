import json
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.assessments import services
from goosemgmt.assessments.schemas import assessment_json
from goosemgmt.assessments.text.terminal import format_advice
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.populations.services import population_for_command
from goosemgmt.populations.years import read_season


class Command(DatabaseCommand):
    help = "Run, store and print an assessment."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument(
            "--season",
            metavar="YEAR",
            help=(
                "the year in which it opens; by default, the first whose hunts follow the latest"
                " count"
            ),
        )
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, slug: str, season: str | None, **options: Any) -> None:
        try:
            year = None if season is None else read_season(str(season))
        except ValueError as error:
            raise CommandError(f"--season: {error}") from error
        try:
            record = services.assess(population_for_command(slug), year)
        except services.AssessmentRefused as refusal:
            raise CommandError(str(refusal)) from refusal
        self.stdout.write(
            json.dumps(assessment_json(record), indent=2)
            if options["json"]
            else format_advice(record)
        )
