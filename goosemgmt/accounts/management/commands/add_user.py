from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser

from goosemgmt.accounts.models import User
from goosemgmt.accounts.services import has_administrator, issue_password
from goosemgmt.core.commands import DatabaseCommand


class Command(DatabaseCommand):
    help = "Add a user, and print a generated password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")
        parser.add_argument(
            "--administrator",
            action="store_true",
            help="who invites others and sees every population; the first user always is one",
        )

    def handle(self, *args: Any, username: str, administrator: bool, **options: Any) -> None:
        if User.objects.filter(username__iexact=username).exists():
            raise CommandError(
                f"'{username}' exists already. To set a password, use changepassword."
            )
        try:
            password = issue_password(
                username, is_superuser=administrator or not has_administrator()
            )
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"Username: {username}\nPassword: {password}")
