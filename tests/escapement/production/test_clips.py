"""Doubtful clips, and adults that a brood's clipped fraction leaves out."""

import pytest

from tests.escapement.production.support import LOG, row_of, said


def test_a_tag_settles_a_doubtful_clip(document):
    found = document("doubtful-clips-2018", "doubtful-clips-2021")
    assert round(row_of(found, "smolt", brood=2016)["smolt"]) == 191_437
    inputs = row_of(found, "smolt_inputs", brood=2016)
    assert (inputs["adults_examined"], inputs["clipped"]) == (200, 20)
    assert row_of(found, "tagged_fractions", brood=2016)["theta"] == pytest.approx(0.10)
    assert not said(found, "warning")


def test_the_lab_settles_a_clip_too_and_every_adult_left_out_is_named(river):
    adults = ["1.3,no,,"] * 90 + ["1.3,yes,,040101"] * 9 + ["1.3,doubtful,77,"]
    adults += ["1.3,doubtful,,"] * 3 + [
        "1.3,unknown,78,040101",
        "1.3,no,79,040101",
        ",no,,",
        ",no,,",
    ]
    found = river(
        tagging_log=LOG,
        spawning_sample="site,date,age,adipose_clipped,head_number,tag_code\n"
        + "".join(f"creek,2013-08-01,{one}\n" for one in adults),
        cwt="site,date,head_number,tag_code\ncreek,2013-08-01,77,040101\n",
    )
    inputs, words = row_of(found, "smolt_inputs"), said(found)
    assert (inputs["adults_examined"], inputs["clipped"]) == (101, 10)
    assert "3 adults in 2013" in words["clip_doubtful"]
    assert "2 adults in 2013" in words["adults_without_age"]
    assert said(found, "warning").keys() == {
        "clip_doubtful",
        "tag_without_clip_check",
        "tag_without_clip",
    }
    assert words["clip_doubtful"] in found["warnings"]
