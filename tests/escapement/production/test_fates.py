"""The fates of fish with transmitters."""

import datetime as dt
from itertools import permutations

import pytest

from estimation.season.observations import Detection, Release, Tracking
from estimation.telemetry.radio_tags import fates
from tests.escapement.production.support import DAY, row_of


def test_a_fish_that_drops_back_did_not_spawn_in_the_mainstem(document):
    found = document("radio-drop-back", route="postseason")
    for transmitter in ("151.100.4", "151.100.5"):
        row = row_of(found, "fates", transmitter=transmitter)
        assert (row["fate"], row["last_location"]) == ("unknown", "Lower river")
    shares = {row["location"]: row["share"] for row in found["tables"]["spawning_distribution"]}
    assert shares == pytest.approx({"Mainstem": 1 / 3, "Creek": 2 / 3})


@pytest.mark.parametrize(
    ("heard", "fate"),
    [
        ([(3, "river", True), (5, "flats", True), (30, "flats", False)], ("died", "flats")),
        ([(3, "river", True), (5, "flats", True), (20, "river", True)], ("spawned", "river")),
        ([(20, "river", True), (40, "flats", False)], ("spawned", "river")),
        ([(20, "river", True), (25, "flats", True)], ("unknown", "flats")),
        ([(20, "creek", True), (30, "flats", True)], ("spawned", "creek")),
        ([(3, "flats", True), (3, "river", True)], ("spawned", "river")),
    ],
)
def test_a_fate_goes_by_the_last_active_signal_whatever_the_order_of_rows(heard, fate):
    noon = dt.datetime.combine(DAY, dt.time(12))
    for order in permutations(heard):
        (found,) = fates(
            Tracking(
                releases=[Release(transmitter="1", date=DAY)],
                detections=[
                    Detection(
                        transmitter="1", at=noon + dt.timedelta(days), place=place, active=active
                    )
                    for days, place, active in order
                ],
                places={"creek": "spawning", "river": "mainstem", "flats": "below"},
            )
        )
        assert (found.fate, found.location) == fate
