"""Juvenile catch per effort, by gear, place and day."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations
from operator import itemgetter
from typing import Any

from escapement.production.season.effort import HOUR, catch_rate, with_effort
from escapement.production.sections.daily_plot import daily_plot
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Cells, Json, figure, section, table_from
from escapement.reports.plots import days_spanned
from estimation.core.quantities import NoEstimate
from estimation.production.tagging import compare_rates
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


def _blocks(catches: Sequence[Row]) -> Iterator[Json | None]:
    def groups(*within: str) -> Groups:
        found = grouped(catches, itemgetter("unit", "gear", *within))
        return dict(sorted(found.items(), key=lambda one: (one[0][1], one[0])))

    gears, places, days = groups(), groups("place"), groups("date")
    span = days_spanned([row["date"] for row in catches])
    for unit, gear in list(gears)[:MOST_COMPARED]:
        daily = {key[2]: catch_rate(days[key]).mean for key in days if key[:2] == (unit, gear)}
        yield figure(f"Fish per {unit}: {gear}", daily_plot("Catch per effort", daily, span))
    yield _table("gear", gears)
    yield _table("place", places)
    yield _comparisons(gears, places)
    yield _table("day", days)


def _table(kind: str, groups: Groups) -> Json | None:
    def cells(key: tuple[Any, ...], rows: Sequence[Row]) -> Cells:
        one, unit = catch_rate(rows), key[0]
        return {
            "gear": ("Gear", key[1]),
            kind: (kind.title(), key[-1]),  # in the table by gear, this is the same column
            "caught": ("Caught|0", one.caught),
            "checks_or_sets": ("Checks or sets|0", float(sum(row["checks"] for row in rows))),
            "hours": ("Hours|1", one.effort if unit == HOUR else None),
            "catch_per_effort": ("Catch per effort|2", one.mean),
            "catch_per_effort_se": ("SE|2", one.rate and one.rate.se),
            "unit": ("Fish per", unit),
        }

    return table_from(f"catch_by_{kind}", f"By {kind}", [cells(*one) for one in groups.items()])


def _comparisons(*kinds: Groups) -> Json | None:
    """Gears are compared within a unit of effort, and places within a gear as well."""
    rows = []
    for groups in kinds:
        rates, alike = {group: catch_rate(its) for group, its in groups.items()}, defaultdict(list)
        for group in sorted(rates, key=lambda group: -rates[group].effort):
            alike[group[:-1]].append(group)
        for same in alike.values():
            for one, other in combinations(same[:MOST_COMPARED], 2):
                with suppress(NoEstimate):
                    test = compare_rates(rates[one], rates[other])
                    row = {
                        "this": ("This", ": ".join(one[1:])),
                        "against": ("Against", other[-1]),
                        "difference": ("Difference|2", test.difference),
                        "t": ("t|2", test.t),
                        "df": ("df|1", test.df),
                        "p": ("p|p", test.p),
                        "unit": ("Fish per", one[0]),
                    }
                    rows.append(row)
    note = "Welch's t-tests, with no correction for multiple comparisons."
    return table_from("catch_comparisons", "Comparisons", rows, note)
