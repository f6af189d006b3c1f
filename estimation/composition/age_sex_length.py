"""A season's age, sex and length composition, from the samples that describe its spawners."""

from collections import Counter
from dataclasses import dataclass

from estimation.assessment.final import Postseason
from estimation.assessment.ratio import total_by_ratio
from estimation.composition.sample_doubts import sample_doubts
from estimation.composition.sample_shares import SampleShares
from estimation.composition.shares import Cell, Part, composition
from estimation.composition.spawner_sample import Sampled, samples_of_spawners
from estimation.core.messages import Message, note
from estimation.core.quantities import Estimate, listed, total_of

LEAST_SEXED = 10  # where most sampled fish have no sex


@dataclass(frozen=True)
class AgeSexLength:
    """The escapement's age, sex and length composition, with notes on its samples."""

    cells: list[Cell]
    total: Estimate | None  # of every size class that has an estimate
    notes: tuple[Message, ...]


def age_sex_length(season: Postseason) -> AgeSexLength:
    """Estimate the age, sex and length composition of the escapement, by size class and in all.

    Sex proportions are from every sexed fish, and age proportions from the aged fish of each sex.
    Numbers are those proportions × each class's escapement (Weller and Evans 2012, equations
    20–23). Assumes that the fish chosen by `samples_of_spawners` represent their class, that aged
    fish are a random subsample of their sex, and that ages and sexes are read without error.
    """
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
        return AgeSexLength([], None, (note("no_composition", words),))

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
    managed = [one for one in sampled if one.size_class == season.size_class]
    passed = season.finals[season.size_class].inputs.counted_days
    notes += sample_doubts(managed, passed, season.evidence[season.size_class].season.sites)
    seed = season.evidence[season.size_class].season.settings.seed
    return AgeSexLength(composition(parts, seed=seed), _total(season), tuple(notes))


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
