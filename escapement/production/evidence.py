"""All that is stored about a stock's broods, gathered from its seasons, its history and RMIS."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from functools import cached_property

from escapement.exchange.rmis import RELEASES
from escapement.inseason.selectors import seasons_to_compute
from escapement.postseason.models import Analysis
from escapement.postseason.services import ADOPTED
from escapement.reports.blocks import Json, flat, tables_of
from estimation.core.tags import tag_key
from fieldforms.core.values import read_number
from fieldforms.models import Stock
from fieldforms.seasons.services.history import history_of
from fieldforms.sheets.validation import Values

YEAR = "result__season__year"


def source_of(figure: Values) -> str:
    return "adopted" if figure["source"].startswith(ADOPTED) else "imported"


class Evidence:
    def __init__(self, stock: Stock) -> None:
        self.stock = stock
        self._analyses = Analysis.objects.filter(result__season__stock=stock)
        lives = self._analyses.order_by(YEAR).values_list(YEAR, "life")
        self.seasons: dict[int, Json] = {year: life for year, life in lives if life}
        self.unfinished = {y for y, life in self.seasons.items() if not life.get("finished", True)}
        stored = history_of(stock)
        # What was adopted part way through a season is no whole return year.
        self.adopted_early = self.unfinished & {
            one["year"] for one in stored if source_of(one) == "adopted"
        }
        self.figures = [
            one
            for one in stored
            if one["year"] not in self.adopted_early or source_of(one) != "adopted"
        ]
        self.stale = seasons_to_compute().filter(stock=stock).exists()

    def whole(self, quantity: str) -> dict[int, Values]:
        """The figures that are not of a stream or an age, by year."""
        return {
            one["year"]: one
            for one in self.figures
            if one["quantity"] == quantity and not one["part"]
        }

    def totals(self, quantity: str) -> dict[int, list[tuple[float, float]]]:
        """Each year's whole figure with its standard error, where it has one."""
        whole = self.whole(quantity).items()
        return {year: [(one["value"], one["se"])] for year, one in whole if one["se"] is not None}

    def size_class_totals(
        self, years: Collection[int]
    ) -> Iterator[tuple[int, tuple[float, float]]]:
        """These seasons' own escapements, of each size class and of all, with standard errors."""
        analyses = self._analyses.filter(result__season__year__in=years)
        for year, sections in analyses.values_list(YEAR, "document__sections").iterator():
            for keys, rows in (flat(b) for b in tables_of(sections) if b["name"] == "size_classes"):
                for row in (dict(zip(keys, cells, strict=True)) for cells in rows):
                    if row["escapement"] and row["escapement_se"] is not None:
                        yield year, (row["escapement"], row["escapement_se"])

    def rmis(self, kind: str) -> Iterator[dict[str, str]]:
        return self.stock.rmis_records.filter(kind=kind).values_list("fields", flat=True).iterator()

    @cached_property
    def releases(self) -> list[Json]:
        """From the tagging logs; and from RMIS, our own whose codes the logs lack."""
        found = [
            one | {"source": "logs"} for life in self.seasons.values() for one in life["releases"]
        ]
        logged = {one["code"] for one in found}
        ours = self.stock.rmis_records.filter(kind=RELEASES.name, ours=True)
        for code, fields in ours.values_list("tag_code", "fields"):
            if tag_key(code) not in logged and fields.get("brood_year", "").isdecimal():
                valid, shed = (
                    number_in(fields, f"{kind}cwt_1st_mark_count") for kind in ("", "non_")
                )
                found.append(
                    {
                        "code": tag_key(code),
                        "brood_year": int(fields["brood_year"]),
                        "stage": "smolt" if fields.get("release_stage", "S") == "S" else "parr",
                        "double_tagged": False,
                        "clipped": valid
                        + shed * fields.get("non_cwt_1st_mark", "").startswith("5"),
                        "valid": valid,
                        "source": "RMIS",
                    }
                )
        return found

    @cached_property
    def codes(self) -> dict[str, tuple[int | None, str | None]]:
        """Our tag codes, with their brood and stage, or None where a code was used for two."""
        uses = defaultdict(list)
        for one in self.releases:
            uses[one["code"]].append((one["brood_year"], one["stage"]))
        found = {}
        for code, its in uses.items():
            broods, stages = map(set, zip(*its, strict=True))
            found[code] = (
                broods.pop() if len(broods) == 1 else None,
                stages.pop() if len(stages) == 1 else None,
            )
        found.pop("", None)
        return found


def number_in(fields: dict[str, str], name: str) -> float:
    """An RMIS count, of which an empty one is none."""
    return max(0.0, read_number(fields.get(name, "")) or 0.0)
