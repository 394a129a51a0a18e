"""Growth fits against published values, least squares and simulated truth."""

import numpy as np
import pandas as pd
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def medians(fit):
    return fit.summary().set_index("quantity").q50


@pytest.mark.fit
def test_skipjack(data):
    folder = data("pacific_skipjack_growth")
    curve = lifehist.fit_growth(lifehist.read_growth(ages=folder / "otoliths.csv")).curve()
    seen = curve[curve.age >= 0.2]
    gap = abs(seen.q50 - 81.874 * (1 - np.exp(-1.0907 * (seen.age + 0.2063)))).max()
    print(f"Largest gap from least squares: {gap:.2f} cm")
    assert gap < 1 and curve.age.max() == 1.4
    both = lifehist.fit_growth(
        lifehist.read_growth(ages=folder / "otoliths.csv", tags=folder / "tags.csv")
    )
    assert both.converged and any("ages and tags disagree" in line for line in both.run["warnings"])


@pytest.mark.parametrize("count", [None, 5])
def test_pike(data, count):
    modes = lifehist.find_modes(data("pike_length_mixture/length_freq.csv"), count).summary()
    print(modes.length.tolist())
    assert np.allclose(modes.length[:3], [23.3, 33.1, 41.3], atol=2)


@pytest.mark.fit
def test_shad_reader_c_ages_too_young(data, tmp_path):
    fit = lifehist.fit_growth(
        lifehist.read_growth(readings=data("shad_known_age_readings/readings.csv"))
    )
    print(fit)
    assert fit.converged and fit.draws["bias[C]"].quantile(0.99) < -0.15
    assert abs(medians(fit)[["bias[A]", "bias[B]"]]).max() < 0.08
    assert -1.77 < fit.readers().set_index("reader").mean_error["C"] < -1.35
    assert lifehist.load(lifehist.save(fit, tmp_path)).summary().equals(fit.summary())


@pytest.mark.fit
def test_every_longtail_month_has_modes(data):
    modes = lifehist.find_modes(
        data("longtail_tuna_length_freq/iran_gillnet_monthly.csv")
    ).summary()
    assert modes.groupby(["year", "month"]).ngroups == 210 and modes.length.between(20, 135).all()
    assert modes.fish.sum() == pytest.approx(353_893, abs=5)


@pytest.mark.fit
def test_ageing_error_is_carried_into_the_curve():
    """Noisy ages flatten a curve when they are taken as exact, and not when they are modelled."""
    rng, truth = np.random.default_rng(1), lifehist.growth_curve("vb", Linf=100, k=0.25)
    age = np.floor(rng.lognormal(1.6, 0.5, 1500))
    read = np.maximum(rng.logistic(age, 0.14 * np.maximum(age, 1), (2, 1500)).round(), 0)
    fish = pd.DataFrame(
        {"length": abs(rng.normal(truth.length(age), 3)) + 0.01, "age1": read[0], "age2": read[1]}
    )
    naive = lifehist.fit_growth(
        lifehist.read_growth(ages=fish.eval("age = age1"), any_lengths=True), quick=True
    )
    careful = lifehist.fit_growth(lifehist.read_growth(readings=fish, any_lengths=True), quick=True)
    true = pd.Series({"Linf": 100, "k": 0.25, "t0": 0, "sd_length": 3})
    off = [
        ((f.draws[true.index].mean() - true) / f.draws[true.index].std()).abs()
        for f in (naive, careful)
    ]
    assert off[0].t0 > 4 and off[1].max() < 3
    assert any("bias[1] was fixed" in line for line in careful.run["warnings"])


@pytest.mark.fit
def test_the_robust_option_resists_outliers_and_both_name_them():
    truth = lifehist.growth_curve("gompertz", Linf=146, k=0.7, t0=1.5)
    tags = lifehist.simulate_growth(truth, tags=400).tags
    tags.loc[:11, "recapture_cm"] += 90
    data = lifehist.read_growth(tags=tags)
    plain, robust = (
        lifehist.fit_growth(data, "gompertz", quick=True, robust=r) for r in (False, True)
    )
    assert medians(robust).sd_recapture < 6 < 12 < medians(plain).sd_recapture
    assert abs(medians(robust).k - 0.7) < 0.12 and robust.curve().q50[0] < 3
    assert all(any("rows 1, 2, 3" in line for line in f.run["warnings"]) for f in (plain, robust))


@pytest.mark.fit
def test_what_young_fish_cannot_identify_is_flagged():
    fish = lifehist.simulate_growth().ages.query("age_yr < 1.9")
    fit = lifehist.fit_growth(lifehist.read_growth(ages=fish), preset="yellowfin", draws=300)
    assert any(line.startswith("kappa is not identified") for line in fit.run["warnings"])
    assert any(line.startswith("Linf is an extrapolation") for line in fit.run["warnings"])
