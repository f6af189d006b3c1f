"""What an assessment method is given, and what it must give."""

import datetime as dt
from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from estimation.core.messages import Message
from estimation.core.quantities import Estimate, NoEstimate
from estimation.season.ledger import UPRIVER, Ledger
from estimation.season.passage import Abundance
from estimation.season.stakes import Worth

CHOSEN = "estimator_chosen"  # the code of each sentence that begins "So the estimate"


@dataclass(frozen=True)
class Subject:
    """One size class of a season, as a method is given it."""

    ledger: Ledger
    passed: Abundance  # the inseason passage, on all the data so far
    is_managed: bool
    fits: Mapping[str, Estimate | str]  # by estimator: a slow fit's passage, or why there is none


@dataclass(frozen=True)
class Alternative:
    """One estimator's answer. `reason` says why, where there is no passage or no escapement."""

    passage: Estimate | None
    escapement: Estimate | None
    reason: str = ""
    strata: tuple[Any, ...] = ()  # of which it is the sum
    basis: str = ""  # the kind of data that it rests on
    inputs: Abundance | None = None
    worth: Worth | None = None  # None if the marks tell it
    notes: tuple[Message, ...] = ()  # said whenever it is used
    if_chosen: tuple[Message, ...] = ()  # said too if a biologist chose it against the tests


@dataclass(frozen=True)
class Decision:
    """The estimator that a method's own tests call for, if any, with their reasons."""

    estimator: str | None
    why: tuple[Message, ...] = ()
    warnings: tuple[Message, ...] = ()
    wanted_strata: bool = False  # the tests called for strata that could not be made


@dataclass(frozen=True)
class Assessment:
    """One method's estimates of one size class. Empty where the method does not apply."""

    alternatives: Mapping[str, Alternative] = field(default_factory=dict)  # by estimator
    decision: Decision = Decision(None)
    lack: str = ""  # why a direct method has no estimate
    inputs: Abundance | None = None  # for an estimate that names none of its own
    same_as: Mapping[str, str] = field(default_factory=dict)  # estimators that others stand for
    # The fish found on the spawning grounds, by how; no escapement can be less.
    seen: Mapping[str, float] = field(default_factory=dict)
    killed: float = 0.0  # among those
    details: Any = None  # for the method's own report section


@dataclass(frozen=True)
class Estimator:
    """One of a method's estimators, as a biologist's choices and a report name it."""

    title: str
    description: str  # it follows "was estimated by"


@dataclass(frozen=True, kw_only=True)
class Method:
    """An assessment method: its estimators, and the functions that run them."""

    name: str
    estimators: Mapping[str, Estimator]
    assess: Callable[[Subject], Assessment]
    direct: bool = True  # if not, it is an index, for seasons with no direct estimate
    # Passage through a day. It is given what the methods after it in the register have found.
    to_date: Callable[[Ledger, dt.date, Abundance], Abundance] | None = None


def answer(
    ledger: Ledger, estimate: Callable[[], Estimate], above: Collection[str] = (), **more: Any
) -> Alternative:
    """Passage and escapement, from an estimate of the spawners and the fish taken at `above`.

    Fish taken at the other upriver sites are added for the passage. Harvests are assumed to be
    independent of the estimate. `more` are the other fields of the `Alternative`.
    """
    try:
        found = estimate()
    except NoEstimate as lack:
        return Alternative(None, None, str(lack))
    totals = ledger.through(dt.date.max)
    within = totals.taken_at([site for site in totals.codes(UPRIVER) if site in above])
    before = totals.taken_at([site for site in totals.codes(UPRIVER) if site not in above])
    passage = found.plus(before.fish, variance=before.variance, method=found.method)
    if within.fish and within.fish >= found.estimate:
        reason = "the inriver harvest and other removals are as large as the passage"
        return Alternative(passage, None, reason, **more)
    spawners = found.plus(-within.fish, variance=within.variance, method=found.method)
    return Alternative(passage, spawners, **more)
