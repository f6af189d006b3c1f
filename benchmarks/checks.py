"""What the checks catch in spoiled seasons, and how often they doubt real ones."""

import os
from collections import Counter

import django

from benchmarks.report import OUTSIDE, Report

REAL_YEARS = 400


def main() -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    django.setup()
    from django.core.management import call_command

    from tests.support import rivers, spoiling

    call_command("migrate", verbosity=0)
    report, outcomes = Report(), {name: spoiling.outcome(name) for name in spoiling.WAYS}
    print("| Spoiled by | Escapement moves | Warning |\n|---|---|---|")
    for name, one in outcomes.items():
        moved = "no estimate" if one.moved is None else f"{one.moved:+z.1%}"
        print(f"| {name} | {moved} | {', '.join(one.named_by) or 'none'} |")
    report.add("Spoiled in silence", sum(not one.passes for one in outcomes.values()), "ways", 0)

    if OUTSIDE.exists():
        codes: Counter[str] = Counter()
        doubted = 0
        # The limits were set on the other half of the series.
        for name, season in rivers.river_years(OUTSIDE / "rivers", REAL_YEARS, every=2, first=1):
            messages = season.estimates()["final"]["messages"]
            doubts = [
                m for m in messages if m["level"] == "warning" and m["code"] not in rivers.MISSING
            ]
            codes.update(one["code"] for one in doubts)
            doubted += bool(doubts)
            for one in doubts:
                print(f"{name}: {one['text']}")
        print(dict(codes))
        report.add("Real years with an implausible value", 100 * doubted / REAL_YEARS, "%", 10)
    report.end()


if __name__ == "__main__":
    main()
