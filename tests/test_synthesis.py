"""M as a result, species from samples, and the biology for Stock Synthesis."""

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

import lifehist
from lifehist.maturity.simulator import simulate_fecundity

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def kinds(result):
    return [note.kind for note in result.run["warnings"]]


def test_lorenzens_curve_is_warned_of_and_can_be_scaled():
    rockfish = lifehist.new_species("A rockfish", "Sebastidae", 48, 89)
    lorenzen = {"mortality.curve": "lorenzen"}
    assert "mortality" in kinds(lifehist.prior(rockfish, 1000, settings=lorenzen))
    scaled = lifehist.prior(rockfish, 1000, settings=lorenzen | {"adult_m_per_yr": 0.06})
    at_age = scaled.mortality()["q50"]
    assert np.allclose(scaled.draws["M"], 0.06) and "mortality" not in kinds(scaled)
    assert at_age.is_monotonic_decreasing and at_age.iloc[0] > 0.12 and len(at_age) == 89
    assert scaled.m_estimators().set_index("estimator")["q50"]["hamel_cope"] == pytest.approx(
        5.4 / 89
    )


def test_a_filled_in_shark_holds_the_published_r_and_m():
    shark = lifehist.new_species(
        "Blacktip", "Carcharhinidae", 265, 24, pups=6.6, pregnant_share=0.415, maturity_age_yr=8.3
    )
    viable = lifehist.prior(shark, 5000).viable
    for name, published in {"r": 0.11, "M": 0.074}.items():  # Harry et al. 2019
        assert viable[name].quantile(0.25) < published < viable[name].quantile(0.75)


def test_the_exports_say_what_they_rest_on():
    exports = lifehist.prior(lifehist.new_species("Cod", "Gadidae", 150, 25), 2000).exports()
    words = {name: text.replace("\n#", "") for name, text in exports.items()}
    assert "only on the taxon" in words["stock_synthesis.txt"] and "taxon" not in words["jabba.R"]
    assert "flag 145" in words["multifan_cl.txt"] and "flag 163" in words["multifan_cl.txt"]


@pytest.fixture(scope="module")
def rockfish():
    """Simulated fish of two sexes that die at 0.05 a year, and a fit of their growth."""
    rng = np.random.default_rng(1)
    fish = pd.DataFrame(
        {"sex": ["F", "M"] * 600, "age": rng.geometric(1 - np.exp(-0.05), 1200).clip(max=89)}
    )
    mean = np.where(fish["sex"] == "F", 42, 38) * (1 - np.exp(-0.15 * (fish["age"] + 0.5)))
    fish["length_cm"] = rng.normal(mean, np.interp(mean, [8.5, 42], [0.12, 0.06]) * mean).round(1)
    return fish, lifehist.fit_growth(
        lifehist.read_growth(ages=fish, by="sex"), ss_ages=(1, 40), quick=True
    )


@pytest.mark.fit
def test_a_new_species_uses_its_aged_fish(rockfish):
    known = {"growth": rockfish[1], "subset": "F", "maturity_length_cm": 32}
    fish = lifehist.new_species("A rockfish", **known)
    assert fish.population.max_age_yr == 89 and fish.maturity.l50_cm == 32
    told = [
        note.kind for note in lifehist.new_species("A rockfish", max_age_yr=38, **known).doubts()
    ]
    assert {"older_fish", "m_above_z"} <= set(told)


def parsed(text):
    """The switches and the parameter lines of a block, read as Stock Synthesis reads them."""
    rows = [line.partition("#") for line in text.splitlines() if not line.startswith("#")]
    numbers = [([float(x) for x in values.split()], label.strip()) for values, _, label in rows]
    lines = {label.removesuffix("_GP_1"): x for x, label in numbers if len(x) == 14 and label}
    return [x for x, label in numbers if len(x) != 14 or not label], lines


@pytest.mark.fit
def test_a_block_of_two_sexes_holds_the_fits(rockfish):
    fish, growth = rockfish
    weight = lifehist.fit_weight(sample := lifehist.simulate_fish(2000)[["length_cm", "weight_g"]])
    maturity = {"curve": "logistic_length", "l50_cm": 32, "l95_cm": 36}
    eggs = lifehist.fit_fecundity(simulate_fecundity(2000))
    sexes = [
        lifehist.new_species("A", growth=growth, weight=weight, fecundity=eggs, subset=sex)
        for sex in "FM"
    ]
    block = lifehist.synthesis_biology(*sexes, ss_ages=(1, 40), settings={"maturity": maturity})
    switches, lines = parsed(block.control())
    assert [x[0] for x in switches[:-1]] == [0, 1, 1, 40, -999, 0, 0, 0, 1, 1, 3, 0, 1]
    each = "NatM_uniform L_at_Amin L_at_Amax VonBert_K CV_young CV_old Wtlen_1 Wtlen_2"
    order = [f"{name}_Fem" for name in f"{each} Mat50% Mat_slope Eggs_scalar Eggs_exp_wt".split()]
    assert list(lines) == [
        *order,
        *(f"{name}_Mal" for name in each.split()),
        "CohortGrowDev",
        "FracFemale",
    ]
    assert all(low < start < high for low, high, start, *_ in lines.values())
    start = {name: x[2] for name, x in lines.items()}
    assert start["Mat_slope_Fem"] == pytest.approx(-np.log(19) / 4, rel=0.01)
    assert start["L_at_Amax_Mal"] == pytest.approx(38, rel=0.02)
    mean_kg = start["Wtlen_1_Fem"] * sample["length_cm"] ** start["Wtlen_2_Fem"]
    assert (sample["weight_g"] / 1000 / mean_kg).mean() == pytest.approx(1, abs=0.002)
    kg = start["Wtlen_1_Fem"] * 45 ** start["Wtlen_2_Fem"]
    assert 1000 * start["Eggs_scalar_Fem"] * kg ** start["Eggs_exp_wt_Fem"] == pytest.approx(
        0.2 * 45**3.5 * np.exp(0.045), rel=0.03
    )

    females = fish.query("sex == 'F'")

    def cost(p):
        L1, L2, k, young, old = p
        mean = L1 + (L2 - L1) * np.expm1(-k * (females["age"] - 1)) / np.expm1(-k * 39)
        return -stats.norm.logpdf(
            females["length_cm"], mean, np.interp(mean, [L1, L2], [young, old]) * mean
        ).sum()

    best = optimize.minimize(cost, [8, 42, 0.15, 0.1, 0.1], method="Nelder-Mead").x[3:]
    assert np.allclose([start["CV_young_Fem"], start["CV_old_Fem"]], best, rtol=0.06)
    assert np.allclose(growth.draws[["CV1[F]", "CV2[F]"]].median(), best, rtol=0.06)


def test_an_m_at_age_is_a_table():
    scaled = {"mortality.curve": "lorenzen", "adult_m_per_yr": 0.08}
    switches, lines = parsed(
        lifehist.synthesis_biology(
            "blacktip-shark", max_age=30, settings=scaled, draws=50
        ).control()
    )
    assert switches[0] == [3] and len(switches[1]) == 31 and "NatM_uniform_Fem" not in lines


@pytest.mark.fit
def test_hake_get_no_negative_length(data):
    ages = lifehist.read_growth(ages=data("growth_examples/hake_kimura_by_sex.csv"), by="sex")
    fit = lifehist.fit_growth(ages, ss_ages=(0, 12), quick=True)
    assert (fit.stock_synthesis()["INIT"] > 0).all() and "ss_ages" in kinds(fit)
