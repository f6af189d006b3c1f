"""Smolt and parr by brood, the tagged fraction, and the wand's errors."""

from collections import Counter
from collections.abc import Iterator, Sequence

from escapement.production.juveniles import JuvenileBrood
from escapement.production.life_cycle import LifeCycle
from escapement.production.season import adults
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Json, figure, section, sentence, spread, table
from escapement.reports.plots import estimates_by_year
from estimation.core.messages import Message, message_json, note, warning
from estimation.core.quantities import listed, plural
from estimation.production.smolt import Juveniles
from estimation.production.tagged_fraction import TaggedFraction

METHODS = {
    "chapman": "Chapman",
    "chapman_with_parr": "With parr",
    "wand": "Wand model",
    "as published": "As published",
}
DOUBTS = {
    adults.UNSETTLED: (
        "Adults with a doubtful clip and no decoded tag count as neither examined nor clipped: {}. "
        "If they were clipped, smolt are overestimated."
    ),
    adults.TAGGED_UNSEEN: (
        "Adults with a decoded tag but no record of their adipose fin count as neither examined "
        "nor clipped: {}. If the other adults' fins were recorded, smolt are overestimated."
    ),
    adults.TAGGED_UNCLIPPED: (
        "Adults with a decoded tag are recorded as not clipped, and count as such: {}. If they "
        "were clipped, smolt are overestimated."
    ),
    adults.UNAGED: (
        "Adults that were examined for a clip are left out where neither a scale nor a length "
        "gives their age: {}."
    ),
}
AGES_AT_RETURN = range(2, 9)


def smolt_section(life: LifeCycle) -> Json:
    broods = list(life.juveniles.values())
    return section("smolt", "Smolt and parr", _blocks(life, broods) if broods else ())


def _doubts(life: LifeCycle) -> Iterator[Message]:
    """Of the adults that are, or could be, of a tagged brood."""
    found: dict[str, Counter[int]] = {code: Counter() for code in DOUBTS}
    for year, season in life.evidence.seasons.items():
        for code, age, fish in season.get("doubts", ()):
            if any(year - n in life.juveniles for n in ([age] if age else AGES_AT_RETURN)):
                found[code][year] += fish
    for code, years in found.items():
        if years:
            words = DOUBTS[code].format(
                listed([f"{plural(n, 'adult')} in {y}" for y, n in years.items()])
            )
            yield note(code, words) if code == adults.UNAGED else warning(code, words, fish=0)


def _remarks(brood: JuvenileBrood, returning: bool) -> Iterator[Message]:
    if returning:
        yield note("brood_incomplete", "Incomplete.")
    if isinstance(brood.abundance, str):
        yield note("no_smolt_estimate", sentence(brood.abundance))
    else:
        yield from brood.abundance.warnings
    if brood.wand_or_lack and not brood.wand:
        yield warning(
            "wand_unused", f"The wand's readings are not used: {brood.wand_or_lack}.", fish=0
        )
    if isinstance(brood.fraction, TaggedFraction):
        yield from brood.fraction.warnings
    for kind, test in brood.tests.items():
        if test.differs():
            words = f"The clipped fraction differs among {kind}."
            yield warning("clipped_fraction_differs", words, fish=0)


