"""A simulated season, written as a season folder."""

import json
from collections.abc import Iterator
from dataclasses import asdict
from pathlib import Path
from typing import Any

import tomli_w

from estimation.season.observations import Fish, Role, SeasonData
from estimation.simulation.seasons import CLASSES, Scenario, Simulated
from fieldforms.core.problems import Refused
from fieldforms.files.tables import csv_chunks

GOAL = {"lower": 0.42, "point": 0.57, "upper": 0.80}  # of the scenario's run, as on the Taku


def write_folder(folder: Path, stock: str, scenario: Scenario, simulated: Simulated) -> None:
    """With truth.json beside the forms, which loading passes over."""
    data = simulated.season
    toml = {
        "stock": stock,
        "name": f"Simulated river ({stock})" if stock != "simulated" else "Simulated river",
        "year": data.year,
        "simulated": True,
        "managed_size_class": data.size_class,
        "size_classes": CLASSES,
        "escapement_goal": {name: round(scenario.run * share) for name, share in GOAL.items()},
        "forecast": {"terminal_run": max(1, round(data.forecast or 0)), "cv": scenario.forecast_cv},
        "sites": [
            {"code": code, "name": code.replace("-", " ").capitalize(), "role": site.role.value}
            for code, site in data.sites.items()
        ],
    }
    forms: dict[str, list[dict[str, Any]]] = {}
    for form, row in _rows(data):
        forms.setdefault(form, []).append(row)
    try:
        if folder.exists() and any(folder.iterdir()):
            raise Refused(f"{folder} is not empty. Choose a new folder.")
        folder.mkdir(parents=True, exist_ok=True)
        (folder / "season.toml").write_text(tomli_w.dumps(toml), encoding="utf-8")
        (folder / "truth.json").write_text(json.dumps(asdict(simulated.truth), indent=2))
        for form, rows in forms.items():
            rows.sort(key=lambda row: row["date"])
            with (folder / f"{form}.csv").open("w", encoding="utf-8", newline="") as file:
                file.writelines(csv_chunks(list(rows[0]), (row.values() for row in rows)))
    except OSError as error:
        raise Refused(f"{folder} cannot be written: {error.strerror}.") from None


def _rows(data: SeasonData) -> Iterator[tuple[str, dict[str, Any]]]:
    for fish in data.fish:
        yield _fish_row(fish, data.sites[fish.site].role)
    for one in data.tallies:
        yield (
            "tally",
            {name: getattr(one, name) for name in ("site", "date", "size_class", "harvested")},
        )
    for survey in data.surveys:
        yield "survey", {"site": survey.stream, "date": survey.date, "count": survey.count}
    for date, passage in data.timing:
        yield "timing", {"date": date, "passage": passage}


def _fish_row(fish: Fish, role: Role) -> tuple[str, dict[str, Any]]:
    row: dict[str, Any] = {"site": fish.site, "date": fish.date, "tag_found": fish.tag_found}
    if fish.handed_in:
        return "tag_return", row
    row |= {"sex": fish.sex, "length_mm": fish.mef_mm, "age": fish.age}
    row["punch_found"] = fish.secondary_mark_found
    if fish.in_catch or role is Role.SPAWNING_GROUNDS:
        return "fishery_sample" if fish.in_catch else "spawning_sample", row
    return "asl", row | {"tag_applied": fish.tag_applied, "punch_applied": bool(fish.tag_applied)}
