from typing import Any

from django.core.management import CommandParser

from escapement.management.base import PlainCommand, add_json_argument
from fieldforms.people.access import find_stock
from fieldforms.people.models import ROLES
from fieldforms.people.services import grant_role, issue_token


class Command(PlainCommand):
    help = "Gives a user a role for a stock, making the user if new, and prints an API token."

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("user")
        parser.add_argument("--role", required=True, help=", ".join(ROLES))
        parser.add_argument("--stock", required=True, help="the stock's code")
        parser.add_argument("--party", default="", help="for which a manager signs")
        add_json_argument(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        stock, role = find_stock(options["stock"]), options["role"]
        user = grant_role(options["user"], role=role, stock=stock, party=options["party"])
        token = issue_token(user, stock, name="From the command line", read_only=False)
        document = {"user": user.username, "role": role, "stock": stock.code, "token": token}
        said = f"{user.username} has the role of {role} for {stock.code}. Token:"
        self.answer(options, document, said, token)
