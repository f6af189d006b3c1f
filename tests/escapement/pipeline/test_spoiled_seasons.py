"""A clean season, spoiled in one way: the estimate hardly moves, or a warning names the trouble."""

import pytest

from tests.support import spoiling
from tests.support.invented import warning_codes

pytestmark = pytest.mark.django_db
# What the tests of a mark-recapture estimate may say of good data.
OF_THE_METHOD = {"pooling_untested", "darroch_se_understated"}


@pytest.mark.parametrize("kind", sorted({kind for kind, _, _ in spoiling.WAYS.values()}))
def test_the_clean_seasons_have_no_warning_about_their_data(kind):
    final = spoiling.clean(kind)[1]
    assert final["escapement"]
    assert warning_codes(final) <= OF_THE_METHOD | {"composition_of_passage"}


@pytest.mark.parametrize("name", spoiling.WAYS)
def test_it_moves_by_under_two_percent_or_is_named(name):
    outcome = spoiling.outcome(name)
    assert outcome.passes, outcome
