"""The sections of the postseason report, in order: the methods' own among the common ones."""

from escapement.methods.base import Section
from escapement.methods.register import METHODS
from escapement.postseason.sections import composition, estimate, history, methods, timing

ESTIMATE = Section(
    "estimate",
    "The estimate",
    estimate.estimate_blocks,
    empty="The estimate appears once the season has enough recaptures, a count, or surveys with an "
    "expansion factor.",
)
COMPOSITION = Section(
    "composition",
    "Age, sex and length",
    composition.blocks,
    empty="This needs an escapement, and fish sampled for age, sex or length.",
)
TIMING = Section(
    "timing",
    "Timing and telemetry",
    timing.timing_blocks,
    empty="This needs marked fish, or sheets of the form “Radio telemetry”.",
)
FATES = Section("fates", "Appendix: radio-tagged fish", timing.fates_blocks)
OF_METHODS = [section for method in METHODS for section in method.sections]
SECTIONS = [
    Section("summary", "", estimate.summary_blocks),
    ESTIMATE,
    Section("methods", "Methods", methods.methods_blocks),
    *OF_METHODS,
    COMPOSITION,
    TIMING,
    Section("history", "The stock's history", history.history_blocks),
    Section("past_counts", "Appendix: past counts", history.past_counts_blocks),
    FATES,
]
# The sections on each page, by the page's name. The first gives it its title.
PAGES = {
    "postseason": [ESTIMATE],
    **{one.name: [one] for one in OF_METHODS if one.tab},
    "composition": [COMPOSITION],
    "migration": [TIMING, FATES],
}
