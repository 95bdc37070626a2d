import json
from typing import Any

from django.core.management import CommandError, CommandParser

from goosemgmt.assessments import services
from goosemgmt.assessments.text.terminal import format_table
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.core.figures import about, exact
from goosemgmt.populations.services import population_for_command


class Command(DatabaseCommand):
    help = "Forecast each past count from earlier data only, and score the forecasts."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("slug")
        parser.add_argument("--first", type=int, metavar="YEAR", help="the first count to forecast")
        parser.add_argument(
            "--decision-time", action="store_true", help="use only what was known before the hunts"
        )
        parser.add_argument("--json", action="store_true")

    def handle(
        self, *args: Any, slug: str, first: int | None, decision_time: bool, **options: Any
    ) -> None:
        try:
            result = services.hindcast(
                population_for_command(slug), first, decision_time=decision_time
            )
        except services.AssessmentRefused as refusal:
            raise CommandError(str(refusal)) from refusal
        for skipped in result["skipped"]:
            self.warn(f"{skipped['year']} was skipped. {skipped['reason']}")
        self.stdout.write(json.dumps(result, indent=2) if options["json"] else _as_text(result))


def _as_text(result: dict[str, Any]) -> str:
    rows = [
        [
            str(f["year"]),
            exact(f["observed"]),
            about(f["median"]),
            f"{about(f['low'])} to {about(f['high'])}",
        ]
        for f in result["forecasts"]
    ]
    mase = (
        "not defined, as the count never changed"
        if result["mase"] is None
        else f"{result['mase']:.2f}"
    )
    return (
        f"{format_table([['Year', 'Counted', 'Forecast', '95% range'], *rows])}\n\nForecasts:"
        f" {result['n']}\nError (MASE; repeating the last count scores 1): {mase}\nBias (mean log"
        f" of forecast over count): {result['bias']:+.3f}\nCounts inside the 80% range:"
        f" {result['coverage80']:.0%}; the 95% range: {result['coverage95']:.0%}"
    )
