import datetime as dt

import pytest

from estimation.season.observations import Detection, Release, Survey, Tracking
from estimation.season.past import Factor, PastYear
from estimation.surveys.peaks import expand_surveys, peak_counts
from estimation.telemetry.radio_tags import fates

DAY = dt.date(2014, 7, 1)
HISTORY = {
    2011: PastYear({"a": 60, "b": 40}, 400),
    2012: PastYear({"a": 50, "b": 50}, 600),
    2015: PastYear({"a": 1, "b": 1}, 9000),
}


def expanded(*streams, factors=()):
    peaks = peak_counts(Survey(stream=stream, date=DAY, count=100) for stream in streams)
    return expand_surveys(peaks, HISTORY, factors, 2014)


def test_a_factor_comes_from_earlier_years_and_is_flagged_while_they_are_few():
    (found,) = expanded("a", "b")
    assert (found.escapement.estimate, found.factor.se) == (1000, pytest.approx(3**0.5))
    assert "2 years" in found.cautions[0]


def test_an_index_that_lacks_a_stream_is_not_expanded_but_another_factor_can_be():
    whole, part = expanded("a", factors=[Factor(), Factor(streams=("a",), given=7, given_se=1)])
    assert (whole.escapement, whole.reason) == (None, "the index lacks b")
    assert (part.escapement.estimate, part.escapement.se) == (700, 100)


@pytest.mark.parametrize(
    ("heard", "fate", "location"),
    [
        ([], "unknown", ""),
        ([(3, "flats", True), (30, "creek", False)], "spawned", "creek"),
        ([(20, "river", True), (40, "river", False)], "spawned", "river"),
        ([(2, "river", True), (9, "river", False)], "died", "river"),
        ([(2, "flats", True)], "unknown", "flats"),
        ([(-5, "creek", True)], "unknown", ""),
    ],
)
def test_a_fate_follows_from_the_detections(heard, fate, location):
    noon = dt.datetime.combine(DAY, dt.time(12))
    tracking = Tracking(
        releases=[Release(transmitter="1", date=DAY)],
        detections=[
            Detection(transmitter="1", at=noon + dt.timedelta(days), place=place, active=active)
            for days, place, active in heard
        ],
        places={"creek": "spawning", "river": "mainstem", "flats": "below"},
    )
    assert [(one.fate, one.location) for one in fates(tracking)] == [(fate, location)]
