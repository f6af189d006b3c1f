"""Tables of sampled catches that held a stock's coded wire tags: reading and storing them."""

from collections.abc import Sequence

from django.contrib.auth.models import User
from django.db import transaction

from escapement.production.models import KEY, CatchStratum
from escapement.reports.blocks import sentence
from estimation.core.quantities import NoEstimate
from estimation.harvest.contributions import sampled_stratum
from fieldforms.core.columns import columns_of
from fieldforms.core.problems import Problem, Refused
from fieldforms.files.small_tables import read_columns
from fieldforms.models import Stock
from fieldforms.sheets.validation import Values

STRATUM_COLUMNS = columns_of(CatchStratum)
COUNTS = [name for name in STRATUM_COLUMNS if name not in KEY]
AGES = range(1, 11)


def read_strata(data: bytes, name: str) -> list[Values]:
    rows = read_columns(data, name, list(STRATUM_COLUMNS.values()))
    problems, seen = [], set()
    for row in rows:
        try:
            sampled_stratum(**{one: row[one] for one in COUNTS})
            if row["year"] - row["brood_year"] not in AGES:
                raise NoEstimate(f"a fish of {row['brood_year']} cannot return in {row['year']}")
            if (key := _whole(row)) in seen:
                raise NoEstimate("it repeats an earlier row")
            seen.add(key)
        except NoEstimate as cause:
            problems.append(Problem(sentence(str(cause)), row=row["line"], place=name))
    if problems:
        raise Refused(problems)
    return rows


def stored_strata(stock: Stock) -> list[Values]:
    return list(stock.catch_strata.filter(replaced=False).values("pk", "source", *STRATUM_COLUMNS))


@transaction.atomic
def store_strata(
    stock: Stock, rows: Sequence[Values], source: str, author: User | None
) -> tuple[int, int]:
    """The table's rows replace those stored for its broods and return years.

    Returns the number of rows added, and the number replaced.
    """
    Stock.objects.select_for_update(no_key=True).get(pk=stock.pk)

    stored, given = stored_strata(stock), set(map(_whole, rows))
    covered = {(row["brood_year"], row["year"]) for row in rows}
    gone = [
        one["pk"]
        for one in stored
        if (one["brood_year"], one["year"]) in covered and _whole(one) not in given
    ]
    stock.catch_strata.filter(pk__in=gone).update(replaced=True)
    same = set(map(_whole, stored))
    new = [{name: row[name] for name in STRATUM_COLUMNS} for row in rows if _whole(row) not in same]
    made = CatchStratum.objects.bulk_create(
        CatchStratum(stock=stock, author=author, source=source[:500], **row) for row in new
    )
    return len(made), len(gone)


def _whole(row: Values) -> tuple[object, ...]:
    return tuple(row[name] for name in STRATUM_COLUMNS)
