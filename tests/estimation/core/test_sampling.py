"""Convergence diagnostics. They load JAX, so they run in a process of their own."""

import json
import subprocess
import sys

import pytest

from tests.support.running.processes import ROOT

R_HATS = """
import json
import numpy as np
from estimation.core.sampling import _judge

alike = np.random.default_rng(1951).normal(size=(4, 1000))
cases = [alike, alike + [[0], [0], [0], [1]], alike * [[1], [1], [1], [3]]]
diverged = np.zeros(alike.shape)
print(json.dumps([_judge({"x": x, "diverged": diverged}, ["x"], 100).r_hat for x in cases]))
"""


def test_r_hat_finds_chains_that_differ_in_mean_or_in_spread_alone():
    """The expected values are those of `array_stats.rhat` in arviz-stats 0.8.0."""
    printed = subprocess.check_output([sys.executable, "-c", R_HATS], cwd=ROOT)
    assert json.loads(printed) == pytest.approx([1.00049, 1.09418, 1.14598], abs=2e-4)
