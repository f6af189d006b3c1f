"""Bayesian fits keep their keys, and those of release 0.3.0 still open."""

import json

import numpy as np
import pytest

from escapement.fits import child, services
from escapement.pipeline.recompute import recompute
from estimation.core.sampling import Convergence
from estimation.production import age_structured
from tests.escapement.production.support import row_of, said
from tests.support.published import DATA, command, rows
from tests.support.river import API, PAGES


@pytest.fixture
def fitted(season, biologist, monkeypatch):
    """Stores a fit of the Taku's years, with long-tailed draws in place of the sampler's."""
    command("import_history", "river", DATA / "taku-age-structured.csv")
    recompute(season.pk)

    def sample(model, start, **_):
        random, years = np.random.default_rng(1), len(rows("taku-age-structured"))
        draws = {
            name: random.normal(mean, 0.02, 4000)
            for name, mean in (
                ("productivity", 1.5),
                ("ln_alpha", 1.3),
                ("sigma", 0.5),
                ("phi", 0.2),
            )
        }
        draws["beta"] = np.append(random.lognormal(0, 0.5, 3998), [1e-4, 1e-4])
        draws["spawners"] = random.normal(np.linspace(-1, 1, years), 0.1, (4000, years))
        draws["recruits"] = draws["residuals"] = random.normal(0, 0.1, (4000, years - 5))
        return draws, Convergence(ess=3000, r_hat=1.0, divergences=0, draws=4000)

    def run(as_stored=lambda output: output):
        monkeypatch.setattr(age_structured, "sample", sample)
        monkeypatch.setattr(
            services,
            "_in_a_child",
            lambda fit: as_stored(json.loads(json.dumps(child.fit(fit.kind, fit.inputs, None)))),
        )
        biologist.post(f"{PAGES}stock/goal/", {"run": ""})
        services.run_fit(*services.waiting())
        assert biologist.get(f"{PAGES}stock/goal/").status_code == 200
        return biologist.get(f"{API}production/").json()

    return run


def test_the_bayesian_models_tables_keep_the_keys_of_release_0_3_0(fitted):
    found = fitted()
    assert found["tables"]["age_structured"][0].keys() >= {
        "quantity",
        "median",
        "median_se",
        "median_lower",
        "median_upper",
    }
    assert found["tables"]["age_structured_convergence"][0].keys() >= {
        "converged",
        "effective_draws",
        "r_hat",
        "divergences",
        "draws",
    }
    assert said(found, "warning").keys() >= {"weak_density_dependence", "goal_poorly_supported"}


def test_a_fit_stored_by_release_0_3_0_still_opens_and_warns(fitted):
    def as_it_was(output):
        del output["messages"], output["notes"]
        output["s_msy"]["se"] = 4e6
        return output

    found = fitted(as_it_was)
    assert "density dependence" in said(found, "warning")["uncoded"]
    assert "goal_poorly_supported" in said(found, "warning")
    best = row_of(found, "age_structured", quantity="S_msy")
    assert best["median_se"] == pytest.approx(
        (best["median_upper"] - best["median_lower"]) / 3.92, abs=1
    )
