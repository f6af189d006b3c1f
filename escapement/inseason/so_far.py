"""A week's other size classes, and its tests so far."""

from escapement.reports.blocks import Json, section, sentence, table, text, with_interval
from estimation.core.quantities import p_value

MARKS = {"marked": "Marked|0", "examined": "Examined|0", "recaptured": "Recaptured|0"}


def so_far_section(week: Json) -> Json:
    classes = dict(sorted(week.get("size_classes", {}).items()))
    marks = MARKS if week["counted"] is None else {}
    rows = (
        [
            name,
            *((one["passage"] or {}).get(key) for key in ("estimate", "se", "lower", "upper")),
            *map(one.get, marks),
        ]
        for name, one in classes.items()
    )
    lacks = [
        sentence(f"{name}: {one['reason']}") for name, one in classes.items() if not one["passage"]
    ]
    columns = {"size_class": "Size class", **with_interval("passage", "Passage"), **marks}
    blocks = [
        table(
            "size_classes",
            "Passage to date of the other size classes",
            columns,
            rows,
            " ".join(lacks),
        )
    ]
    if tests := week.get("diagnostics"):
        drift = tests["drift"]
        cases = [
            f"{kind} case {tests[f'{kind}_case']}"
            for kind in ("size", "sex")
            if tests[f"{kind}_case"]
        ]
        blocks.append(
            text(
                f"The mean handling delay of tagged fish is taken as {tests['pause_days']:.1f} "
                f"days, which moves passage by {tests['pause_factor'] - 1:+z.0%}.".replace("-", "−")
                if tests["pause_factor"] != 1
                else "Too few days have marks to allow for handling delay.",
                "The samples are too few to test the marked fraction for drift."
                if drift["p"] is None
                else (
                    f"Drift in the marked fraction: χ² = {drift['chi2']:.1f}, df {drift['df']}, "
                    f"{p_value(drift['p'])}."
                ),
                f"Selectivity: {', '.join(cases)}." * bool(cases),
            )
        )
    return section("so_far", "", blocks)
