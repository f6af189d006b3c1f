"""Programs written against a release still import what they did."""

import json
import pickle
from importlib import import_module

import pytest

from tests.support.published import DATA

RELEASED = [
    (module, names.split())
    for path in (DATA / "released-names").glob("*.json")
    for module, names in json.loads(path.read_text()).items()
]


def test_every_public_name_imports_from_its_old_place():
    assert sum(len(names) for _, names in RELEASED) > 400
    for module, names in RELEASED:
        if module != "escapement.wsgi":  # it would set the process up as a server
            import_module(module)
        for name in names:
            exec(f"from {module} import {name}")


def test_an_old_name_is_the_same_object_as_the_new():
    from estimation.makeup import makeup

    from estimation import chapman
    from estimation.composition.age_sex_length import age_sex_length
    from estimation.counts import counted_passage, daily

    assert makeup is age_sex_length
    assert counted_passage is daily.counted_passage
    assert round(chapman.chapman(marked=287, examined=624, recaptured=56).estimate) == 3157


def test_a_star_import_and_an_old_pickle_work():
    names = {}
    exec("from estimation.outlook import *", names)
    assert "weekly_outlooks" in names
    assert pickle.loads(b"cestimation.chapman\nLostMarks\n.")(3, 0.5).expanded == 6


@pytest.mark.parametrize("line", ["import estimation.nothing", "from estimation.counts import no"])
def test_what_never_was_is_still_an_error(line):
    with pytest.raises(ImportError):
        exec(line)
