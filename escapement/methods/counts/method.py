"""Counts at a weir, tower or sonar: their declaration."""

from escapement.methods.base import Method, Section
from escapement.methods.counts import calculators, section
from estimation.counts import method
from estimation.season.observations import Role
from fieldforms.checks.counts.hours import check_hours
from fieldforms.checks.counts.passage import check_passage
from fieldforms.checks.counts.rows import check_counts

METHOD = Method(
    statistics=method.METHOD,
    title="Counts",
    about="A weir, tower or sonar that the whole run passes. Counts of part of a day are expanded, "
    "and missed days are filled in. A count comes before every other estimate.",
    roles=[Role.COUNTING],
    forms=["count"],
    checks=[check_counts, check_hours, check_passage],
    warnings_about=dict.fromkeys(("much_filled", "days_not_filled", "count_and_marks"), "count"),
    calculators=calculators.METHODS,
    sections=[Section("counts", "Counts", section.blocks, "Counts", "No day has been counted.")],
)
