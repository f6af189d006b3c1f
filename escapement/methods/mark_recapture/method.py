"""Mark-recapture: its declaration."""

from escapement.methods.base import Method, Section
from escapement.methods.mark_recapture import chapman, darroch, diagnostics, strata
from estimation.mark_recapture import method
from estimation.season.observations import Role
from fieldforms.checks.fish.marked_fractions import check_marked_fractions
from fieldforms.checks.fish.tags import check_tags

METHOD = Method(
    statistics=method.METHOD,
    title="Mark-recapture",
    about="Fish are tagged as they enter the river. Inriver fisheries look for the tags in season, "
    "and the spawning grounds give the final estimate.",
    roles=[Role.MARKING, Role.TEST_FISHERY],
    forms=["asl", "fishery_sample", "spawning_sample", "tally", "tag_return"],
    settings=["min_recaptures", "test_fishery_marks_inseason", "alpha"],
    checks=[check_tags, check_marked_fractions],
    findings={
        "duplicate_tag": "One tag on two fish",
        "unknown_tag": "Tag never applied",
        "recovered_before_marked": "Found before it was applied",
        "recovered_twice": "Recovered twice",
        "length_mismatch": "Length differs from marking",
        "sex_mismatch": "Sex differs from marking",
        "unlikely_marked_fraction": "Unlikely marked fraction",
    },
    warnings_about={"catch_not_sampled": "tally"},
    calculators=chapman.METHODS | darroch.METHODS,
    sections=[
        Section(
            "diagnostics",
            "Diagnostics",
            diagnostics.blocks,
            tab="Diagnostics",
            empty="These tests are for mark-recapture, and no fish has been marked.",
        ),
        Section(
            "strata",
            "Strata of time and place",
            strata.blocks,
            tab="Strata",
            empty="Strata need recaptures whose marking dates are known.",
        ),
    ],
    pages={"Bayesian": "escapement.methods.mark_recapture.bayesian_views.bayesian"},
)
