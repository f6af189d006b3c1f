"""Calendar years or years of age, in words."""

from collections.abc import Iterable

from estimation.core.quantities import listed


def year_spans(years: Iterable[int]) -> str:
    """`1997–2003 and 2005`."""
    every = set(years)
    firsts = sorted(year for year in every if year - 1 not in every)
    lasts = sorted(year for year in every if year + 1 not in every)
    return listed([f"{a}–{b}" if b > a else a for a, b in zip(firsts, lasts, strict=True)])
