"""A time-stratified fit, with its run curve and catchability."""

from collections.abc import Iterator

from escapement.fits.models import Fit
from escapement.fits.selectors import convergence_blocks, stored_median
from escapement.methods.mark_recapture.bayesian import passage_of
from escapement.reports.blocks import Json, figure, section, table, text
from escapement.reports.plots import Plot, by_week
from estimation.core.calendar import Calendar
from estimation.core.messages import Message, note
from estimation.core.quantities import listed
from fieldforms.web.filters import whole


def bayesian_section(fit: Fit) -> Json:
    if not fit.usable:
        return section("bayesian", "", convergence_blocks(fit))
    inputs, total = fit.inputs, passage_of(fit)
    output = fit.output | {"run": [vars(stored_median(one)) for one in fit.output["run"]]}
    matrix, weeks = inputs["matrix"], inputs["matrix"]["weeks"]
    calendar = fit.season.calendar
    numbers = list(map(calendar.stat_week, weeks))
    run = _plot("Fish passing in each week", calendar, weeks, output["run"], "Passage", "")
    run.line(zip(weeks, output["curve"], strict=True), "second", "Smooth curve")
    caught = _plot(
        "The chance of capture",
        calendar,
        weeks,
        output["capture_probabilities"],
        "Chance of capture",
        ".0%",
    )
    rows = zip(
        numbers,
        matrix["marked"],
        matrix["examined"],
        map(sum, zip(*matrix["recaptured"], strict=True)),
        *([one and one[key] for one in output[name]] for name, key in _CELLS),
        strict=True,
    )
    return section(
        "bayesian",
        "",
        [
            text(
                f"Passage in weeks {numbers[0]} to {numbers[-1]}: {whole(total.estimate)} "
                f"(SD {whole(total.se)}; 95%: {whole(total.lower)}–{whole(total.upper)}).",
                tone="lead",
            ),
            text(*_assumed(inputs, calendar), tone="quiet"),
            figure("The run curve", run),
            figure("Catchability", caught),
            table(
                "time_stratified",
                "Passage and catchability by week",
                {
                    "week": "Week|year",
                    "marks": "Marks|0",
                    "examined": "Examined|0",
                    "recaptured": "Recaptured|0",
                    "passage": "Passage|0",
                    "passage_se": "SE|0",
                    "to_date": "To date|0",
                    "to_date_se": "SE|0",
                    "chance_of_capture": "Chance of capture|%",
                },
                rows,
                "Weekly figures are posterior medians, and totals are means.",
            ),
            *convergence_blocks(fit),
        ],
    )


_CELLS = [
    *((name, key) for name in ("run", "to_date") for key in ("estimate", "se")),
    ("capture_probabilities", "estimate"),
]


def _assumed(inputs: Json, calendar: Calendar) -> Iterator[Message]:
    yield note(
        "fishery_weeks_only",
        "It covers only the weeks in which the test and inriver fisheries looked for marks.",
    )
    for name, words in (
        ("bad_marks", "Weeks whose marks are"),
        ("bad_catches", "Weeks whose catch is"),
    ):
        if inputs[name]:
            weeks = listed([calendar.stat_week(week) for week in inputs[name]])
            yield note(name, f"{words} not used: {weeks}.")
    if inputs["drop_out"]:
        yield note(
            "drop_out_assumed", f"{inputs['drop_out']:.0%} of the marks are taken to drop out."
        )


def _plot(
    description: str,
    calendar: Calendar,
    weeks: list[int],
    values: list[Json],
    words: str,
    style: str,
) -> Plot:
    known = [(week, one) for week, one in zip(weeks, values, strict=True) if one]
    highest = min(
        max(one["upper"] for _, one in known), 2 * max(one["estimate"] for _, one in known)
    )
    plot = by_week(description, (weeks[0], weeks[-1]), highest, calendar)
    plot.y_format = style if plot.step >= 0.01 or not style else ".1%"
    for week, one in known:
        plot.whisker(week, one["lower"], one["upper"], "wide", "95% interval")
        plot.dot(
            (week, one["estimate"]),
            "estimate",
            words,
            f"Week {calendar.stat_week(week)}: {one['estimate']:{style or ',.0f'}}",
        )
    return plot
