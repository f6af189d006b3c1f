"""Juvenile catch per effort, by gear, place and day."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from typing import Any

from escapement.production.season.effort import HOUR, with_effort
from escapement.production.sections.daily_plot import daily_plot
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Json, figure, section, table
from escapement.reports.plots import days_spanned
from estimation.core.quantities import NoEstimate
from estimation.production.tagging import CatchRate, catch_per_effort, compare_rates
from fieldforms.accounting.juveniles import Row
from fieldforms.accounting.rows import grouped

MOST_COMPARED = 6  # gears or places, those with the most effort
Groups = dict[tuple[Any, ...], list[Row]]  # by the unit of effort, the gear, and any place or day


def catch_rates_section(rows: Iterable[Row], site_names: Mapping[str, str]) -> Json:
    catches, messages = with_effort(
        row
        | {
            "gear": row["gear"].lower() or "not given",
            "place": ", ".join(filter(None, (site_names[row["site"]], row["habitat"].lower()))),
        }
        for row in rows
    )
    blocks = [*paragraphs(messages), *(_blocks(catches) if catches else ())]
    return section("catch_rates", "Catch per effort", blocks)


def _rate(rows: Sequence[Row]) -> CatchRate:
    return catch_per_effort([row["caught"] for row in rows], [row["effort"] for row in rows])


def _blocks(catches: Sequence[Row]) -> Iterator[Json | None]:
    def groups(within: Callable[[Row], tuple[Any, ...]]) -> Groups:
        found = grouped(catches, lambda row: (row["unit"], row["gear"], *within(row)))
        return dict(sorted(found.items(), key=lambda one: (one[0][1], one[0])))

    gears, places, days = map(
        groups, (lambda _: (), lambda r: (r["place"],), lambda r: (r["date"],))
    )
    span = days_spanned([row["date"] for row in catches])
    for unit, gear in list(gears)[:MOST_COMPARED]:
        daily = {key[2]: _rate(rows).mean for key, rows in days.items() if key[:2] == (unit, gear)}
        yield figure(f"Fish per {unit}: {gear}", daily_plot("Catch per effort", daily, span))
    yield _table("gear", gears)
    yield _table("place", places)
    yield _comparisons(gears, places)
    yield _table("day", days)


def _table(kind: str, groups: Groups) -> Json | None:
    def cells(unit: str, rows: Sequence[Row]) -> list[object]:
        one, checks = _rate(rows), float(sum(row["checks"] for row in rows))
        hours = one.effort if unit == HOUR else None
        return [one.caught, checks, hours, one.mean, one.rate and one.rate.se, unit]

    return table(
        f"catch_by_{kind}",
        f"By {kind}",
        {
            "gear": "Gear",
            kind: kind.title(),
            "caught": "Caught|0",
            "checks_or_sets": "Checks or sets|0",
            "hours": "Hours|1",
            "catch_per_effort": "Catch per effort|2",
            "catch_per_effort_se": "SE|2",
            "unit": "Fish per",
        },
        ([*group, *cells(unit, rows)] for (unit, *group), rows in groups.items()),
    )


def _comparisons(*kinds: Groups) -> Json | None:
    """Gears are compared within a unit of effort, and places within a gear as well."""
    rows = []
    for groups in kinds:
        rates, alike = {group: _rate(its) for group, its in groups.items()}, defaultdict(list)
        for group in sorted(rates, key=lambda group: -rates[group].effort):
            alike[group[:-1]].append(group)
        for same in alike.values():
            for one, other in combinations(same[:MOST_COMPARED], 2):
                with suppress(NoEstimate):
                    test = compare_rates(rates[one], rates[other])
                    rows.append([": ".join(one[1:]), other[-1], *vars(test).values(), one[0]])
    columns = {
        "this": "This",
        "against": "Against",
        "difference": "Difference|2",
        "t": "t|2",
        "df": "df|1",
        "p": "p|p",
        "unit": "Fish per",
    }
    note = "Welch's t-tests, with no allowance for their number."
    return table("catch_comparisons", "Comparisons", columns, rows, note)
