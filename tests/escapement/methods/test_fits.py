"""The time-stratified estimate. JAX is only ever loaded in a process of its own."""

import json

import pytest

from escapement.fits import services
from escapement.fits.models import Fit
from escapement.pipeline.recompute import recompute
from estimation.core.sampling import Convergence
from tests.support.river import API, PAGES, tally
from tests.support.running.processes import Installation
from tests.support.running.tools import outside

PAGE = f"{PAGES}postseason/bayesian/"


@pytest.mark.parametrize(
    ("name", "mean", "sd"), [("conne-1992", 71_078, 2223), ("conne-1987-daily", 75_638, 3387)]
)
def test_matches_btspas_on_the_conne(tmp_path, name, mean, sd):
    done = Installation(tmp_path).run(
        "calculate", "time-stratified", outside(f"strata/{name}.csv"), "--json"
    )
    found = json.loads(done.stdout)
    assert found["abundance"]["estimate"] == pytest.approx(mean, rel=0.03)
    assert found["abundance"]["se"] == pytest.approx(sd, rel=0.3)
    assert found["ess"] >= 2000


@pytest.fixture
def five_weeks(season, send):
    """10,000 fish, of which a tenth are marked and a fifth examined."""
    for n, fish in enumerate((1000, 2000, 4000, 2000, 1000)):
        day = f"2013-{'05-13 05-20 05-27 06-03 06-10'.split()[n]}"
        send(
            tally("wheel", day, marked=fish // 10),
            tally("drift", day, examined=fish // 5, recaptured=fish // 50, marked_on=day),
        )
    recompute(season.pk)


def alternative(season, client):
    recompute(season.pk)
    rows = client.get(f"{API}postseason/").json()["tables"]["alternatives_large"]
    return next(row for row in rows if "Bayesian" in row["estimator"])


def test_a_fit_stands_among_the_alternatives_until_the_data_change(
    season, five_weeks, biologist, send
):
    assert "has not been run" in str(alternative(season, biologist))
    assert [biologist.post(PAGE, {}).status_code for _ in range(2)] == [302, 302]
    assert b"waits for its turn" in biologist.get(PAGE).content
    services.run_fit(*services.waiting())
    assert alternative(season, biologist)["escapement"] == pytest.approx(10_000, rel=0.06)
    assert b"The run curve" in biologist.get(PAGE).content

    send(tally("wheel", "2013-05-21", marked=30))
    assert "data have changed" in str(alternative(season, biologist))
    assert b"so it is not used" in biologist.get(PAGE).content


def test_a_fit_that_has_not_converged_says_so_and_is_not_used(
    season, five_weeks, biologist, monkeypatch
):
    poor = Convergence(ess=300, r_hat=1.2, divergences=0, draws=8000)
    output = {"abundance": None, "convergence": vars(poor), "faults": poor.faults}
    monkeypatch.setattr(services, "_in_a_child", lambda _: output)
    biologist.post(PAGE, {})
    services.run_fit(*services.waiting())
    row = alternative(season, biologist)
    assert row["escapement"] is None
    assert "chains disagree" in str(row)
    assert b"has not converged, and is not used" in biologist.get(PAGE).content


def test_a_fit_whose_process_keeps_dying_is_given_up(five_weeks, biologist, monkeypatch):
    monkeypatch.setattr(services, "_in_a_child", lambda _: None)
    biologist.post(PAGE, {"through": "22"})
    for _ in range(services.MOST_TRIES + 1):
        services.run_fit(*services.waiting())
    fit = Fit.objects.get()
    assert (fit.state, fit.inputs["matrix"]["weeks"]) == ("failed", [20, 21, 22])


def test_wrong_options_are_named_and_a_partner_starts_nothing(five_weeks, biologist, person):
    assert "“9” is not a week from 20 to 24" in biologist.post(PAGE, {"bad_marks": "21, 9"}).text
    assert person("partner").post(PAGE, {}).status_code == 403
    assert not Fit.objects.exists()
