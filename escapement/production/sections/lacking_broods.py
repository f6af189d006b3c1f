"""Which broods a spawner-recruit analysis cannot use, and what each one lacks."""

from collections.abc import Iterator

from escapement.production.goal import GoalAnalysis
from escapement.production.year_spans import year_spans
from estimation.core.messages import Message, note

RECRUITS_FROM = (
    "Recruits come from spawners and catch by age, once 95% of a brood's usual ages have returned. "
    "Adopt seasons that have ages, or import a brood table or published recruits on the History "
    "page."
)


def _known(analysis: GoalAnalysis) -> tuple[set[int], set[int]]:
    """The brood years that have their spawners, and those that have their recruits."""
    life = analysis.life
    return set(life.parents), set(life.recruits(analysis.values["least_ocean_age"]))


def broods_left_out(analysis: GoalAnalysis) -> Iterator[Message]:
    parents, recruits = _known(analysis)
    for years, lack in (
        (recruits - parents, "no escapement for their parents"),
        (parents - recruits, "no complete recruits"),
    ):
        if asked := list(filter(analysis.takes, years)):
            yield note("broods_left_out", f"Broods with {lack} are left out: {year_spans(asked)}.")


def what_is_lacking(analysis: GoalAnalysis) -> str:
    """For an analysis that has too few broods: what the stock has, and how to add the rest."""
    parents, recruits = _known(analysis)
    both = parents & recruits
    words = [
        "A brood needs both its parents' escapement and its recruits. The stock has an escapement "
        f"for {year_spans(parents) if parents else 'no year'}, and recruits for "
        f"{year_spans(recruits) if recruits else 'no brood'}."
    ]
    if not parents or recruits - parents:
        words.append("An escapement comes from adopting a season, or from the History page.")
    if not recruits or parents - recruits:
        words.append(RECRUITS_FROM)
    if outside := [year for year in both if not analysis.takes(year)]:
        words.append(f"The broods that were asked for leave out {year_spans(outside)}.")
    figure = {"females": "females", "survival": "smolt"}.get(analysis.values["variant"])
    if figure and (without := [one.year for one in analysis.broods if not getattr(one, figure)]):
        words.append(
            f"This regression also needs {figure}, which are not known for {year_spans(without)}."
        )
    return " ".join(words)
