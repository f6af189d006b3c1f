"""A season's age, sex and length composition, from the samples that describe its spawners."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from estimation.composition import Cell, Part, composition
from estimation.final import Postseason
from estimation.messages import Message, note, warning
from estimation.observations import Fish
from estimation.quantities import Estimate, listed, plural, total_of
from estimation.ratio import total_by_ratio
from estimation.sample_shares import SampleShares
from estimation.spawner_sample import LEAST_SAMPLE, Sampled, samples_of_spawners

LEAST_SEXED = 10  # where most sampled fish have no sex
SEXES = {"M": "male", "F": "female"}


@dataclass(frozen=True)
class Makeup:
    cells: list[Cell]
    total: Estimate | None  # of every size class that has an estimate
    notes: tuple[Message, ...]


def makeup(season: Postseason) -> Makeup:
    """Sex is from every sexed fish, and age from the aged fish of each sex."""
    notes = list(season.sample.notes)
    sampled: list[Sampled] = []
    for name, final in season.finals.items():
        if final.escapement and final.escapement.estimate > 0:
            sampled += samples_of_spawners(season, name, final.escapement, notes)
        elif not final.escapement:
            words = f"Size class {name} has no estimate, and is left out."
            notes.append(note("class_without_estimate", words))
    if not sampled:
        words = "There is no composition without an escapement."
        return Makeup([], None, (note("no_composition", words),))

    every = [fish for one in sampled for fish in one.fish]
    aged, sexed = any(fish.age for fish in every), sum(bool(fish.sex) for fish in every)
    by_sex = sexed >= LEAST_SEXED or 2 * sexed > len(every)
    if not aged:
        words = "No sampled fish has an age" + (
            ", so it is by sex alone." if by_sex else " or a sex."
        )
        notes.append(note("no_ages", words))
    elif not by_sex:
        notes.append(note("no_sexes", "Most aged fish have no sex, so it is by age alone."))
    parts = [_part(season, one, by_sex=by_sex) for one in sampled]
    if (aged or by_sex) and (bare := {part.size_class: 0 for part in parts if not part.sample}):
        words = f"No usable sample of {listed(list(bare))} fish: they are shown as not known."
        notes.append(note("class_not_sampled", words))
    if (aged or by_sex) and any(part.ratio_to for part in parts):
        words = (
            "Size classes that come by ratio are not independent, so errors over classes are "
            "simulated."
        )
        notes.append(note("errors_simulated", words))
    notes += _thin([f for one in sampled if one.size_class == season.size_class for f in one.fish])
    seed = season.evidence[season.size_class].season.settings.seed
    return Makeup(composition(parts, seed=seed), _total(season), tuple(notes))


def _thin(fish: Sequence[Fish]) -> Iterator[Message]:
    """Warnings on the managed class's sample."""
    aged = [one for one in fish if one.age]
    sexes = [one.sex for one in fish if one.sex]
    if 0 < len(sexes) < LEAST_SAMPLE:
        words = f"The sexes of the escapement rest on only {len(sexes)} fish."
        yield warning("few_sexes", words, fish=0)
    if 0 < len(aged) < LEAST_SAMPLE:
        words = f"The ages of the escapement rest on only {len(aged)} fish."
        yield warning("few_ages", words, fish=0)
    for sex in sorted(set(sexes) - {one.sex for one in aged}) if aged else ():
        if all(one.sex for one in aged):
            words = (
                f"None of the {plural(sexes.count(sex), SEXES[sex])} sampled has an age, so "
                "their ages are shown as not known."
            )
            yield warning("sex_not_aged", words, fish=0)


def _part(season: Postseason, sampled: Sampled, *, by_sex: bool) -> Part:
    found = SampleShares(sampled.fish, season.sample, by_sex=by_sex)
    if sampled.taken:
        found.take_off(
            SampleShares(sampled.taken, season.sample, by_sex=by_sex), sampled.share_taken
        )
    name = sampled.size_class
    by_ratio = season.finals[name].estimator == "ratio"
    written = ((fish.sex * by_sex, fish.age) for fish in sampled.fish)
    return Part(
        size_class=name,
        abundance=sampled.abundance,
        sample={
            (sex, age): found.size * of_sex * of_age
            for sex, of_sex in found.sexes.items()
            for age, of_age in found.ages.get(sex, {"": 1.0}).items()
        },
        aged=found.aged,
        records=Counter(group for group in written if any(group)),
        ratio_to=season.ratio_to[name] if by_ratio else None,
        examined=season.sample.by_class[name],
    )


def _total(season: Postseason) -> Estimate:
    known = {name: one.escapement for name, one in season.finals.items() if one.escapement}
    derived = [name for name in known if season.finals[name].estimator == "ratio"]
    if derived:
        base, sizes = season.ratio_to[derived[0]], season.sample.by_class
        together = sum(sizes[name] for name in (base, *derived))
        known[base] = total_by_ratio(known[base], of_known=sizes[base], sampled=together)
    return total_of([one for name, one in known.items() if name not in derived], "sum")