def _blocks(life: LifeCycle, broods: Sequence[JuvenileBrood]) -> Iterator[Json | None]:
    found = {one.year: one.abundance for one in broods if isinstance(one.abundance, Juveniles)}
    returning = {one.year for one in broods if one.year > life.last_whole_brood}
    survivals = {y: one.overwinter_survival for y, one in found.items() if one.overwinter_survival}
    yield from paragraphs(_doubts(life))
    yield figure(
        "Smolt by brood year",
        estimates_by_year("Smolt", {y: one.smolt for y, one in found.items()}, returning),
    )
    yield figure(
        "Overwinter survival of parr", estimates_by_year("Survival", survivals, returning, ".0%")
    )
    remarks = {one.year: list(_remarks(one, one.year in returning)) for one in broods}

    def cells(one: Juveniles | None) -> list[object]:
        if one is None:
            return [None] * 8
        return [
            *spread(one.smolt)[:2],
            *spread(one.parr)[:2],
            one.parr_se_if_independent,
            *spread(one.overwinter_survival)[:2],
            METHODS[one.smolt.method],
        ]

    abundance = table(
        "smolt",
        "Abundance by brood",
        {
            "brood": "Brood|year",
            "smolt": "Smolt|0",
            "smolt_se": "SE|0",
            "parr": "Parr|0",
            "parr_se": "SE|0",
            "parr_se_if_independent": "SE if independent|0",
            "overwinter_survival": "Overwinter survival|3",
            "overwinter_survival_se": "SE|3",
            "method": "Method",
            "remark": "Remark",
        },
        (
            [one.year, *cells(found.get(one.year)), " ".join(remarks[one.year])]
            for one in reversed(broods)
        ),
        "An incomplete brood has ages still to return, and its figures move as they do."
        + " Parr are smolt ÷ overwinter survival, and smolt are worked out from that survival. The "
        "first SE of parr allows for that. The second, as in the agency's reports, does not."
        * any(one.parr_se_if_independent for one in found.values()),
    )
    coded = [m.reworded(f"Brood {year}: {m}") for year, its in remarks.items() for m in its]
    yield abundance and abundance | {"messages": list(map(message_json, coded))}
    names = (
        "parr_clipped smolt_clipped parr_tags_recovered smolt_tags_recovered adults_examined "
        "adults_clipped ages_assumed"
    ).split()
    yield table(
        "smolt_inputs",
        "What they rest on",
        {
            "brood": "Brood|year",
            "parr_clipped": "Parr clipped|0",
            "smolt_clipped": "Smolt clipped|0",
            "fall_tags_found": "Fall tags found|0",
            "spring_tags_found": "Spring tags found|0",
            "adults_examined": "Adults examined|0",
            "clipped": "Clipped|0",
            "ages_assumed": "Ages assumed|0",
            "from": "From",
        },
        (
            [one.year, *(one.counts[name] for name in names), ", ".join(sorted(one.sources))]
            for one in reversed(broods)
        ),
        "An assumed age has one freshwater year, or an ocean age from its length.",
    )
    yield table(
        "tagged_fractions",
        "The tagged fraction, θ",
        {
            "brood": "Brood|year",
            "heads": "Heads|0",
            "valid_tags": "Valid tags|0",
            "theta": "Theta|4",
            "theta_se": "SE|4",
            "g_of_its_inverse": "G of its inverse|4",
        },
        (
            [
                one.year,
                one.counts["heads_taken"],
                one.counts["valid_tags"],
                *spread(one.fraction.theta)[:2],
                one.fraction.g_inverse,
            ]
            for one in reversed(broods)
            if isinstance(one.fraction, TaggedFraction)
        ),
    )
    yield table(
        "clipped_fraction_tests",
        "Whether the clipped fraction differs, before samples are pooled",
        {
            "brood": "Brood|year",
            "among": "Among",
            "chi2": "χ²|2",
            "df": "df|0",
            "p": "p|p",
            "remark": "Remark",
        },
        (
            [one.year, kind, test.chi2, test.df, test.p, "Too few to tell" * test.sparse]
            for one in reversed(broods)
            for kind, test in one.tests.items()
            if test.df
        ),
    )
    yield table(
        "wand_errors",
        "The wand's errors, by size of fish",
        {
            "brood": "Brood|year",
            "size": "Size",
            "scanned": "Scanned|0",
            "false_positive": "False positive|%",
            "false_positive_se": "SE|%",
            "false_negative": "False negative|%",
            "false_negative_se": "SE|%",
            "sizes_differ_p": "Sizes differ: p|p",
        },
        (
            [
                one.year,
                size,
                one.readings[size]["absent"] + one.readings[size]["present"],
                *spread(rate)[:2],
                *spread(one.wand.false_negative[size])[:2],
                one.wand.errors_by_size.p,
            ]
            for one in reversed(broods)
            if one.wand
            for size, rate in one.wand.false_positive.items()
        ),
        "They are learned from the heads of every double-tagged brood.",
    )
