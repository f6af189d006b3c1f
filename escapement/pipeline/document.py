"""The estimates document, which the API, the command line and the pages all give."""

from dataclasses import asdict
from typing import Any

from escapement.decisions.allowance import Allowances
from escapement.pipeline.doubts import Doubts
from escapement.reports.blocks import Json
from estimation.assessment.final import Final, Postseason
from estimation.composition.age_sex_length import AgeSexLength
from estimation.composition.shares import ALL
from estimation.core.messages import Message, message_json, note, warnings_among
from estimation.core.quantities import Estimate
from estimation.harvest.risk import chances
from estimation.mark_recapture.running import Standing
from estimation.projection.inseason import InseasonProjection
from estimation.season.ledger import INRIVER
from estimation.season.passage import Abundance
from fieldforms.models import Season


def build_document(
    season: Season,
    weeks: list[Json],
    final: Json,
    allowances: Allowances,
    review: Json,
    accounting: list[Json],
) -> Json:
    return _identity(season) | {
        "preseason_allowance": allowances.of(None),
        "review": review,
        "accounting": accounting,
        "weeks": weeks,
        "final": final | {"goal": asdict(allowances.goal)},
    }


def build_weeks(
    outlooks: list[InseasonProjection], allowances: Allowances, doubts: Doubts
) -> list[Json]:
    return [
        _week(one, allowances)
        | doubts.of_week(one, [*one.notes, *_lack_of_standard(one)], is_last=one is outlooks[-1])
        for one in outlooks
    ]


def build_final(
    found: Postseason, parts: AgeSexLength, doubts: Doubts, finished_by: str | None
) -> Json:
    final = found.finals[found.size_class]
    own = [*final.notes, *warnings_among(parts.notes)]
    if final.escapement and not finished_by:
        own.append(note("to_date", "The season has not ended, so these figures are to date."))
    return {
        "passage": _quantity(final.passage),
        "escapement": _quantity(final.escapement),
        "terminal_run": _quantity(final.terminal_run),
        "finished": bool(finished_by),
        "finished_by": finished_by,
        "basis": final.basis,
        "estimator": final.estimator,
        **_inputs(final.inputs),
        **_counted(final.inputs),
        "inriver_harvest": found.evidence[found.size_class].handled.totals.harvest(INRIVER).fish,
        "removals": final.removals,
        "composition": _composition(found.size_class, final, parts),
        **doubts.of_final(found, own),
    }


def _composition(size_class: str, final: Final, parts: AgeSexLength) -> list[Json]:
    """Of the managed class. Fish of no known sex are in the totals over both sexes alone."""
    cells = [one for one in parts.cells if one.size_class == size_class and one.sex]
    return [
        {
            "sex": one.sex,
            "age": one.age or "unknown",
            "fish": _quantity(final.escapement if one.sex == one.age == ALL else one.number),
        }
        for one in cells
        if any(cell.sampled for cell in cells)
    ]


def _counted(passed: Abundance) -> Json:
    days, total = passed.counted_days, passed.estimate.estimate if passed.estimate else 0
    return {
        "counted": sum(day.seen for day in days) if days else None,
        "filled": passed.filled if days else None,
        "filled_share": passed.filled / total if days and total else None,
    }


def empty_document(season: Season) -> Json:
    """What stands until the first result is stored."""
    nothing = dict.fromkeys(("passage", "escapement", "terminal_run", "basis"))
    why = note("not_computed", "The estimates have not been computed yet.")
    said = {"notes": [why.text], "warnings": [], "messages": [message_json(why)]}
    empty: Json = {"preseason_allowance": None, "review": None, "accounting": [], "weeks": []}
    return _identity(season) | empty | {"final": nothing | said}


