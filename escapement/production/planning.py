"""Planning a brood's tagging, and the sampling of its adults."""

from collections.abc import Mapping
from typing import Any

from estimation.core.quantities import NoEstimate
from estimation.production.juvenile_plan import Plan
from fieldforms.core.columns import Column
from fieldforms.sheets.validation import clean_values


def _number(label: str, least: float, most: float, **more: Any) -> Column:
    return Column(kind="number", label=label, minimum=least, maximum=most, **more)


INPUTS = {
    "smolt": _number("Expected smolt", 2, 1e10),
    "within": _number("Estimate within", 0.01, 1, default=0.25, help="Of itself."),
    "confidence": _number("How often", 0.5, 0.999, default=0.9),
    "smolt_tagged": _number("Smolt to be tagged", 1, 1e9, help="Give this, or the adults."),
    "adults": _number("Adults to be examined", 1, 1e9, help="Of the brood, over all its years."),
    "parr_tagged": _number("Parr to be tagged", 0, 1e9, default=0.0),
    "survival": _number("Their overwinter survival", 0.01, 1, default=0.5),
    "assigned": _number(
        "Tags told apart, a clip", 0.01, 100, default=1.0, help="As fall or spring, by wand or lab."
    ),
}


def plan_in_words(written: Mapping[str, Any]) -> list[str]:
    values = clean_values(INPUTS, written)
    tagged, adults = values.pop("smolt_tagged"), values.pop("adults")
    if values["smolt"] is None:
        return []
    plan, answers = Plan(**values), []
    try:
        if tagged:
            examine = plan.adults_to_examine(tagged)
            answers.append(f"With {tagged:,.0f} smolt tagged, examine {examine:,} adults.")
        if adults:
            tag = plan.smolt_to_tag(adults)
            answers.append(f"With {adults:,.0f} adults examined, tag {tag:,} smolt.")
    except NoEstimate as lack:
        answers.append(f"There is no plan: {lack}.")
    return answers
