from typing import Any

from django.core.exceptions import ValidationError
from django.core.management import CommandError, CommandParser

from goosemgmt.accounts.models import User
from goosemgmt.accounts.services import issue_password
from goosemgmt.config.commands import DatabaseCommand


class Command(DatabaseCommand):
    help = "Add a user, and print a generated password."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("username")

    def handle(self, *args: Any, username: str, **options: Any) -> None:
        if User.objects.filter(username=username).exists():
            raise CommandError(
                f"'{username}' exists already. To set a password, use changepassword."
            )
        try:
            password = issue_password(username)
        except ValidationError as error:
            raise CommandError(" ".join(error.messages)) from error
        self.stdout.write(f"Username: {username}\nPassword: {password}")
