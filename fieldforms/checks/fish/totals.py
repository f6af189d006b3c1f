"""Checks of one form's totals against another's rows."""

from collections.abc import Iterator, Sequence
from typing import Any

from estimation.season.ledger import FISHERIES
from estimation.season.observations import Role
from estimation.season.stakes import Stake
from fieldforms.accounting.rows import Row, grouped, site_day
from fieldforms.checks.base import Correction, DraftFinding, Evidence, finding_on

FISH_ROWS_COUNT = "The estimate counts the fish rows, not this total."


def check_totals(evidence: Evidence) -> Iterator[DraftFinding]:
    fish = grouped(evidence.fish, site_day)
    tallies = grouped(evidence.rows("tally"), site_day)
    effort = [*evidence.rows("gillnet"), *evidence.rows("fishwheel")]

    def handled(day: tuple[str, Any]) -> int:
        tallied = tallies.get(day, [])
        return len(fish.get(day, [])) + max(_sum(tallied, "marked"), _sum(tallied, "examined"))

    for day, rows in grouped(_stating(effort, "caught"), site_day).items():
        yield from _against(evidence, rows, "caught", "effort form gives {} caught", handled(day))
    for day, rows in grouped(_stating(evidence.rows("cwt"), "checked"), site_day).items():
        some_unchecked = any(row["all_checked"] == "no" for row in rows)
        if not (some_unchecked and _sum(rows, "checked") < handled(day)):
            words = "coded wire tag form gives {} checked"
            yield from _against(evidence, rows, "checked", words, handled(day))
    for day, rows in grouped(_stating(evidence.rows("cwt"), "clips_seen"), site_day).items():
        clips = sum(row["adipose_clipped"] in ("yes", "doubtful") for row in fish.get(day, []))
        if day in fish:
            words = "coded wire tag form gives {} clips"
            yield from _against(evidence, rows, "clips_seen", words, clips)
    yield from _tallies(evidence)
    idle = evidence.season.standing_sheets().filter(fished=False)
    for form, site, date in set(idle.values_list("form", "site__code", "date")):
        if rows := [row for row in evidence.rows(form) if site_day(row) == (site, date)]:
            where = evidence.where(rows[0])
            message = f"One sheet says that no work was done {where}, and another has rows."
            meanwhile = "The rows count. Void the sheet that is wrong."
            yield _finding(rows[:1], "date", ["idle"], message, meanwhile)


def _against(
    evidence: Evidence, rows: list[Row], field: str, words: str, fish: int
) -> Iterator[DraftFinding]:
    stated = _sum(rows, field)
    if stated != fish:
        marking = field == "caught" and evidence.accounts.role(rows[0]) is Role.MARKING
        yield _finding(
            rows,
            field,
            [stated, fish],
            f"The {words.format(stated)} {evidence.where(rows[0])}, and the fish rows give {fish}.",
            FISH_ROWS_COUNT,
            # With no fish rows, their sheet is probably yet to come.
            corrections=_set_total(rows, field, fish) if fish else [],
            stake=Stake(marked=stated - fish) if marking else Stake(),
        )


def _tallies(evidence: Evidence) -> Iterator[DraftFinding]:
    def by_class(row: Row) -> tuple[object, ...]:
        return row["site"], row["date"], row["class"]

    fisheries = {code for code, site in evidence.data.sites.items() if site.role in FISHERIES}
    samples = [row for row in evidence.rows("fishery_sample") if row["site"] in fisheries]
    sampled, managed = grouped(samples, by_class), evidence.data.size_class
    for key, rows in grouped(evidence.rows("tally"), by_class).items():
        where = f"{evidence.where(rows[0])}{f', size class {key[2]}' if key[2] else ''}"
        examined, recaptured = _sum(rows, "examined"), _sum(rows, "recaptured")
        if recaptured > examined:
            yield _finding(
                rows,
                "examined",
                [examined, recaptured],
                f"Tallies {where} give {recaptured} recaptured, but {examined} examined.",
                "The recaptures are all taken as examined.",
                corrections=_set_total(rows, "examined", examined + recaptured),
            )
        examined += len(sampled.get(key, []))
        harvested = _sum(rows, "harvested")
        if key[0] in fisheries and _stating(rows, "harvested") and examined > harvested:
            yield _finding(
                rows,
                "harvested",
                [harvested, examined],
                f"{examined} fish were examined {where}, but only {harvested} harvested.",
                "A fishery's harvest to date is taken as no less than its sample.",
                corrections=_set_total(rows, "harvested", examined),
                stake=Stake(fish=(examined - harvested) * (key[2] == managed)),
            )

    calendar = evidence.data.calendar

    def site_week(row: Row) -> tuple[str, int]:
        return row["site"], calendar.serial_week(row["date"])

    reported = grouped(_stating(evidence.rows("tally"), "harvested"), site_week)
    for (site, week), rows in grouped(samples, site_week).items():
        if (site, week) not in reported:
            yield _finding(
                rows[:1],
                "date",
                [week],
                f"{len(rows)} fish were sampled at {evidence.site_names[site]} in week "
                f"{calendar.stat_week(week)}, but no tally gives that week's harvest.",
                "The harvest is too low until it does, and so are the marks lost to it.",
                stake=Stake(fish=sum(row["class"] == managed for row in rows), unknown=True),
            )


def _finding(
    rows: list[Row], field: str, about: list[Any], message: str, meanwhile: str, **more: Any
) -> DraftFinding:
    more |= {"about": [field, *about], "fields": [field]}
    return finding_on(rows, "totals_disagree", message, meanwhile, **more)


def _set_total(rows: list[Row], field: str, total: int) -> list[Correction]:
    """A correction of the total, offered only where a single row holds it."""
    holders = _stating(rows, field) or rows
    label = f"Change {field.replace('_', ' ')} to {total}"
    return [Correction(label, holders[0], {field: total})] if len(holders) == 1 else []


def _stating(rows: Sequence[Row], field: str) -> list[Row]:
    return [row for row in rows if row[field] is not None]


def _sum(rows: Sequence[Row], field: str) -> int:
    return sum(row[field] or 0 for row in rows)
