from typing import Any

from django.conf import settings
from django.core.management import CommandParser
from django.urls import reverse

from goosemgmt.accounts.services import has_administrator, welcome_key
from goosemgmt.core.commands import DatabaseCommand
from goosemgmt.jobs.web_server import serve


class Command(DatabaseCommand):
    help = "Serve the site. With no broker set, also run its jobs and its yearly schedule."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("--host", default=settings.LISTEN_HOST)
        parser.add_argument("--port", type=int, default=settings.LISTEN_PORT)

    def handle(self, *args: Any, host: str, port: int, **options: Any) -> None:
        serve(host, port, https=settings.HTTPS, ready=self._announce)

    def _announce(self, address: str) -> None:
        self.stdout.write(f"Serving at {address}")
        if not has_administrator():
            link = settings.SITE_URL + reverse("welcome", args=[welcome_key()])
            self.stdout.write(f"To make the first administrator, open this within a day:\n{link}")
        if settings.HTTPS and not settings.PUBLIC_URL:
            self.warn(f"GOOSEMGMT_SITE_URL is not set, so links begin with {settings.SITE_URL}.")
        self.stdout.flush()
