"""A fit to simulated tags, readings and modes together recovers the truth."""

import pytest

import lifehist

pytestmark = [pytest.mark.fit, pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")]


@pytest.fixture(scope="module")
def yellowfin():
    return lifehist.simulate_growth(tags=250, otoliths=60, cohorts=6)


def test_three_sources_recover_the_curve_and_the_biased_teams(yellowfin):
    tags, _, readings, modes, truth = yellowfin
    data = lifehist.read_growth(tags=tags, readings=readings, modes=modes)
    fit = lifehist.fit_growth(data, "vblogk")
    true = {name: getattr(truth, name) for name in ["Linf", "k1", "k2", "alpha", "beta", "t0"]}
    true |= {"rate[team_1]": 0.93, "rate[team_2]": 1.08, "sd_release": 3, "sd_recapture": 5}
    found = fit.summary().set_index("quantity").loc[list(true)].assign(truth=true.values())
    assert fit.converged
    assert ((found["mean"] - found["truth"]).abs() < 3.5 * found["sd"]).all()
    assert fit.plot().axes and fit.plot_sources().axes and fit.plot_residuals().axes


def test_tags_alone_show_the_second_stanza_but_not_t0(yellowfin):
    tags = lifehist.read_growth(tags=yellowfin.tags)
    fit = lifehist.fit_growth(tags, ["vb", "vblogk"], quick=True)
    scores = fit.loo().set_index("curve")
    assert scores.difference["vb"] < -3 * scores.se["vb"]
    assert "t0" not in set(fit.summary().quantity)
