from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser

from goosemgmt.jobs import health


class Command(BaseCommand):
    help = "Say whether the service can do its work, and fail if not. It changes nothing."
    requires_system_checks = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--only", choices=list(health.CHECKS))

    def handle(self, *args: Any, only: str | None, **options: Any) -> None:
        checks = health.run_checks([only] if only else health.CHECKS)
        for check in checks:
            self.stdout.write(f"{check.name}: {check.fault or 'ok'}")
        if failing := [check.name for check in checks if not check.ok]:
            raise CommandError(f"Failing: {', '.join(failing)}.")
