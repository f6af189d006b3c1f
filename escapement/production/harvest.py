"""Each brood's harvest, from its coded wire tags in a table of strata or in RMIS's files."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from escapement.exchange.rmis import CATCH_SAMPLE, RECOVERIES
from escapement.production.evidence import Evidence, number_in
from escapement.production.juveniles import JuvenileBrood
from escapement.production.models import KEY
from escapement.production.season.adults import READ
from escapement.production.strata import COUNTS, stored_strata
from estimation.core.messages import Message, note, warning
from estimation.core.quantities import Estimate, NoEstimate, plural
from estimation.core.tags import tag_key
from estimation.harvest import contributions
from estimation.harvest.contributions import Stratum, Total, contribution, sampled_stratum

# RMIS's fishery codes, by their first digit. The others are escapements and juvenile samples.
FISHERIES = {
    "1": "Troll",
    "2": "Net",
    "3": "Aboriginal",
    "4": "Sport",
    "6": "Test fishery",
    "8": "High seas",
    "9": "Other",
}
RANDOM = "1"  # a sample of a known catch
TROLL_YEAR_BEGINS = "10"
DECODED = ("decoded", "pseudotags")
UNDECODED = ("lost_cwts", "unreadable", "unresolved")
LEFT_OUT = {  # why a tag in RMIS gives no harvest, by the warning's code
    "tags_not_random": "as not from a random sample of a known catch",
    "tags_not_expanded": "with no usable catch and sample record or estimated number",
}


@dataclass(frozen=True)
class Catch:
    brood_year: int
    year: int
    fishery: str
    location: str
    period: str
    source: str
    stratum: Stratum


@dataclass(frozen=True)
class TagHarvest:
    catches: list[tuple[Catch, Estimate]]
    notes: list[Message]
    g_inverse: dict[int, float]  # by brood: G(1/θ), the squared CV that its strata share

    def totals(self, key: Callable[[Catch], Any]) -> dict[tuple[int, Any], tuple[float, Total]]:
        """The tags recovered and the harvest, by brood year and `key`."""
        groups = defaultdict(list)
        for catch, fish in self.catches:
            groups[catch.brood_year, key(catch)].append((catch.stratum.stock_tags, fish))
        found = {}
        for (brood, group), parts in groups.items():
            tags, strata = zip(*parts, strict=True)
            total = contributions.total_contribution(strata, g_inverse_theta=self.g_inverse[brood])
            found[brood, group] = sum(tags), total
        return found


def tag_harvest(evidence: Evidence, broods: Mapping[int, JuvenileBrood]) -> TagHarvest:
    """Expand each stratum's tags. The table of strata overrides RMIS by brood and return year."""
    notes: list[Message] = []
    catches = [
        Catch(
            **{name: one[name] for name in KEY},
            source="table",
            stratum=sampled_stratum(**{name: one[name] for name in COUNTS}),
        )
        for one in stored_strata(evidence.stock)
    ]
    covered = {(one.brood_year, one.year) for one in catches}
    recovered = list(_from_rmis(evidence, notes))
    catches += [one for one in recovered if (one.brood_year, one.year) not in covered]
    if twice := sum(c.stratum.stock_tags for c in recovered if (c.brood_year, c.year) in covered):
        words = (
            "Left out, as the table of strata covers their broods and return years: "
            f"{plural(twice, 'tag')} in RMIS."
        )
        notes.append(note("tags_covered_by_table", words))
    found, g_inverse = [], {}
    for one in sorted(catches, key=lambda one: (one.brood_year, one.year)):
        brood = one.brood_year
        fraction = broods[brood].fraction if brood in broods else "its tagging is not known"
        if isinstance(fraction, str):
            words = f"Brood {brood} has no tagged fraction, and so no harvest: {fraction}."
            notes.append(warning("no_tagged_fraction", words, fish=0))
        else:
            theta, g_inverse[brood] = fraction.theta.estimate, fraction.g_inverse
            fish = contribution(one.stratum, theta=theta, g_inverse_theta=fraction.g_inverse)
            found.append((one, fish))
    return TagHarvest(found, list(dict.fromkeys(notes)), g_inverse)


def _from_rmis(evidence: Evidence, notes: list[Message]) -> Iterator[Catch]:
    groups, left_out = defaultdict(list), dict.fromkeys(LEFT_OUT, 0)
    for one in evidence.rmis(RECOVERIES.name):
        brood, _ = evidence.codes.get(tag_key(one.get("tag_code", "")), (None, None))
        if brood and one.get("tag_status") == READ and one.get("fishery", "")[:1] in FISHERIES:
            if one.get("sample_type") != RANDOM:
                left_out["tags_not_random"] += 1
                continue
            sample_id = one.get("catch_sample_id") or one["recovery_id"]
            sample = one.get("reporting_agency"), one["run_year"], sample_id
            groups[brood, _return_year(one), sample].append(one)
    wanted = {sample for _, _, sample in groups}
    samples = {
        key: one
        for one in (evidence.rmis(CATCH_SAMPLE.name) if wanted else ())
        if (key := tuple(one.get(name) for name in CATCH_SAMPLE.key)) in wanted
    }
    for (brood, year, sample), tags in groups.items():
        if (stratum := _stratum(tags, samples.get(sample))) is None or not 0 < year - brood <= 10:
            left_out["tags_not_expanded"] += len(tags)
            continue
        first = tags[0]
        fishery = f"{FISHERIES[first['fishery'][0]]} ({first['fishery']})"
        place = first.get("recovery_location_name") or first.get("recovery_location_code", "")
        yield Catch(brood, year, fishery, place, first.get("period", ""), "RMIS", stratum)
    for code, number in left_out.items():
        if number:
            words = f"Left out, {LEFT_OUT[code]}: {plural(number, 'tag')} in RMIS."
            notes.append(warning(code, words, fish=0))


def _return_year(recovery: dict[str, str]) -> int:
    date = recovery.get("recovery_date", "").replace("-", "")
    if recovery["fishery"][0] == "1" and len(date) >= 6 and date.isdecimal():
        return int(date[:4]) + (date[4:6] >= TROLL_YEAR_BEGINS)
    return int(number_in(recovery, "run_year"))


def _stratum(tags: list[dict[str, str]], sample: dict[str, str] | None) -> Stratum | None:
    """From its catch and sample record, or else from the agency's own expansion of each tag."""
    if sample:

        def heads(*kinds: str) -> float:
            return sum(number_in(sample, f"number_recovered_{kind}") for kind in kinds)

        received = heads(*DECODED, *UNDECODED, "no_cwts")
        try:
            return sampled_stratum(
                harvest=number_in(sample, "number_caught"),
                sampled=number_in(sample, "number_sampled"),
                clipped=received + heads("not_processed"),
                heads_received=received,
                tags_detected=heads(*DECODED, *UNDECODED),
                tags_decoded=heads(*DECODED),
                stock_tags=len(tags),
            )
        except NoEstimate:
            pass
    expanded = [number_in(one, "number_cwt_estimated") for one in tags]
    return Stratum(len(tags), len(tags) / sum(expanded)) if all(expanded) else None
