"""Notes and warnings, as the production pages show them."""

from collections.abc import Iterable

from escapement.reports.blocks import Json, text
from estimation.core.messages import Message


def paragraphs(messages: Iterable[Message]) -> list[Json | None]:
    """Each warning by itself, and then the notes together."""
    every = list(messages)
    return [
        *(text(one, tone="warning") for one in every if one.level == "warning"),
        text(*(one for one in every if one.level == "note"), tone="quiet"),
    ]
