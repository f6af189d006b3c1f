"""The warnings that stand beside a headline, from a week or a final estimate as it is stored."""

from escapement.reports.blocks import Json, text
from estimation.core.quantities import plural


def warnings_of(part: Json) -> list[Json]:
    """The most fish at stake first. What release 0.3.0 published or adopted has only their text."""
    if "messages" not in part:
        uncoded = {"code": "uncoded", "level": "warning", "fish": None, "url": None}
        return [uncoded | {"text": words} for words in part.get("warnings", ())]
    messages = (*part["messages"], *part.get("later_warnings", ()))
    return [one for one in messages if one["level"] == "warning"]


def decisive(part: Json) -> list[Json]:
    """Those that could move the estimate. That a test could not be made is no sign that it has."""
    untested = "pooling_untested"
    return [one for one in warnings_of(part) if one["fish"] != 0 and one["code"] != untested]


def warning_blocks(warnings: list[Json], most: int | None = None) -> list[Json | None]:
    """For a report or a bulletin."""
    shown = warnings[:most]
    blocks: list[Json | None] = [
        {"kind": "text", "text": one["text"], "tone": "warning", "url": one["url"]} for one in shown
    ]
    if more := len(warnings) - len(shown):
        blocks.append(text(f"The dashboard has {plural(more, 'more warning')}.", tone="warning"))
    return blocks
