import json
from dataclasses import asdict
from itertools import groupby
from textwrap import fill
from typing import Any

from django.core.management import BaseCommand, CommandParser

from goosemgmt.assessments.text.terminal import format_table
from modelling.published.reproduction import reproduce


class Command(BaseCommand):
    help = "Compute the papers' figures, and set each beside the published one."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--json", action="store_true")

    def handle(self, *args: Any, **options: Any) -> None:
        figures = reproduce()
        if options["json"]:
            self.stdout.write(json.dumps(list(map(asdict, figures)), indent=2))
            return
        for source, group in groupby(figures, lambda figure: figure.source):
            paper_figures = list(group)
            rows = [
                [
                    f.quantity,
                    f"{f.published:.7g}",
                    f"{f.computed:.5g}" if f.computed < 1e4 else f"{f.computed:.0f}",
                    "" if f.agrees else "differs",
                ]
                for f in paper_figures
            ]
            self.stdout.write(format_table([[source, "Published", "Computed", ""], *rows]))
            for figure in (figure for figure in paper_figures if not figure.agrees):
                self.stdout.write(
                    fill(f"- {figure.quantity}. {figure.note}", 100, subsequent_indent="  ")
                )
            self.stdout.write("")
        self.stdout.write(f"{sum(f.agrees for f in figures)} of {len(figures)} figures agree.")
