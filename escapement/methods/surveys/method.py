"""Peak-count expansion: its declaration."""

from escapement.methods.base import Method, Section
from escapement.methods.surveys import calculators, section
from estimation.season.observations import Role
from estimation.surveys import method
from fieldforms.checks.surveys import check_surveys

METHOD = Method(
    statistics=method.METHOD,
    title="Peak-count expansion",
    about="Each index stream's highest survey count, times a factor from years with a direct "
    "estimate. It is used where there is no count or mark-recapture estimate.",
    roles=[Role.SPAWNING_GROUNDS],
    forms=["survey"],
    settings=["expansion_factors"],
    checks=[check_surveys],
    findings={
        "unlikely_survey": "Unlikely survey count",
        "reach_missing": "Survey lacks a reach",
        "peak_missed": "Stream not surveyed at the peak",
        "poor_survey": "Poor survey at the peak",
    },
    warnings_about={"index_incomplete": "survey"},
    calculators=calculators.METHODS,
    sections=[
        Section(
            "surveys",
            "Surveys",
            section.blocks,
            tab="Surveys",
            empty="No survey has been entered. Use the form “Foot or aerial survey”, and give an "
            "expansion factor in the settings or past years in the stock's history.",
        )
    ],
)
