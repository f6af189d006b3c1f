"""Ways to spoil a clean season, each with the codes of the warnings that would name it."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from functools import cache
from unittest import mock

from fieldforms.models import Season
from tests.support import invented
from tests.support.invented import day, warning_codes

TODAY = dt.date(invented.YEAR, 10, 1)
HARMLESS = 0.02
WAYS = {}


@dataclass(frozen=True)
class Outcome:
    moved: float | None  # as a share of the clean escapement; None if there is no estimate
    named_by: list  # the new warnings that name the trouble

    @property
    def passes(self):
        return bool(self.named_by) or (self.moved is not None and abs(self.moved) < HARMLESS)


def final_of(season):
    with mock.patch.object(Season, "today", lambda _: TODAY):
        season.toml["ended"] = True
        return season.estimates()["final"]


@cache
def clean(kind):
    season = getattr(invented, kind)()
    return season, final_of(season)


def outcome(name):
    kind, codes, spoil = WAYS[name]
    season, before = clean(kind)
    spoil(season := season.copy())
    assert season.forms != clean(kind)[0].forms
    after = final_of(season)
    now = after["escapement"]
    moved = now and now["estimate"] / before["escapement"]["estimate"] - 1
    return Outcome(moved, sorted((warning_codes(after) - warning_codes(before)) & codes))


def way(kind, name, codes):
    def register(spoil):
        WAYS[name] = kind, set(codes.split()), spoil

    return register


def changed(kind, name, codes, pick, **values):
    """Sets columns on the rows that `pick` gives. A function works on the row as it was."""

    @way(kind, name, codes)
    def _(season):
        for row in pick(season):
            row.update({k: v(row) if callable(v) else v for k, v in values.items()})


def added(kind, name, codes, form, pick, **values):
    """Adds a copy of those rows."""

    @way(kind, name, codes)
    def _(season):
        season.forms[form] += [
            row | {k: v(row) if callable(v) else v for k, v in values.items()}
            for row in pick(season)
        ]


def lost(kind, name, codes, form, pick):
    @way(kind, name, codes)
    def _(season):
        gone = set(map(id, pick(season)))
        season.forms[form] = [row for row in season.forms[form] if id(row) not in gone]


def times(column, factor):
    return lambda row: int(float(row[column]) * factor)


def counts(*days):
    return lambda s: [r for n in days for r in s.rows("count", date=day(n), size_class="large")]


def whole_days(*days):
    return lambda season: [row for n in days for row in season.rows("count", date=day(n))]


def tally(site, n):
    return lambda season: season.rows("tally", site=site, date=day(n))


def survey(site, reach=None):
    wanted = {"reach": reach} if reach else {}
    return lambda season: season.rows("survey", site=site, date=day(56), **wanted)


def busiest(form, site, days=1):
    def pick(season):
        rows = season.rows(form, site=site)
        dates = dict(Counter(row["date"] for row in rows).most_common(days))
        return [row for row in rows if row["date"] in dates]

    return pick


AGAIN = {"notes": "Sent again"}
MID = counts(16)
changed("weir", "count: an extra digit", "unlikely_count", MID, count=times("count", 10))
changed("weir", "count: a digit dropped", "unlikely_count", MID, count=times("count", 0.1))
changed("weir", "count: a zero for a flooded day", "unlikely_count", MID, count=0)
added("weir", "count: a sheet sent twice", "counted_twice", "count", whole_days(16), **AGAIN)
added("weir", "count: the file pasted twice", "counted_twice", "count", lambda s: s.forms["count"])
added("weir", "count: a recount sent too", "counted_twice", "count", MID, count=times("count", 1.1))
changed("weir", "count: dated next day", "counted_twice", whole_days(16), date=day(17))
changed("weir", "count: dated a month early", "unlikely_date", whole_days(16), date=day(-15))
changed("weir", "count: dated in the future", "future_date", whole_days(16), date=day(140))
changed("weir", "count: another species", "other_species", whole_days(16), species="chum")
changed("weir", "count: the wrong size class", "taken_as_zero", MID, size_class="small")
changed("weir", "count: no size class", "no_size_class", MID, size_class="")
changed("weir", "count: the wrong site", "wrong_site", whole_days(16), site="net")
changed("weir", "count: hours typed as minutes", "odd_minutes", MID, minutes_counted=24)
changed(
    "weir",
    "count: up and down swapped",
    "net_downstream",
    MID,
    count=0,
    downstream=times("count", 1),
)
changed("weir", "count: copied down", "same_count_repeated", counts(*range(20, 28)), count=290)
changed(
    "weir",
    "count: a flood, not observed",
    "much_filled",
    whole_days(*range(16, 24)),
    count="",
    observed="no",
)
lost("weir", "count: three sheets lost", "missing_day", "count", whole_days(19, 20, 21))
lost("weir", "count: the weir washed out", "run_cut_off", "count", whole_days(*range(23, 40)))
lost("weir", "count: the weir put in late", "run_cut_off", "count", whole_days(*range(16)))
changed(
    "tower", "count: a tower's minutes left off", "odd_minutes", whole_days(12), minutes_counted=""
)
added(
    "tower", "count: a tower's sheet sent twice", "counted_twice", "count", whole_days(12), **AGAIN
)


changed(
    "weir", "count: zeros for three flooded days", "unlikely_count", counts(18, 19, 20), count=0
)
changed("weir", "count: zeros from the peak on", "unlikely_count", counts(*range(21, 40)), count=0)
changed(
    "weir",
    "count: two days' extra digits",
    "unlikely_count",
    counts(15, 16),
    count=times("count", 10),
)


def totals_to_date(kind, name, form, column, **wanted):
    @way(kind, name, "running_total")
    def _(season):
        total = 0
        for row in season.rows(form, **wanted):
            row[column] = total = total + row[column]


totals_to_date("weir", "count: totals to date", "count", "count", size_class="large")
totals_to_date("weir", "tally: harvest to date", "tally", "harvested", site="net")
totals_to_date("tallied", "tally: marks to date", "tally", "marked", site="wheel")


@way("weir", "count: a week pasted over the next", "same_count_repeated")
def _(season):
    for source, row in zip(
        counts(*range(16, 23))(season), counts(*range(23, 30))(season), strict=True
    ):
        row["count"] = source["count"]


@way("simulated", "fish: the marks tallied as well", "entered_twice")
def _(season):
    rows = season.rows("asl", site="marking-site")
    marks = sum(bool(row["tag_applied"]) and float(row["length_mm"]) >= 660 for row in rows)
    season.forms["tally"].append(
        {"site": "marking-site", "date": day(40), "size_class": "large", "marked": marks}
    )


@way("surveyed", "survey: a total among the reaches", "counted_twice")
def _(season):
    rows = survey("north")(season)
    season.forms["survey"].append(
        rows[0] | {"reach": "all", "count": sum(r["count"] for r in rows)}
    )


@way("surveyed", "survey: a past escapement's extra digit", "odd_factor_year")
def _(season):
    season.forms["history"][0]["value"] *= 10


@way("weir", "count: a backup sonar added", "sites_added")
def _(season):
    season.toml["sites"].append({"code": "sonar", "role": "counting"})
    season.forms["count"] += [row | {"site": "sonar"} for row in whole_days(15, 16, 17)(season)]


CATCH, MARKS, SAMPLE = tally("net", 18), tally("wheel", 18), tally("creek", 60)
FRACTION = "unlikely_marked_fraction"
changed(
    "weir",
    "tally: a harvest's extra digit",
    "unlikely_tally",
    CATCH,
    harvested=times("harvested", 10),
)
changed("weir", "tally: a harvest before any fish", "never_passed", CATCH, date=day(-3))
changed("weir", "tally: a harvest with no class", "no_size_class", CATCH, size_class="")
changed("weir", "tally: a harvest as another species", "other_species", CATCH, species="coho")
added("tallied", "tally: a harvest sent twice", "entered_twice", "tally", CATCH, **AGAIN)
changed(
    "tallied", "tally: the marks' extra digit", "unlikely_tally", MARKS, marked=times("marked", 10)
)
added("tallied", "tally: the marks sent twice", "entered_twice", "tally", MARKS, **AGAIN)
changed(
    "tallied",
    "tally: marks under examined",
    "unlikely_tally",
    MARKS,
    marked="",
    examined=times("marked", 1),
)
changed("tallied", "tally: marks at the wrong site", "wrong_site", MARKS, site="creek")
lost("tallied", "tally: a marking sheet lost", "missing_day", "tally", MARKS)
changed(
    "tallied", "tally: a sample's extra digit", FRACTION, SAMPLE, examined=times("examined", 10)
)
changed("tallied", "tally: recaptures left blank", FRACTION, SAMPLE, recaptured="")
changed(
    "tallied",
    "tally: examined and recaptured swapped",
    f"recaptures_over_examined {FRACTION}",
    SAMPLE,
    examined=times("recaptured", 1),
    recaptured=times("examined", 1),
)

changed(
    "tallied", "tally: marks in the wrong size class", "unlikely_tally", MARKS, size_class="small"
)
lost(
    "tallied",
    "tally: no marking sheets after the peak",
    "run_cut_off",
    "tally",
    lambda s: [r for n in range(21, 40) for r in tally("wheel", n)(s)],
)
changed(
    "simulated",
    "fish: one site's lengths of another type",
    "unlikely_lengths",
    lambda s: s.rows("spawning_sample", site="second-creek"),
    length_mm=lambda row: float(row["length_mm"]) - 90,
)
lost("surveyed", "survey: one stream's peak missed", "peak_missed", "survey", survey("north"))

TAGGED, CREEK = busiest("asl", "marking-site", 2), busiest("spawning_sample", "second-creek", 6)
ONE_DAY = busiest("spawning_sample", "second-creek")
added(
    "simulated",
    "fish: marking sheets sent twice",
    "entered_twice duplicate_tag",
    "asl",
    TAGGED,
    **AGAIN,
)
added(
    "simulated",
    "fish: sample sheets sent twice",
    "entered_twice",
    "spawning_sample",
    CREEK,
    **AGAIN,
)
lost("simulated", "fish: marking sheets lost", "missing_day unknown_tag", "asl", TAGGED)
changed(
    "simulated",
    "fish: tags applied typed as found",
    "unknown_tag",
    TAGGED,
    tag_found=lambda row: row["tag_applied"] or row["tag_found"],
    tag_applied="",
    punch_applied="no",
)
changed("simulated", "fish: lengths left blank", "no_size_class", CREEK, length_mm="")
changed(
    "simulated", "fish: lengths of another type", "no_length_conversion", TAGGED, length_type="FL"
)
changed(
    "simulated",
    "fish: lengths in tenths of an inch",
    "unlikely_lengths",
    TAGGED,
    length_mm=lambda r: max(150, times("length_mm", 0.394)(r)),
)
changed("simulated", "fish: another species", "other_species", TAGGED, species="sockeye")
changed("simulated", "fish: dated in the future", "future_date", TAGGED, date=day(140))
changed("simulated", "fish: a sample at the wrong site", "wrong_site", CREEK, site="marking-site")
changed(
    "simulated",
    "fish: marks not looked for on one stream",
    FRACTION,
    lambda s: s.rows("spawning_sample", site="second-creek"),
    tag_found="",
    punch_found="no",
)
changed(
    "simulated",
    "fish: marks left blank on one day",
    "marks_not_recorded",
    ONE_DAY,
    tag_found="",
    punch_found="",
)
changed(
    "simulated",
    "fish: scars where the tags were",
    "tag_scar",
    lambda season: [row for row in CREEK(season) if row["tag_found"]],
    tag_found="",
    punch_found="unknown",
    tag_scar="yes",
)
changed(
    "simulated",
    "fish: tags misread",
    "unknown_tag",
    ONE_DAY,
    tag_found=lambda row: row["tag_found"].replace("S0", "S8"),
)

REACH = survey("north", "lower")
changed("surveyed", "survey: an extra digit", "unlikely_survey", REACH, count=times("count", 10))
added("surveyed", "survey: a reach pasted twice", "counted_twice", "survey", REACH)
added("surveyed", "survey: a reach counted again", "counted_twice", "survey", REACH, count=140)
added("surveyed", "survey: a sheet sent twice", "counted_twice", "survey", survey("north"), **AGAIN)
lost(
    "surveyed",
    "survey: a stream not flown",
    "index_incomplete",
    "survey",
    lambda s: s.rows("survey", site="mill"),
)
lost("surveyed", "survey: a reach not walked", "reach_missing", "survey", REACH)
changed("surveyed", "survey: a reach dated next day", "reach_missing", REACH, date=day(57))
changed("surveyed", "survey: a blank count", "blank_count", REACH, count="")
changed(
    "surveyed",
    "survey: high water",
    "poor_survey",
    survey("north"),
    count=times("count", 0.4),
    rating="poor",
)
changed("surveyed", "survey: another species", "other_species", survey("north"), species="pink")
changed("surveyed", "survey: dated in the future", "future_date", survey("north"), date=day(140))
