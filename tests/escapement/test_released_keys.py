"""Every key that a release gave is still there, whatever the tables' headings say."""

import json
from collections import defaultdict

import pytest

from escapement.methods.calculators import CALCULATORS
from tests.support import documents
from tests.support.running.processes import ROOT, Installation

RELEASED = {
    path.parent.name: json.loads(path.read_text())
    for path in (ROOT / "tests" / "releases").glob("*/keys.json")
}


def assert_kept(named):
    found = defaultdict(set)
    for name, document in named:
        found[name] |= documents.fixed_keys(document)
    assert RELEASED
    for version, keys in RELEASED.items():
        lost = {name: sorted(set(keys.get(name, ())) - now) for name, now in found.items()}
        assert not any(lost.values()), f"Keys of {version} are gone: {lost}"


def test_the_estimates_postseason_and_production_documents(db, tmp_path):
    assert_kept(documents.season_documents(tmp_path))


def test_the_documents_of_calculate(tmp_path):
    assert_kept(documents.calculated(tmp_path))


@pytest.mark.parametrize("fit", documents.FITS, ids=lambda fit: fit[0])
def test_the_documents_of_the_bayesian_fits(fit, tmp_path):
    pytest.importorskip("numpyro")
    output = Installation(tmp_path).run(*documents.calculate_arguments(tmp_path, *fit)).stdout
    assert_kept([(fit[0], json.loads(output))])


def test_every_method_of_calculate_is_tried():
    assert {one[0] for one in (*documents.CALCULATIONS, *documents.FITS)} == set(CALCULATORS)
