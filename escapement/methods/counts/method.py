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
    findings={
        "unlikely_date": "Unlikely date",
        "sites_added": "Counting sites added together",
        "taken_as_zero": "Day taken as no fish",
        "odd_minutes": "Unusual minutes counted",
        "hours_missed": "Hours missed are not like the rest",
        "net_downstream": "More fish down than up",
        "unlikely_count": "Unlikely count",
        "unlikely_total": "Run far above earlier years",
        "same_count_repeated": "Same count day after day",
    },
    warnings_about=dict.fromkeys(("much_filled", "days_not_filled", "count_and_marks"), "count"),
    calculators=calculators.METHODS,
    sections=[Section("counts", "Counts", section.blocks, "Counts", "No day has been counted.")],
)
