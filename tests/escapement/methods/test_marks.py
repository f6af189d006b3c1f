"""What is a mark and what is a recapture, from uploaded sheets to the estimates."""

import pytest

from tests.support.river import fish, found, sheet, tally

LATER = "2013-06-05"


@pytest.fixture
def counts(send, estimates):
    """After two fish are tagged at the wheel: (marked, examined, recaptured), weekly and final."""
    send(sheet(rows=[fish("K1"), fish("K2")]))

    def after(*sheets, final=False):
        send(*sheets)
        document = estimates()
        one = document["final"] if final else document["weeks"][-1]
        return one["marked"], one["examined"], one["recaptured"]

    return after


def later(form, site, *rows):
    return sheet(form, site, rows, LATER)


@pytest.mark.parametrize(
    "mark",
    [
        {"tag_found": "K1"},
        {"tag_found": "X999"},
        {"punch_found": "yes"},
        {"axillary_clip_found": "yes"},
    ],
)
def test_a_tag_or_a_secondary_mark_is_a_recapture(counts, mark):
    assert counts(later("fishery_sample", "market", found(**mark), found())) == (2, 2, 1)


def test_a_fish_caught_again_at_the_marking_site_is_neither(counts):
    assert counts(later("asl", "wheel", found("K1"))) == (2, 0, 0)


def test_a_retagged_fish_is_one_mark_and_is_known_by_its_new_tag(counts):
    retagged = later("asl", "wheel", fish("K3", punch_found="yes"))
    assert counts(retagged, later("fishery_sample", "market", found("K3"))) == (2, 1, 1)


@pytest.mark.parametrize("fate", ["sacrificed", "died"])
def test_a_dead_fish_is_no_mark(counts, fate):
    assert counts(later("asl", "wheel", fish("K3", fate=fate))) == (2, 0, 0)


def test_a_matched_recapture_keeps_its_size_class_at_marking(counts):
    medium = sheet(rows=[fish("K3", length_mm=650)])
    grown = later(
        "fishery_sample", "market", found("K3", length_mm=670), found("K1", length_mm=650)
    )
    assert counts(medium, grown) == (2, 1, 1)


def test_test_fishery_tags_count_only_after_the_season(counts):
    tagged = later("asl", "drift", fish("T1"))
    shed = found(punch_found="yes", punch_type="double")
    assert counts(tagged, later("fishery_sample", "market", shed)) == (2, 2, 0)
    assert counts(later("spawning_sample", "creek", found("T1")), final=True) == (3, 1, 1)


def test_a_fish_already_sampled_on_the_grounds_does_not_count_again(counts):
    punches = [found(lower_punch=punch) for punch in ("single", "slashes", "double", "")]
    assert counts(later("spawning_sample", "creek", *punches), final=True) == (2, 2, 0)


def test_a_tag_recovered_twice_counts_once(counts):
    assert counts(later("fishery_sample", "market", found("K1"), found("K1"))) == (2, 1, 1)


def test_a_fish_with_no_length_counts_in_the_class_that_it_was_given(counts):
    rows = [{"size_class": "large"}, {}]
    assert counts(later("spawning_sample", "creek", *rows), final=True) == (2, 1, 0)


def test_another_species_is_left_out(counts):
    assert counts(later("asl", "wheel", fish("S1", species="420"))) == (2, 0, 0)


def test_a_tag_handed_in_is_a_lost_mark_but_no_recapture(counts, estimates):
    assert counts(later("tag_return", "ocean", {"tag_found": "K1"})) == (2, 0, 0)
    assert estimates()["weeks"][-1]["marks_lost"] == 1


def test_marks_in_a_marine_catch_are_expanded_by_the_fraction_sampled(send, estimates):
    send(tally("wheel", marked=100), tally("ocean", harvested=200, examined=50, recaptured=2))
    send(tally("market", harvested=300, examined=300, recaptured=10))
    document = estimates()
    week, final = document["weeks"][-1], document["final"]
    assert week["marks_lost"] == 8
    assert week["passage"]["estimate"] == pytest.approx(93 * 301 / 11 - 1)
    assert final["escapement"]["estimate"] == pytest.approx(final["passage"]["estimate"] - 300)
    assert final["terminal_run"]["estimate"] == pytest.approx(final["passage"]["estimate"] + 200)
