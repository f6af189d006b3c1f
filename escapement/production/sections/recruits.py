"""The spawner-recruit analysis: a range's chances, the two Ricker models, and the cross-checks."""

from collections.abc import Iterator, Sequence

from escapement.fits.selectors import convergence_blocks, fit_messages, stored_median
from escapement.production.goal import GoalAnalysis
from escapement.production.sections import recruit_plots as plots
from escapement.production.sections.lacking_broods import broods_left_out, what_is_lacking
from escapement.production.sections.remarks import paragraphs
from escapement.reports.blocks import Json, figure, section, spread, table, text
from estimation.core.messages import note, warning
from estimation.core.quantities import Estimate, NoEstimate, listed
from estimation.production.beverton_holt import beverton_holt
from estimation.production.ricker import Ricker
from estimation.production.yields import LEVELS, watershed_s_msy
from fieldforms.web.filters import about, chance

PARAMETERS = {
    "ln_alpha": "ln α",
    "sigma": "σ",
    "phi": "Autocorrelation, φ",
    "u_msy": "Exploitation at S_msy",
}


def goal_sections(analysis: GoalAnalysis) -> list[Json]:
    sections = [
        section("range", "The range", _range(analysis)),
        section("ricker", "The Ricker regression", _regression(analysis)),
        section("age_structured", "The Bayesian age-structured model", _bayesian(analysis)),
        section("cross_checks", "Cross-checks", _cross_checks(analysis)),
    ]
    return [one for one in sections if one["blocks"]]


def _range(analysis: GoalAnalysis) -> Iterator[Json | None]:
    lower, point, upper = (analysis.values[f"goal_{name}"] for name in ("lower", "point", "upper"))
    places = {
        words: fish
        for words, fish in (("Lower bound", lower), ("Point goal", point), ("Upper bound", upper))
        if fish
    }
    if not analysis.curves:
        return
    if bare := [one.year for one, source in analysis.broods.items() if not source.knows_catch]:
        words = (
            f"No catch is known for the broods of {listed(bare)}. If they were fished, their "
            "recruits are too few, and the yield too low."
        )
        yield text(warning("recruits_without_catch", words, fish=0), tone="warning")
    if places:
        model, curves = list(analysis.curves.items())[-1]
        ends = zip(places.values(), curves.chances(list(places.values()), 0.9), strict=True)
        odds = ", ".join(f"{chance(share)} at {fish:,}" for fish, share in ends)
        yield text(
            f"By the {model}, the chance of 90% of the largest yield is {odds}.", tone="lead"
        )
    if analysis.says_little:
        words = (
            "The data say little about density dependence, so these chances are no firm "
            "ground for a goal."
        )
        yield text(warning("goal_poorly_supported", words, fish=0), tone="warning")
    for model, curves in analysis.curves.items():
        yield figure(f"Yield profiles: {model}", plots.profiles(curves, lower, upper))
    yield table(
        "range_chances",
        "The chance of each share of the largest yield",
        {"model": "Model", "at": "At", "spawners": "Spawners|0"}
        | {f"chance_of_{level * 100:.0f}": f"Chance of {level:.0%}|%" for level in LEVELS},
        (
            [model, words, fish, *(curves.chances([fish], level)[0] for level in LEVELS)]
            for model, curves in analysis.curves.items()
            for words, fish in places.items()
        ),
    )


def _headline(best: Estimate, years: Sequence[int]) -> Json | None:
    return text(
        f"The largest yield comes from {about(best.estimate)} spawners (95%: "
        f"{about(best.lower)}–{about(best.upper)}), "
        f"on the broods of {years[0]}–{years[-1]}.",
        tone="lead",
    )


def _regression(analysis: GoalAnalysis) -> Iterator[Json | None]:
    if isinstance(fit := analysis.regression, str):
        words = f"There is no fit: {fit}. {what_is_lacking(analysis)}".strip()
        yield text(note("no_ricker_fit", words), tone="empty")
    else:
        broods, best = [one for one in analysis.broods if one.year in fit.years], fit.optimum
        yield (
            _headline(best.s_msy, fit.years)
            if best
            else text("It gives no largest yield.", tone="lead")
        )
        yield from paragraphs([*fit.warnings, *broods_left_out(analysis), *fit.notes])
        points = [(one.year, one.spawners, one.recruits or 0) for one in broods]
        yield figure(
            "Recruits against spawners",
            plots.recruits(points, fit.ln_alpha, fit.beta, best.s_msy.estimate if best else None),
        )
        yield figure(
            "Residuals over time", plots.residuals(dict(zip(fit.years, fit.residuals, strict=True)))
        )
        yield table(
            "ricker",
            "Parameters and reference points",
            {"quantity": "Quantity", "value": "Value|3"},
            _parameters(fit),
        )
    yield table(
        "spawners_and_recruits",
        "The broods",
        {
            "brood": "Brood|year",
            "spawners": "Spawners|0",
            "spawners_se": "SE|0",
            "females": "Females|0",
            "smolt": "Smolt|0",
            "recruits": "Recruits|0",
            "recruits_se": "SE|0",
            "spawners_and_recruits_from": "Spawners and recruits from",
        },
        (
            [
                b.year,
                b.spawners,
                b.spawners_se,
                b.females,
                b.smolt,
                b.recruits,
                b.recruits_se,
                str(source),
            ]
            for b, source in analysis.broods.items()
        ),
    )


