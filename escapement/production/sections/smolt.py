"""Smolt and parr by brood, the tagged fraction, and the wand's errors."""

from collections.abc import Iterator, Sequence

from escapement.production.juveniles import JuvenileBrood
from escapement.production.life_cycle import LifeCycle
from escapement.reports.blocks import Json, figure, section, sentence, spread, table
from escapement.reports.plots import estimates_by_year
from estimation.smolt import Juveniles
from estimation.tagged_fraction import TaggedFraction

METHODS = {
    "chapman": "Chapman",
    "chapman_with_parr": "With parr",
    "wand": "Wand model",
    "as published": "As published",
}


def smolt_section(life: LifeCycle) -> Json:
    broods = list(life.juveniles.values())
    return section("smolt", "Smolt and parr", _blocks(life, broods) if broods else ())


def _blocks(life: LifeCycle, broods: Sequence[JuvenileBrood]) -> Iterator[Json | None]:
    found = {one.year: one.abundance for one in broods if isinstance(one.abundance, Juveniles)}
    returning = {one.year for one in broods if one.year > life.last_whole_brood}
    survivals = {y: one.overwinter_survival for y, one in found.items() if one.overwinter_survival}
    yield figure(
        "Smolt by brood year",
        estimates_by_year("Smolt", {y: one.smolt for y, one in found.items()}, returning),
    )
    yield figure(
        "Overwinter survival of parr", estimates_by_year("Survival", survivals, returning, ".0%")
    )

    def remark(brood: JuvenileBrood) -> str:
        own = brood.abundance
        words = ["Incomplete."] * (brood.year in returning)
        words += [sentence(own)] if isinstance(own, str) else own.warnings
        words += [
            f"The clipped fraction differs among {kind}."
            for kind, test in brood.tests.items()
            if test.differs()
        ]
        return " ".join(words)

    def cells(one: Juveniles | None) -> list[object]:
        if one is None:
            return [None] * 7
        return [
            *spread(one.smolt)[:2],
            *spread(one.parr)[:2],
            *spread(one.overwinter_survival)[:2],
            METHODS[one.smolt.method],
        ]

    yield table(
        "smolt",
        "Abundance by brood",
        {
            "brood": "Brood|year",
            "smolt": "Smolt|0",
            "smolt_se": "SE|0",
            "parr": "Parr|0",
            "parr_se": "SE|0",
            "overwinter_survival": "Overwinter survival|3",
            "overwinter_survival_se": "SE|3",
            "method": "Method",
            "remark": "Remark",
        },
        ([one.year, *cells(found.get(one.year)), remark(one)] for one in reversed(broods)),
        "An incomplete brood has ages still to return, and its figures move as they do.",
    )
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
