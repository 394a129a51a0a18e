"""What the biomass lessons show on real fish also holds where the truth is known."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifehist
from lifehist.biomass.production import FLOOR, depletion_at_msy, next_log_depletion, surplus_rate

P = np.linspace(1e-6, 1, 100_001)


@pytest.mark.parametrize("m", [1, 2, 3.5])
def test_the_surplus_peaks_at_the_reference_points(m):
    surplus = P * surplus_rate(np.log(P), 0.2, m)
    assert_allclose([P[surplus.argmax()], surplus.max() / 0.2], depletion_at_msy(m), atol=1e-4)


def test_the_surplus_is_pella_and_tomlinsons_with_foxs_as_its_limit():
    assert_allclose(surplus_rate(np.log(P), 0.3 * 2.5 / 3.5, 3.5), 0.3 * (1 - P**2.5), atol=1e-12)
    assert_allclose(surplus_rate(np.log(P), 0.2, 1), -0.2 * np.log(P), rtol=1e-6)


def test_a_constant_catch_settles_below_msy_and_collapses_above():
    shares, x = np.array([0.6, 0.95, 1.1]), np.zeros(3)
    for _ in range(150):
        x = next_log_depletion(x, shares * 0.1, fmsy=0.2, m=2)
    assert_allclose(np.exp(x), [*(1 + np.sqrt(1 - shares[:2])) / 2, FLOOR], rtol=1e-5)


@pytest.fixture(scope="module")
def fit():
    catch, index, _ = lifehist.simulate_stock()
    return lifehist.fit_biomass(lifehist.read_stock(catch, index))


@pytest.mark.fit
def test_the_default_fit_covers_the_truth(fit):
    found = fit.summary().set_index("quantity")
    assert fit.converged
    assert found.q05["r"] < 0.35 < found.q95["r"]
    assert found.q05["K"] < 1e5 < found.q95["K"]


@pytest.mark.fit
def test_a_larger_catch_is_never_greener(fit):
    matrix = fit.kobe_matrix(fit.project(catch=[4000, 6000, 8000, 10_000]))
    assert (matrix.diff()[1:] <= 0).all(axis=None)


@pytest.mark.fit
def test_a_saved_fit_reopens_unchanged(fit, tmp_path):
    reopened = lifehist.BiomassFit.load(fit.save(tmp_path, report=False))
    assert reopened.draws.equals(fit.draws) and reopened.run == fit.run
    assert reopened.checklist().equals(fit.checklist())
    assert reopened.project().equals(fit.project())


@pytest.mark.fit
def test_halving_the_catches_halves_only_the_scale(fit):
    catch, index, _ = lifehist.simulate_stock()
    stock = lifehist.read_stock(catch.assign(catch=catch["catch"] / 2), index)
    ratios = lifehist.fit_biomass(stock, peels=0).draws.median() / fit.draws.median()
    assert_allclose(ratios[["K", "MSY", "r", "B_Bmsy"]], [0.5, 0.5, 1, 1], rtol=0.02)


@pytest.mark.fit
def test_a_one_way_trip_leaves_a_ridge_that_a_prior_on_r_shortens():
    catch, index, truth = lifehist.simulate_stock(harvest=np.linspace(0.01, 0.2, 40))
    stock = lifehist.read_stock(catch, index)
    priors = [
        "lognormal(median=0.25, sigma=1, high=2)",
        "lognormal(median=0.35, sigma=0.2, high=2)",
    ]
    vague, informed = (
        lifehist.fit_biomass(stock, settings={"r": r}, peels=0).draws for r in priors
    )

    depletion = truth.to_numpy() / 1e5
    regrown = vague["r"] * np.sum(depletion * (1 - depletion))
    ridge = catch["catch"][:-1].sum() / (depletion[0] - depletion[-1] + regrown)
    assert np.log(vague["r"]).corr(np.log(vague["K"])) < -0.8
    assert abs(np.median(vague["K"] / ridge) - 1) < 0.2

    wide, narrow = (d["K"].quantile(0.95) / d["K"].quantile(0.05) for d in (vague, informed))
    assert narrow < 0.7 * wide
