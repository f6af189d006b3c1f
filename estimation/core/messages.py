"""Notes and warnings. Logic reads their codes, and people read their text."""

import math
from collections.abc import Iterable
from typing import Any, Literal

Level = Literal["note", "warning"]


class Message(str):
    """A sentence with a code and a level. It is a string, as `notes` and `warnings` hold text.

    `fish` is about how far the escapement could be off for this reason. It is 0 for a message
    that leaves the escapement alone, and None where the size of the error cannot be told.
    """

    code: str
    level: Level
    fish: float | None

    def __new__(cls, text: str, code: str, level: Level, fish: float | None) -> "Message":
        message = super().__new__(cls, text)
        message.code, message.level, message.fish = code, level, fish
        return message

    def __getnewargs__(self) -> Any:
        return self.text, self.code, self.level, self.fish

    @property
    def text(self) -> str:
        """The sentence as a plain string."""
        return str.__str__(self)

    def reworded(self, text: str) -> "Message":
        """A copy with other text, and the same code, level and fish at stake."""
        return Message(text, self.code, self.level, self.fish)


def note(code: str, text: str) -> Message:
    """A message that says how a figure was made, or why there is none."""
    return Message(text, code, "note", 0)


def warning(code: str, text: str, *, fish: float | None = None) -> Message:
    """A message that gives a reason to doubt a figure. See `Message` for `fish`."""
    return Message(text, code, "warning", fish)


def message_json(message: Message) -> dict[str, Any]:
    """The message's code, level and text, as the API gives them."""
    return {"code": message.code, "level": message.level, "text": message.text}


def warnings_among(messages: Iterable[Message]) -> tuple[Message, ...]:
    """The distinct warnings, with those that could move the escapement most first.

    Warnings whose effect is unknown come next, and those that leave the escapement alone last.
    """

    def order(one: Message) -> tuple[float, str, str]:
        return -(math.ulp(0) if one.fish is None else one.fish), one.code, one.text

    return tuple(sorted({one for one in messages if one.level == "warning"}, key=order))
