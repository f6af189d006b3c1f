"""A sample's marked fraction, compared with the other samples'."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import median

import scipy

from estimation.mark_recapture.events import Handled
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.accounts import TRACED
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.checks.base import RECOVERY, DraftFinding, Evidence, finding_on

LEAST_RECAPTURES = 10  # in the other samples
TIMES, UNLIKELY = 4, 1e-4
NEARBY = dt.timedelta(days=7)


@dataclass
class Sample:
    examined: float = 0.0
    recaptured: float = 0.0


def check_marked_fractions(evidence: Evidence) -> Iterator[DraftFinding]:
    """Compares a fishery's day with its nearby days, and spawning grounds with one another."""
    sites = evidence.accounts.sites
    days: dict[tuple[str, dt.date], Sample] = defaultdict(Sample)
    streams: dict[str, Sample] = defaultdict(Sample)
    for site, seen in Handled.of(evidence.ledger).examined.items():
        for one in seen if sites[site].role in RECOVERY else ():
            on_grounds = sites[site].role is Role.SPAWNING_GROUNDS
            for sample in [days[site, one.date], *([streams[site]] if on_grounds else [])]:
                sample.examined += one.number
                sample.recaptured += one.number * bool(one.marked_at)
    rows = evidence.managed("tally", *TRACED)
    rows_on, odd = grouped(rows, site_day), set()
    for (site, date), sample in days.items():
        others = [
            other
            for (its, day), other in days.items()
            if other is not sample
            and (its in streams if site in streams else its == site and abs(day - date) <= NEARBY)
        ]
        if len(others) > 1 and (expected := _expected(sample, others)) is not None:
            odd.add(site)
            own = rows_on[site, date]
            yield _finding(own, evidence.where(own[0]), sample, expected)
    for site, sample in streams.items():
        others = [other for its, other in streams.items() if its != site and its not in odd]
        if site not in odd and (expected := _expected(sample, others)) is not None:
            own = [row for row in rows if row["site"] == site]
            yield _finding(own, f"at {evidence.site_names[site]}", sample, expected)


def _expected(sample: Sample, others: Sequence[Sample]) -> float | None:
    """The recaptures that the others' fraction gives, if the sample's own are far from that.

    Samples with only marked fish in them are no measure of an ordinary one.
    """
    if sample.recaptured < sample.examined / 2:
        others = [other for other in others if other.recaptured < other.examined]
    examined, marks = sum(o.examined for o in others), sum(o.recaptured for o in others)
    if marks < LEAST_RECAPTURES:
        return None
    own, expected = round(sample.recaptured), sample.examined * marks / examined
    # One sample that is far out makes the rest look so too, unless they are held to the median.
    usual = sample.examined * median(other.recaptured / other.examined for other in others)
    if expected / TIMES <= own <= expected * TIMES or usual / 2 <= own <= usual * 2:
        return None
    every, share = own + round(marks), sample.examined / (sample.examined + examined)
    chance = (
        scipy.special.bdtr(own, every, share)
        if own < expected
        else scipy.special.bdtr(every - own, every, 1 - share)
    )
    return expected if chance < UNLIKELY else None


def _finding(rows: list[Row], where: str, sample: Sample, expected: float) -> DraftFinding:
    return finding_on(
        rows,
        "unlikely_marked_fraction",
        f"{sample.recaptured:,.0f} of the {sample.examined:,.0f} fish examined {where} bore marks, "
        f"where the other samples' marked fraction gives about {expected:,.0f}. A number may be "
        "mistyped, or marks may not have been looked for.",
        "The sample counts as it stands.",
        about=[round(sample.recaptured), round(sample.examined)],
        fields=["examined", "recaptured", "tag_found"],
        stake=Stake(recaptured=sample.recaptured - expected),
    )
