"""Warnings about the sample behind a composition. None of them affects the escapement."""

import datetime as dt
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence

from estimation.composition.spawner_sample import LEAST_SAMPLE, Sampled
from estimation.core.messages import Message, warning
from estimation.core.quantities import plural
from estimation.season.observations import Fish, Role, Site
from estimation.season.passage import DailyPassage

SEXES = {"M": "male", "F": "female"}
MANY_BLANKS = 0.2
NEARBY, LEAST_COVERED = dt.timedelta(days=3), 0.5
WELL_OVER = 1.2


def sample_doubts(
    samples: Sequence[Sampled], passed: Sequence[DailyPassage], sites: Mapping[str, Site]
) -> list[Message]:
    """Warn of a size class's age and sex sample that is small, incomplete or unrepresentative.

    `samples` are the class's strata, and `passed` its daily passage where that was counted.
    """
    fish = [one for sample in samples for one in sample.fish]
    doubts = [*_sexes(fish), *_ages(fish), *_part_of_the_run(fish, passed, sites)]
    doubts += [doubt for sample in samples for doubt in _more_taken_than_passed(sample)]
    return [warning(code, words, fish=0) for code, words in doubts]


def _sexes(fish: Sequence[Fish]) -> Iterator[tuple[str, str]]:
    sexes = Counter(one.sex for one in fish)
    blanks = sexes.pop("", 0)
    if 0 < sexes.total() < LEAST_SAMPLE:
        yield "few_sexes", f"The sexes of the escapement rest on only {sexes.total()} fish."
    elif len(sexes) == 1 and blanks > MANY_BLANKS * len(fish):
        (sex,) = sexes
        words = (
            f"Every sexed fish is {SEXES[sex]}, and {blanks:,} have no sex. If a blank stands for "
            "the other sex, the composition is wrong."
        )
        yield "one_sex_and_blanks", words


def _ages(fish: Sequence[Fish]) -> Iterator[tuple[str, str]]:
    sexed, aged = Counter(one.sex for one in fish), Counter(one.sex for one in fish if one.age)
    if 0 < aged.total() < LEAST_SAMPLE:
        yield "few_ages", f"The ages of the escapement rest on only {aged.total()} fish."
    for sex in sorted(SEXES.keys() & sexed.keys()) if aged and not aged[""] else ():
        of = plural(sexed[sex], SEXES[sex])
        if not aged[sex]:
            words = f"None of the {of} sampled has an age, so their ages are shown as not known."
            yield "sex_not_aged", words
        elif 2 * aged[sex] < LEAST_SAMPLE <= min(sexed[sex], aged.total()):
            yield "few_ages", f"Only {aged[sex]} of the {of} sampled have an age."


def _part_of_the_run(
    fish: Sequence[Fish], passed: Sequence[DailyPassage], sites: Mapping[str, Site]
) -> Iterator[tuple[str, str]]:
    """Ages and sexes change through a run, so a weir's sample should follow its passage."""
    total, dates = sum(day.fish for day in passed), {one.date for one in fish}
    if total > 0 and fish and all(sites[one.site].role is Role.COUNTING for one in fish):
        near = sum(d.fish for d in passed if any(abs(d.date - date) <= NEARBY for date in dates))
        if near < LEAST_COVERED * total:
            words = (
                f"Only {near / total:.0%} of the run passed within {NEARBY.days} days of a sample, "
                "so the composition may not be that of the whole run."
            )
            yield "sample_misses_run", words


def _more_taken_than_passed(sample: Sampled) -> Iterator[tuple[str, str]]:
    passed, taken = (Counter(f.sex for f in one if f.sex) for one in (sample.fish, sample.taken))
    for sex in sorted(taken) if passed else ():
        if (
            sample.share_taken * taken[sex] / taken.total()
            > WELL_OVER * passed[sex] / passed.total()
        ):
            words = (
                f"By their samples, more {SEXES[sex]}s were harvested or removed than passed. They "
                "are shown as none of the escapement, so one of the samples must be selective."
            )
            yield "more_taken_than_passed", words
