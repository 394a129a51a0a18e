"""The priors that an assessment uses are the ones that were meant."""

import matplotlib.pyplot as plt
import numpy as np
import pytest
from scipy import stats

import lifehist
from lifehist.biomass.model.settings import choose_settings
from lifehist.deprecated import implied_fmsy, prior_doubts

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


@pytest.fixture(scope="module")
def stock():
    return lifehist.read_stock(*lifehist.simulate_stock()[:2])


@pytest.fixture(scope="module")
def marlin():
    return lifehist.prior("striped-marlin", 8000)


def quick(stock, model="schaefer", **options):
    return lifehist.fit_biomass(stock, model, **{"peels": 0, "draws": 500, **options})


def warned(fit, words):
    return any(words in warning for warning in fit.run["warnings"])


@pytest.mark.fit
def test_swordfish_just_above_fox_is_fox(data):
    folder = data("south_atlantic_swordfish")
    stock = lifehist.read_stock(*(folder / f"{name}.csv" for name in ("catch", "cpue", "se")))
    fox, near = (quick(stock, settings={"m": m}, draws=1000).draws for m in (1, 1.001))
    for name in ("MSY", "B_Bmsy"):
        assert near[name].median() == pytest.approx(fox[name].median(), rel=0.1)
    assert np.allclose(fox.r, fox.Fmsy) and np.allclose(near.r, near.Fmsy * 1.001 / 0.001)


@pytest.mark.parametrize("m", [1, 2])
@pytest.mark.parametrize("life_history", [False, True])
def test_the_prior_on_fmsy_has_no_jump(stock, marlin, m, life_history):
    shapes = [m - 0.001, m + 0.001]
    if not life_history:
        shapes.append(f"uniform(low={m - 0.002}, high={m + 0.001})")

    def quantiles(shape):
        chosen = choose_settings(stock, "pella", {"m": shape}, marlin if life_history else None)
        return np.quantile(implied_fmsy(chosen), [0.1, 0.5, 0.9])

    for shape in shapes:
        assert np.allclose(quantiles(shape), quantiles(m), rtol=0.03)


@pytest.mark.fit
def test_a_given_r_keeps_its_meaning_and_is_warned_of(stock):
    r = "lognormal(median=0.35, sigma=0.01, high=2)"
    ours = quick(stock, settings={"m": 1.188, "r": r})
    assert ours.draws.Fmsy.median() == pytest.approx(0.35 * 0.188 / 1.188, rel=0.02)
    theirs = quick(stock, settings={"m": 1.188, "r_jabba": r})
    assert theirs.draws.Fmsy.median() == pytest.approx(0.35 / 1.188, rel=0.02)
    assert warned(ours, "set r_jabba") and not theirs.run["warnings"]
    assert "r_jabba" in set(theirs.prior_posterior().quantity)
    with pytest.raises(lifehist.InputError, match="r and r_jabba say the same"):
        quick(stock, settings={"r": 0.3, "r_jabba": 0.3})


@pytest.mark.fit
@pytest.mark.parametrize("species", ["atlantic-bluefin", "striped-marlin"])
def test_with_no_information_the_sampler_returns_the_joint_draws(species, tmp_path):
    prior = lifehist.prior(species, 8000)
    stock = lifehist.read_stock(*lifehist.simulate_stock(harvest=[0.1] * 6, obs_var=0.04)[:2])
    silent = {"obs_var": 1e3, "K": 1e12, "q[index_1]": 1e-12}
    fit = quick(stock, prior=prior, prior_as="joint", settings=silent, draws=2500)
    viable = prior.production()
    kept = viable.query("Fmsy < 1")
    assert fit.converged and fit.draws.Fmsy.max() < 1
    for name in ("Fmsy", "m", "r"):  # r is their product, so it tests how they vary together
        assert stats.ks_2samp(fit.draws[name], kept[name]).statistic < 0.04
        tails = [(fit.draws[name] < x).mean() for x in kept[name].quantile([0.05, 0.95])]
        assert np.allclose(tails, [0.05, 0.95], atol=0.02)
    assert warned(fit, f"{1 - len(kept) / len(viable):.1%} of the viable draws")

    ax = lifehist.load(fit.save(tmp_path, report=False)).plot_prior_posterior().axes[0]
    x, density = ax.lines[-1].get_data()
    assert ax.get_xlabel() == "Fmsy (per year)"
    assert np.trapezoid(density, x) == pytest.approx(1, abs=0.06)
    plt.close("all")


@pytest.mark.parametrize("how, convert", [("direct", np.asarray), ("annual", np.expm1)])
def test_a_life_history_keeps_the_cap_on_r(stock, marlin, how, convert):
    r = convert(marlin.viable.r)
    chosen = choose_settings(stock, prior=marlin, prior_as=how)
    assert chosen["r"].value.bounds() == (0, 2)
    assert stats.ks_1samp(r[r < 2], chosen["r"].value.cdf).statistic < 0.1
    assert f"{(r >= 2).mean():.1%} of the viable draws" in next(prior_doubts(chosen))
    assert choose_settings(stock, "fox", None, marlin, how)["Fmsy"].value.bounds() == (0, 1)


def test_a_limit_holds_for_the_whole_prior(stock):
    chosen = choose_settings(stock, settings={"initial_depletion": "lognormal(median=1, sigma=2)"})
    assert chosen["initial_depletion"].value.quantile(0.999) < 5
    assert f"top {stats.norm.sf(np.log(5) / 2):.0%}" in next(prior_doubts(chosen))


@pytest.mark.fit
def test_a_start_outside_its_bounds_and_an_idle_prior_as_are_warned_of(stock):
    start = "lognormal(median=0.9, sigma=0.25, high=0.9)"
    fit = quick(stock, settings={"initial_depletion": start}, prior_as="joint")
    assert warned(fit, f"in {(fit.draws['B[1981]'] > 0.9 * fit.draws.K).mean():.0%} of draws")
    assert warned(fit, "--prior-as joint was ignored")
    assert "before process error" in repr(fit)
