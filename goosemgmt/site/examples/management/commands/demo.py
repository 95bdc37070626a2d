from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from django.conf import settings
from django.core.management import CommandError, CommandParser

from goosemgmt.accounts.services import issue_password
from goosemgmt.assessments import services
from goosemgmt.assessments.text.terminal import format_advice
from goosemgmt.core import stored_json, stored_text
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.jobs.services import enqueue
from goosemgmt.jobs.web_server import serve
from goosemgmt.populations.models import Population
from goosemgmt.site import examples
from goosemgmt.site.examples import simulated
from goosemgmt.site.folders.loading import load_folder

EXAMPLES = ("greater-snow-goose", "mid-continent")
USERNAME = "demo"


class Command(DatabaseCommand):
    help = "Load and assess the two historical examples, print their advice, and serve the site."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--no-serve", action="store_true")
        parser.add_argument("--port", type=int, default=settings.LISTEN_PORT)

    def handle(self, *args: Any, no_serve: bool, port: int, **options: Any) -> None:
        for slug in EXAMPLES:
            # Never replace a stored population: it may be edited, or be an agency's own.
            if not Population.objects.filter(slug=slug).exists():
                load_folder(Path(examples.__file__).parent / slug)
            population = Population.objects.get(slug=slug)
            record = services.latest(population)
            if (
                not record
                or services.is_outdated(record)
                or record.row.code_version != stored_json.code_version()
            ):
                try:
                    record = services.assess(population)
                except services.AssessmentRefused as refusal:
                    raise CommandError(f"{slug}: {refusal}") from refusal
            self.stdout.write(format_advice(record) + "\n\n")
        if not Population.objects.filter(slug=simulated.SLUG).exists():
            with TemporaryDirectory() as folder:
                simulated.write_folder(Path(folder))
                load_folder(Path(folder), reason=stored_text.SIMULATED)
            enqueue(Population.objects.get(slug=simulated.SLUG), services.JOB_KIND)
        self.stdout.write(f"{simulated.SLUG} shows the banding pages, with simulated birds.\n")
        if not no_serve:
            serve("127.0.0.1", port, https=settings.HTTPS, ready=self._announce)

    def _announce(self, address: str) -> None:
        password = issue_password(USERNAME, is_superuser=True)
        self.stdout.write(
            f"Open {settings.SITE_URL}/ and sign in. Ctrl+C stops the server.\n"
            f"Username: {USERNAME}\nPassword: {password}"
        )
        self.stdout.flush()
