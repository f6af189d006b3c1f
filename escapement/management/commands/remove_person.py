from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand
from fieldforms.people.services import close_account, find_user


class Command(PlainCommand):
    help = "Takes away every role, token and sign-in of a person. Their sheets stay theirs."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")

    def handle(self, *args: Any, **options: Any) -> None:
        close_account(find_user(options["user"]))
        self.stdout.write(f"{options['user']} can no longer sign in.")
