"""Gives the ages of each return year the errors that they share."""

from collections import defaultdict
from collections.abc import Container, Sequence
from dataclasses import replace

from escapement.production.year_spans import year_spans
from estimation.core.messages import Message, note
from estimation.production.age_covariance import Figure, age_covariance
from estimation.production.broods import Return

Totals = dict[int, list[Figure]]  # by year, estimates that may be of the same fish as its ages


def with_shared_errors(
    returns: Sequence[Return],
    spawners: Totals,
    landed: Totals,
    catch_by_shares: Container[int] = (),
) -> tuple[list[Return], list[Message]]:
    """The catch of a year in `catch_by_shares` is one total, shared out by a sample's ages.

    Another year's catch may be from each brood's own tags, so its ages are taken as independent
    unless their total is known.
    """
    years = defaultdict(list)
    for one in returns:
        years[one.year].append(one)
    found, inferred = {}, []
    for year, ages in sorted(years.items()):
        fish = age_covariance(
            [(r.spawners or 0, r.spawners_se) for r in ages], spawners.get(year, ())
        )
        catch = age_covariance([(r.landed, r.landed_se) for r in ages], landed.get(year, ()))
        of_catch = catch.relative if year in catch_by_shares or not catch.inferred else 0.0
        found[year] = fish.relative, of_catch
        if fish.inferred or (of_catch and catch.inferred):
            inferred.append(year)
    words = (
        "The SE of the total of a year's ages is not given for "
        f"{year_spans(inferred)}, so it is inferred from the ages' own SEs, and is approximate."
    )
    return [
        replace(one, spawners_covariance=found[one.year][0], landed_covariance=found[one.year][1])
        for one in returns
    ], [note("total_se_inferred", words)] if inferred else []
