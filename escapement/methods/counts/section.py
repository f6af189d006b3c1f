"""Each counting site's passage: what was seen, and what was added to it."""

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from escapement.inseason.charts import count_chart
from escapement.methods.base import Assessed
from escapement.reports.blocks import Json, figure, table, with_se
from escapement.reports.plots import days_spanned
from escapement.reports.stored import as_stored
from estimation.season.passage import DailyPassage


def blocks(report: Assessed) -> Iterator[Json | None]:
    count = report.found.alternatives[report.found.size_class].get("count")
    every = count.inputs.counted_days if count and count.inputs else ()
    sites = {str(report.data.sites[code]): [*its] for code, its in groupby(every, lambda d: d.site)}
    yield table(
        "counting_sites",
        "Passage at each counting site",
        {
            "site": "Site",
            **with_se("passage", "Passage"),
            "counted": "Counted|0",
            "expanded": "Added for parts of days|0",
            "filled": "Filled in for missed days|0",
            "first_day": "First day",
            "last_day": "Last day",
        },
        ([name, *_sums(days), days[0].date, days[-1].date] for name, days in sites.items()),
    )
    for name, days in sites.items():
        chart = count_chart(as_stored(days), days_spanned([day.date for day in every]))
        yield figure(f"Daily passage at {name}", chart)


def _sums(days: Sequence[DailyPassage]) -> list[float]:
    added = [sum(d.fish - d.seen for d in days if d.basis == how) for how in ("expanded", "filled")]
    se = math.sqrt(sum(day.variance for day in days))
    return [sum(day.fish for day in days), se, sum(day.seen for day in days), *added]
