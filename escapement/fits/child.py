"""One fit, in a process of its own: JSON in, and lines of JSON out.

JAX must not be forked, and keeps its memory, so no server or worker ever imports it. If the parent
dies, the next line of progress ends this process.
"""

import json
import os
import sys
from collections.abc import Callable
from dataclasses import asdict
from typing import Any

import numpy as np

from estimation.core.messages import Message, message_json
from estimation.core.quantities import NoEstimate
from estimation.core.sampling import Progress
from estimation.mark_recapture.strata.matrix import Matrix
from estimation.mark_recapture.strata.time_stratified import time_stratified
from estimation.production.age_structured import Year, age_structured

Json = dict[str, Any]


def _time_stratified(inputs: Json, progress: Progress) -> Any:
    matrix = inputs["matrix"]
    weeks = matrix["weeks"]
    return time_stratified(
        Matrix(*(np.array(matrix[name]) for name in ("marked", "recaptured", "examined"))),
        bad_rows=[weeks.index(week) for week in inputs["bad_marks"]],
        bad_columns=[weeks.index(week) for week in inputs["bad_catches"]],
        not_fished=[n for n, fish in enumerate(matrix["examined"]) if not fish],
        drop_out=(inputs["drop_out"], inputs["drop_out_se"]),
        progress=progress,
    )


def _age_structured(inputs: Json, progress: Progress) -> Any:
    years = [
        Year(**one | {"aged": {int(age): fish for age, fish in one["aged"].items()}})
        for one in inputs["years"]
    ]
    return age_structured(years, progress=progress)


KINDS: dict[str, Callable[[Json, Progress], Any]] = {
    "time_stratified": _time_stratified,
    "age_structured": _age_structured,
}


def fit(kind: str, inputs: Json, progress: Progress) -> Json:
    try:
        found = KINDS[kind](inputs, progress)
    except (NoEstimate, ValueError) as lack:
        return {"reason": str(lack)}
    messages: list[Message] = [*found.warnings, *getattr(found, "notes", ())]
    coded = list(map(message_json, messages))
    return asdict(found) | {"faults": found.convergence.faults, "messages": coded}


def _say(**message: Any) -> None:
    print(json.dumps(message, allow_nan=False), flush=True)


if __name__ == "__main__":
    if hasattr(os, "nice"):
        os.nice(19)  # uploads and weekly estimates come first
    _say(output=fit(sys.argv[1], json.load(sys.stdin), lambda done: _say(progress=done)))
