"""The browser and the server read a value alike, down to the message."""

import datetime as dt
import random

from estimation.core.calendar import Calendar, stat_week
from estimation.core.tags import near_misses, next_in_series
from fieldforms.core.values import Context, as_json
from fieldforms.forms.catalogue import ENTRY_FORMS
from fieldforms.sheets.validation import Cleaner

SEASON = {
    "year": 2013,
    "species": "chinook",
    "sites": ["wheel"],
    "size_classes": ["small", "large"],
}
WORDS = """NA - ? 0 1 2 3 32 1.3 R.3 1,5 1,500 85 800.5 1601 -2 1e3 1e999 nan ٣ 007 y No TRUE u male
    f X constructor mef Gilbert-Rich pre-spawn 411 king Large wheel 2013-06-01 2013/6/2 2013-02-30
    2014-01-09
    2012-06-01 0013-01-01 06/01/2013 8:05 0805 24:00 08:05:30 single a\x01b é🐟 {value} $&"""
WRITTEN = [*WORDS.split(), "1 200", "1.000", "12:10 am", "1:05PM", "", "  ", " 800 ", "🐟" * 41]
CLEAN = """async ([cases, season]) => {
    const { clean } = await import("/static/entry/values.js");
    const { forms } = await import("/static/entry/declarations.js");
    return cases.map(([name, part, written]) => {
        const rules = forms[name][part === "heading" ? "heading_rules" : "rules"];
        const { values, errors } = clean(forms[name][part], rules, written, season);
        return [values, Object.fromEntries(Object.entries(errors).map(([k, e]) => [k, e.error]))];
    });
}"""


def on_the_server(form, part, written, calendar):
    problems = []
    known = {name: value for name, value in SEASON.items() if name != "year"}
    values = Cleaner(getattr(form, part), Context(calendar, **known), problems).clean(written)
    errors = {problem.field: problem.message for problem in reversed(problems)}
    return [{name: as_json(value) for name, value in values.items()}, errors]


def test_values_rules_tags_and_weeks_agree(device):
    device.sign_in()
    draw = random.Random(3).choice
    cases = []
    for form in ENTRY_FORMS:
        for part in ("heading", "columns"):
            names = getattr(form, part)
            cases += [(form, part, dict.fromkeys(names, text)) for text in WRITTEN]
            cases += [(form, part, {name: draw(WRITTEN) for name in names}) for _ in range(20)]
    for calendar in (Calendar(2013), Calendar(2013, dt.date(2013, 6, 2))):
        season = SEASON | {"first": str(calendar.first), "last": str(calendar.last)}
        named = [(form.name, *rest) for form, *rest in cases]
        for case, answer in zip(cases, device.page.evaluate(CLEAN, [named, season]), strict=True):
            assert answer == on_the_server(*case, calendar), case[2]

    def in_browser(module, call, inputs):
        imported = f"const m = await import('/static/entry/{module}.js')"
        script = f"async inputs => {{ {imported}; return inputs.map(x => {call}); }}"
        return device.page.evaluate(script, inputs)

    tags = ["K10243", "k-1O234", "K1023", "0099", "lost", "KIO2S4"]
    expected = [[near_misses(tag, {"K10234", "K10254"}), next_in_series(tag)] for tag in tags]
    call = "[m.nearMisses(x, key => ['K10234', 'K10254'].includes(key)), m.nextInSeries(x)]"
    assert in_browser("tags", call, tags) == expected
    days = [dt.date(2000, 1, 1) + dt.timedelta(n) for n in range(0, 4000, 5)]
    assert in_browser("season", "m.statWeek(x)", list(map(str, days))) == list(map(stat_week, days))