def weeks_table(document: Json) -> tuple[list[str], list[list[Any]]]:
    """One flat row a week."""
    about = ["stock", "year", "size_class", "simulated", "stale"]
    plain = """stat_week through in_progress marked marks_lost examined recaptured counted
        lagged_marine_harvest share_past harvest chance_of_goal""".split()
    quantities = [
        "passage",
        "terminal_run",
        "escapement",
        "standard_passage",
        "standard_terminal_run",
    ]
    parts = {
        name if part == "estimate" else f"{name}_{part}": (name, part)
        for name in quantities
        for part in [
            "estimate",
            "se",
            "lower",
            "upper",
            *["lower_80", "upper_80"] * ("passage" not in name),
        ]
    }
    rows = []
    for week in document["weeks"]:
        allowed = (week.get("allowance") or {}).get("allowable_catch")
        known = week | {f"standard_{name}": one for name, one in week["standard"].items()}
        estimates = [(known[name] or {}).get(part) for name, part in parts.values()]
        rows.append(
            [
                *map(document.get, about),
                *map(week.get, plain),
                *estimates,
                " ".join(week["notes"]),
                allowed,
                week["status"],
                week.get("revision"),
                week.get("removals"),
                " ".join(week["warnings"]),
            ]
        )
    last = ["notes", "allowable_catch", "status", "revision", "removals", "warnings"]
    return [*about, *plain, *parts, *last], rows


def _identity(season: Season) -> Json:
    return {
        "stock": season.stock.code,
        "year": season.year,
        "size_class": season.managed_size_class,
        "simulated": season.simulated,
    }


def _week(outlook: InseasonProjection, allowances: Allowances) -> Json:
    week, run = outlook.week, outlook.run
    percentiles = [round(fish, 1) for fish in run.percentiles] if run else None
    odds = None
    if percentiles and allowances.goal.least is not None:
        odds = chances(percentiles, harvest=week.taken, goal=allowances.goal)
    # A recapture or two move the projection, but are too few to take the forecast's place.
    projected = run.projection.estimate if run and outlook.inseason and outlook.passage else None
    days = week.passage.counted_days
    return {
        "stat_week": week.stat_week,
        "through": week.through.isoformat(),
        "in_progress": week.in_progress,
        **_inputs(week.passage),
        **_counted(week.passage),
        "filled_days": sorted({day.date.isoformat() for day in days if day.basis == "filled"}),
        "lagged_marine_harvest": week.lagged_marine_harvest.fish,
        "share_past": week.share.mean if week.share else None,
        "harvest": week.harvest,
        "removals": week.removals,
        "standard": {
            "passage": _quantity(week.passage.estimate),
            "terminal_run": _quantity(week.terminal_run),
            "notes": [one.text for one in week.notes if one not in outlook.notes],
        },
        "passage": _quantity(outlook.passage),
        "terminal_run": _quantity(run.projection if run else None),
        "escapement": _quantity(outlook.escapement),
        "inseason": outlook.inseason,
        "expected": asdict(outlook.expected) if outlook.expected else None,
        "percentiles": percentiles,
        "goal": asdict(allowances.goal),
        "last_day": week.passage.last_day and week.passage.last_day.isoformat(),
        "chance_of_goal": 1 - odds.below if odds else None,
        "allowance": allowances.of(projected, week.stat_week),
        "size_classes": {
            name: {**_inputs(one), "passage": _quantity(one.estimate), "reason": one.reason}
            for name, one in outlook.other_classes.items()
        },
        "diagnostics": None if days else _diagnostics(outlook.standing),
    }


def _lack_of_standard(outlook: InseasonProjection) -> list[Message]:
    """Its reason, where that is not ours too."""
    if outlook.week.terminal_run or not outlook.run or not outlook.passage:
        return []
    return [one for one in outlook.week.notes if one.code == "no_projection"]


def _diagnostics(standing: Standing) -> Json | None:
    if standing.pause is None:
        return None
    return {
        "pause_days": standing.pause.pause_days,
        "pause_factor": standing.pause.factor,
        "drift": asdict(standing.drift),
        "size_case": standing.size_case,
        "sex_case": standing.sex_case,
    }


def _inputs(abundance: Abundance) -> Json:
    names = ("marked", "marks_lost", "examined", "recaptured")
    return {name: getattr(abundance, name) for name in names}


def _quantity(estimate: Estimate | None) -> Json | None:
    return asdict(estimate) if estimate else None
