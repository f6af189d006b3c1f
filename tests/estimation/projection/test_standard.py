import datetime as dt
import math

import pytest

from estimation.core.quantities import Estimate, NoEstimate
from estimation.projection.standard import (
    chance_of_at_least,
    project_escapement,
    project_terminal_run,
)
from estimation.projection.timing import RunTiming, Share

PASSAGE = Estimate(9000, 1000, 7000, 11000, "chapman")


def test_the_run_is_fish_so_far_over_the_share_with_both_errors():
    run = project_terminal_run(passage=PASSAGE, share=Share(0.5, 0.01, 5), marine_harvest=1000)
    assert run.estimate == 20000
    assert run.se == pytest.approx(20000 * math.sqrt(0.1**2 + 0.2**2))
    assert run.lower < run.lower_80 < run.estimate < run.upper_80 < run.upper
    assert run.lower * run.upper == pytest.approx(20000**2)
    assert chance_of_at_least(run, run.lower_80) == pytest.approx(0.9)
    assert project_escapement(run, harvest=3000).upper_80 == run.upper_80 - 3000


def test_there_is_no_projection_under_five_percent():
    with pytest.raises(NoEstimate, match=r"proportion of the run averages 4\.9%"):
        project_terminal_run(passage=PASSAGE, share=Share(0.049, 0.001, 5))


def test_the_share_is_the_mean_of_earlier_years_by_month_and_day():
    days = {(2011, 1): 1, (2011, 2): 3, (2012, 1): 30, (2012, 2): 10, (2013, 1): 999}
    timing = RunTiming([(dt.date(y, 6, d), fish) for (y, d), fish in days.items()], year=2013)
    assert timing.share(dt.date(2013, 6, 1)) == Share(0.5, 0.125, 2)


def test_one_year_of_timing_is_not_taken_as_certain():
    timing = RunTiming([(dt.date(2012, 6, day), 1) for day in range(1, 21)], year=2013)
    assert timing.share(dt.date(2013, 6, 10)).variance == pytest.approx(0.25**2)
