"""The stage “account”: each row is used or left out, and what is used becomes observations."""

import datetime as dt
from dataclasses import dataclass

from escapement.methods.register import METHODS
from escapement.pipeline.read import Read
from estimation.season.ledger import Ledger
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.reader import read_season
from fieldforms.accounting.reasons import FUTURE_DATE
from fieldforms.accounting.summary import FormAccount, summary_of
from fieldforms.checks.base import DraftFinding, Evidence
from fieldforms.checks.run import COMMON_CHECKS, check_season
from fieldforms.models import Finding
from fieldforms.seasons.ending import last_day


@dataclass(frozen=True)
class Accounted:
    accounts: Accounts
    ledger: Ledger  # and, as its `season`, the observations
    summary: list[FormAccount]
    changes_on: list[dt.date]  # the days at whose end the calendar alone changes the accounts


def account(read: Read) -> Accounted:
    """Call it in the snapshot of the reading."""
    accounts = Accounts(read.rows)
    ahead = (row for form in accounts.rows for row in accounts.left_out(form, FUTURE_DATE))
    days = [last_day(read.season), *(row["date"] - dt.timedelta(days=1) for row in ahead)]
    ledger = Ledger(read_season(accounts), accounts.sightings)
    coming = [day for day in days if day >= accounts.today]
    return Accounted(accounts, ledger, summary_of(accounts), coming)


def check(read: Read, accounted: Accounted) -> list[tuple[DraftFinding, Finding]]:
    """The findings of the common checks and of every method's. Call it in the same snapshot."""
    evidence = Evidence(accounted.accounts, accounted.ledger, finished=bool(read.finished_by))
    own = (check for method in METHODS for check in method.checks)
    return check_season(evidence, [*own, *COMMON_CHECKS])
