"""What one season gives to its stock's life cycle. It is stored with the season's result."""

from collections import Counter

from escapement.exchange.recoveries import status_of
from escapement.reports.blocks import Json
from estimation.assessment.final import Postseason
from estimation.composition.partial_ages import AgeKey
from estimation.core.ages import read_age
from estimation.core.sizes import SizeClasses
from estimation.core.tags import tag_key
from estimation.season.ledger import MARINE, Ledger
from fieldforms.accounting.accounts import Accounts
from fieldforms.accounting.juveniles import Row
from fieldforms.accounting.rows import mef_of
from fieldforms.core.columns import NO, YES
from fieldforms.forms.catalogue import FISH_FORMS
from fieldforms.forms.fish.base import DOUBTFUL

LARGE_MM = 660  # the wand's errors are told apart above and below this
READ = "1"  # RMIS's status of a tag that was decoded
# Why an adult's record gives a brood's clipped fraction less than it might.
UNSETTLED, TAGGED_UNSEEN, TAGGED_UNCLIPPED, UNAGED = (
    "clip_doubtful",
    "tag_without_clip_check",
    "tag_without_clip",
    "adults_without_age",
)


def read_adults(rows: Accounts, ledger: Ledger) -> Json:
    """The adults looked at for a clip in the river, each once; and every head, from anywhere.

    A doubtful clip is a clip if its head held a tag. `doubts` counts the adults that are left out
    or are at odds with their tag, by the reason and their total age.
    """
    sites, sizes = ledger.season.sites, rows.sizes
    fish = [row for form in FISH_FORMS for row in rows.of(form.name)]
    ages = {key: read_age(*key) for key in {(row["age"], row["age_notation"]) for row in fish}}
    key = AgeKey(
        (age.ocean, length)
        for row in fish
        if (age := ages[row["age"], row["age_notation"]]) and (length := mef_of(row, sizes))
    )
    lab = {tag_key(row["head_number"]): row for row in rows.of("cwt") if row["head_number"]}
    unclipped: Counter[tuple[str, int, int, bool]] = Counter()
    doubts: Counter[tuple[str, int | None]] = Counter()
    heads = []
    for row in fish:
        clip, head = row["adipose_clipped"], None
        if clip == YES or row["head_number"] or row["tag_code"]:
            head = _head(row, lab.pop(tag_key(row["head_number"]), row), sizes, ledger)
            heads.append(head)
        if sites[row["site"]].role in MARINE or _seen_before(row):
            continue
        tagged = head is not None and head["status"] == READ
        clip = YES if clip == DOUBTFUL and tagged else clip
        read = ages[row["age"], row["age_notation"]]
        age = read or key.age(row["age"], mef_of(row, sizes))
        if age and head and clip == YES:
            head |= {"age": age.total, "assumed": not read}
        elif age and clip == NO:
            unclipped[row["site"], row["date"].month, age.total, not read] += 1
        if doubt := _doubt(clip, tagged=tagged, aged=age is not None):
            doubts[doubt, age.total if age else None] += 1
    heads += [_head(row, row, sizes, ledger) for row in lab.values()]
    return {
        "unclipped": [[*group, number] for group, number in unclipped.items()],
        "heads": heads,
        "doubts": [[*group, number] for group, number in doubts.items()],
    }


def _doubt(clip: str, *, tagged: bool, aged: bool) -> str:
    if clip == DOUBTFUL:
        return UNSETTLED
    if clip not in (YES, NO):
        return TAGGED_UNSEEN if tagged else ""
    if not aged:
        return UNAGED
    return TAGGED_UNCLIPPED if tagged and clip == NO else ""


def _seen_before(row: Row) -> bool:
    marks = (row["punch_found"], row["axillary_clip_found"])
    return (
        bool(row["tag_found"])
        or YES in marks
        or row.get("lower_punch") in ("single", "double", "slashes")
    )


def _head(row: Row, twin: Row, sizes: SizeClasses, ledger: Ledger) -> Json:
    """`twin` is the same head on the coded wire tag form."""
    result = row if row["tag_code"] or row["tag_status"] else twin
    wand = row["second_tag"] if row["second_tag"] in (YES, NO) else twin["second_tag"]
    length = mef_of(row, sizes)
    return {
        "site": row["site"],
        "month": row["date"].month,
        "marine": ledger.season.sites[row["site"]].role in MARINE,
        "head": tag_key(row["head_number"]),
        "code": tag_key(result["tag_code"]),
        "status": status_of(result["tag_code"], result["tag_status"]),
        "wand": {YES: True, NO: False}.get(wand),
        "size": "smaller" if length and length < LARGE_MM else "large",
    }


def index_counts(ledger: Ledger, found: Postseason) -> dict[str, float]:
    """Past years' peak counts, over the streams of the season's first expansion factor."""
    streams = found.expansions[0].streams if found.expansions else ()
    counts = {str(year): past.index(streams) for year, past in ledger.season.history.items()}
    return {year: count for year, count in counts.items() if count}