def _parameters(fit: Ricker) -> Iterator[list[object]]:
    rows: dict[str, object] = {
        "ln α": fit.ln_alpha,
        "β, per 100,000 spawners": 1e5 * fit.beta,
        "σ²": fit.variance,
        "ln α′": fit.productivity,
        "Slope on log marine survival": fit.survival_slope,
        "Durbin-Watson": fit.durbin_watson,
        "Autocorrelation of residuals": fit.autocorrelation,
        "Measurement error's share of the spawners' variance": fit.spawner_error_share,
        "Its share of the residual variance": fit.residual_error_share,
    }
    if best := fit.optimum:
        fish = {
            "S_msy": best.s_msy.estimate,
            "Largest yield": best.largest_yield,
            "Replacement": best.replacement,
        }
        for share, ends in (("90%", best.range_90), ("95%", best.range_95)):
            fish |= {
                f"{share} of that yield, {end}": n
                for end, n in zip(("from", "to"), ends, strict=True)
            }
        rows |= {"Exploitation at S_msy": best.u_msy} | {
            words: round(n) for words, n in fish.items()
        }
    return ([words, value] for words, value in rows.items() if value is not None)


def _bayesian(analysis: GoalAnalysis) -> Iterator[Json | None]:
    if not (fit := analysis.fit):
        return
    if not analysis.fit_is_current:
        words = (
            "This fit is of other broods or ages, or of data that have changed, so it is "
            "not used. Run it again."
        )
        yield text(warning("fit_out_of_date", words, fish=0), tone="warning")
    if fit.usable:
        output, best = fit.output, stored_median(fit.output["s_msy"])
        found = {name: stored_median(one) for name, one in output["parameters"].items()}
        broods = output["broods"]
        yield _headline(best, [one["year"] for one in broods])
        yield from paragraphs(fit_messages(fit))
        points = [
            (one["year"], one["spawners"]["estimate"], one["recruits"]["estimate"])
            for one in broods
        ]
        yield figure(
            "Recruits against spawners, as the model has them",
            plots.recruits(
                points, found["ln_alpha"].estimate, found["beta"].estimate, best.estimate
            ),
        )
        yield figure(
            "Residuals over time", plots.residuals({one["year"]: one["residual"] for one in broods})
        )
        rows: list[list[object]] = [
            [words, *(round(n or 0) for n in spread(one))]
            for words, one in (("S_msy", best), ("Replacement", found["replacement"]))
        ]
        rows += [[words, *spread(found[name])] for name, words in PARAMETERS.items()]
        rows.append(["β, per 100,000 spawners", *(1e5 * (n or 0) for n in spread(found["beta"]))])
        yield table(
            "age_structured",
            "Posterior medians",
            {
                "quantity": "Quantity",
                "median": "Median|3",
                "median_se": "SE|3",
                "median_lower": "95% from|3",
                "median_upper": "95% to|3",
            },
            rows,
            "Each SE is the width of the 95% interval ÷ 3.92.",
        )
    yield from convergence_blocks(fit)


def _cross_checks(analysis: GoalAnalysis) -> Iterator[Json | None]:
    terms = {name: analysis.values[name] for name in ("area", "intercept", "slope")}
    if None not in terms.values():
        yield text(
            f"A watershed of {terms['area']:,.0f} km² gives an S_msy of "
            f"{about(watershed_s_msy(**terms))}, by "
            f"ln S_msy = {terms['intercept']:g} + {terms['slope']:g} ln(area) (Parken et al. "
            "2006). It counts age-1.2 fish too."
        )
    yield from _smolt_curve(analysis)


def _smolt_curve(analysis: GoalAnalysis) -> Iterator[Json | None]:
    every = analysis.life.smolt_broods(analysis.values["least_ocean_age"])
    if not (broods := [one for one in every if analysis.takes(one.year)]):
        return
    try:
        fit = beverton_holt(broods)
    except NoEstimate as lack:
        yield text(
            note("no_smolt_curve", f"There is no Beverton-Holt curve: {lack}."), tone="quiet"
        )
        return
    level = "" if fit.warnings else f" It levels off at {about(fit.capacity)} smolt."
    best = f" At the mean marine survival, S_msy is {about(fit.s_msy)}." if fit.s_msy else ""
    yield text(
        f"A Beverton-Holt curve of smolt on spawners is fitted to {len(fit.years)} broods, "
        f"{fit.years[0]}–{fit.years[-1]}.{level}{best}"
    )
    yield from paragraphs([*fit.warnings, *fit.notes])
    used = [one for one in broods if one.year in fit.years]
    yield figure(
        "Smolt against spawners",
        plots.smolt([(b.year, b.spawners, b.smolt or 0) for b in used], fit),
    )
    yield table(
        "spawners_and_smolt",
        "The broods of the Beverton-Holt curve",
        {
            "brood": "Brood|year",
            "spawners": "Spawners|0",
            "smolt": "Smolt|0",
            "recruits": "Recruits|0",
        },
        ([one.year, one.spawners, one.smolt, one.recruits] for one in used),
    )
