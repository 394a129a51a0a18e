"""Harvest rules, goals, catch paths and pooled runs, as a user meets them."""

import subprocess
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.biomass.checks.one_step import residual_tests

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
RELEASED = Path(__file__).with_name("fixtures") / "format1/biomass"
EXAMPLE = ["biomass", "--catch", "simulated_catch.csv", "--index", "simulated_index.csv"]


@pytest.fixture(scope="module")
def fits():
    catch, index, _ = lifehist.simulate_stock()
    stocks = {
        "base": lifehist.read_stock(catch, index),
        "short": lifehist.read_stock(catch, index.query("name == 'index_2'"), first_year=2005),
    }
    return {name: lifehist.fit_biomass(s, peels=0, draws=1000) for name, s in stocks.items()}


@pytest.mark.fit
def test_the_ices_rule_against_a_projection_by_hand(cli):
    cli("example", "stock")
    words = ["--rule", "ices", "--advice-year", 2022, "--interim-catch", 20_000, "--b-trigger", 1]
    done = cli(*EXAMPLE, *words, "--project-path", "4000,5000", "--peels", 0, "--out", "fit")
    advice, draws = pd.read_csv("fit/advice.csv"), pd.read_csv("fit/draws.csv")
    B = draws["B[2021]"] * (1 + draws.r * (1 - draws["B[2021]"] / draws.K)) - 20_000
    B *= np.random.default_rng(5).lognormal(0, np.sqrt(draws.process_var))
    cut = (B / draws.Bmsy).median()
    assert 0.3 < cut < 0.95 and advice[["rule", "year"]].values.tolist() == [
        ["ices", 2022],
        ["recommended", 2022],
    ]
    assert advice.catch[0] == pytest.approx((cut * draws.Fmsy * B).quantile(0.35), rel=0.02)
    assert "Advice rests on the model's own status" in done.stdout
    assert "The advice for 2022" in done.stdout and "percentile 35" in Path(
        "fit/report.html"
    ).read_text("utf-8")
    future = pd.read_csv("fit/projection.csv")
    assert future.year[0] == 2022 and future.catch[:3].tolist() == [4000, 5000, 5000]


@pytest.mark.fit
def test_a_closed_fishery_and_a_lower_percentile(fits):
    def catch(**changes):
        return fits["base"].advice(lifehist.harvest_rule("ices", **changes)).catch[0]

    assert catch(trigger=4, limit=3) == 0 < catch(percentile=15) < catch() < catch(percentile=50)


@pytest.mark.fit
def test_the_advice_describes_its_own_catch(fits):
    draws = fits["base"].draws
    row = fits["base"].advice(lifehist.harvest_rule("ices", percentile=5, target=0.9), 2021).loc[0]
    assert row.F_Fmsy == pytest.approx((row.catch / draws["B[2021]"] / draws.Fmsy).median())
    assert row.F_Fmsy < 0.85 and row.basis.endswith("at 0.9 times Fmsy (target 0.9)")
    assert fits["base"].project(catch=300).equals(fits["base"].project(catch=[300]))
    with pytest.warns(lifehist.LifehistWarning, match="cannot give the interim catch"):
        fits["base"].advice("ices", interim_catch=7e6)
    with pytest.raises(lifehist.InputError, match="0 or more"):
        fits["base"].advice("ices", interim_catch=[1, [2, 3]])


@pytest.mark.fit
def test_the_largest_catch_meets_its_chance_and_a_larger_does_not(fits):
    catch, recommended = fits["base"].advice(green_chance=0.6, green_year=2030).catch
    assert recommended == catch
    matrix = fits["base"].kobe_matrix(fits["base"].project(catch=[catch, 1.01 * catch]))
    assert matrix[2030].iloc[0] >= 0.6 > matrix[2030].iloc[1]


@pytest.mark.fit
def test_a_goal_out_of_reach_is_a_warning(fits):
    pooled = lifehist.pool(fits, green_chance=0.999, green_year=2021)
    assert np.isnan(pooled.advice().catch[0]) and "not even a closure" in pooled.headline()
    assert pooled.advice().catch[1] == 0
    assert "goal_not_met" in [note.kind for note in pooled.run["warnings"]]


@pytest.mark.parametrize(
    "options, words",
    [
        ("--rule icse", "Did you mean 'ices'"),
        ("--rule ices --percentile 0.35", "1 to 99"),
        ("--rule ices --b-limit 0.8", "above its trigger"),
        ("--rule ices --b-zero nan", "numbers from 0 up"),
        ("--f-target 0.8", "needs a rule"),
        ("--rule ices --advice-year 2020", "from 2021 to 2031"),
        ("--advice-year 2024 --interim-catch 5", "each of the 3 years"),
        ("--interim-catch -5", "0 or more"),
        ("--green-chance 60 --green-year 2030", "between 0 and 1"),
        ("--green-chance 0.6", "go together"),
        ("--green-chance 0.6 --green-year 2019", "--green-year must be"),
        ("--project-path 5,x", "commas between"),
        ("--project-path 5,4,3 --project-years 2", "longer than the projection"),
        ("--catch-only", "--catch-only"),
        ("--rule ices --b-trigger 25000", "shares of Bmsy"),
        ("--rule ices --f-target 80", "multiple of Fmsy"),
        ("--rule ices --f-percentile 0.35", "1 to 99"),
        ("--project-f 20", "0.2 for 20%"),
        ("--project-f-fmsy 80", "0.8 for 80%"),
        ("--project-path 9,500,8,500", "mark thousands"),
        ("--rule rb --percentile 35", "needs no model"),
        ("--rule rb --last-advice 6.2", "wrong scale"),
        ("--rule rb --last-advice 6200000", "wrong scale"),
        ("--rule rb --index-trigger 0.4", "needs a name"),
        ("--rule rb --index-trigger index_1=400", "not in the unit of index_1"),
        ("--rule rb --index-trigger index1=0.4", "Did you mean 'index_1'"),
        ("--rule ices --index-trigger 0.4", "rb, rfb and chr alone"),
        ("--last-advice 6000", "needs a rule"),
        ("--catch-unit 1000", "a short name"),
    ],
)
def test_bad_options_are_refused_before_the_fit(cli, options, words):
    cli("example", "stock")
    done = cli(*EXAMPLE, *options.split(), "--out", "fit")
    assert done.returncode == 2 and words in done.stderr, done.stderr
    assert not Path("fit").exists()


@pytest.mark.fit
def test_a_pool_is_the_weighted_mixture(cli, fits):
    for name, fit in fits.items():
        fit.save(name, report=False)
    words = ["--weight", 3, "--weight", 1, "--project-catch", 7000]
    words += ["--rule", "ices", "--advice-year", 2021]
    assert cli("pool", "base", "short", *words, "--out", "grid").returncode == 0
    pooled, base, short = lifehist.load("grid"), *fits.values()

    def mixed(measure):
        return pytest.approx(0.75 * measure(base) + 0.25 * measure(short), abs=0.02)

    assert pooled.kobe().year.tolist() == list(range(2005, 2021))
    assert pooled.kobe().green.iloc[-1] == mixed(lambda fit: fit.kobe().green.iloc[-1])
    assert pooled.project().query("policy == 'catch'").p_green.values == mixed(
        lambda f: f.project(catch=[7000]).p_green.values
    )
    assert pooled.draws.B_Bmsy_calibrated.lt(1).mean() == mixed(
        lambda f: f.draws.B_Bmsy_calibrated.lt(1).mean()
    )
    low, high = sorted(fit.advice("ices", 2021).catch[0] for fit in fits.values())
    assert 0.99 * low < pd.read_csv("grid/advice.csv").catch[0] < 1.01 * high
    assert cli("compare", "grid", "base").returncode == 0


@pytest.mark.fit
def test_a_batch_can_end_in_a_pool(cli, fits):
    fits["base"].save("base", report=False)
    fits["base"].tables["catch"].to_csv("catch.csv", index=False)
    Path("grid.toml").write_text("""
        [[run]]
        name = "blind"
        command = "biomass"
        catch = "catch.csv"
        draws = 200
        no_report = true
        [[run]]
        name = "both"
        command = "pool"
        runs = ["base", "blind"]
        weight = [4, 1]
        project_path = [900, 800]
        no_report = true
    """)
    assert cli("batch", "grid.toml", "--out", "grid", "--no-report").returncode == 0
    both = lifehist.load("grid/both")
    assert both.runs().weight.tolist() == [0.8, 0.2] and "blind: CATCH ONLY" in both.headline()
    assert both.project().catch[:3].tolist() == [900, 800, 800]


def test_a_released_result_gives_advice_and_can_be_pooled():
    old = lifehist.load(RELEASED)
    pooled = lifehist.pool({"old": old}, rule="ices")
    assert pooled.advice().catch[0] == pytest.approx(old.advice("ices").catch[0], rel=0.1)
    assert "Calibrated" not in pooled.headline()


@pytest.mark.fit
def test_what_cannot_be_pooled(fits):
    catch = fits["base"].tables["catch"]

    def blind(catch):
        return lifehist.fit_biomass(lifehist.read_stock(catch), draws=10)

    for runs, weights, words in [
        (fits | {"early": blind(catch[:-1])}, None, "same year"),
        (fits | {"kg": blind(catch.eval("catch = catch * 1000"))}, None, "in one unit"),
        (fits | {"prior": lifehist.prior("blacktip-shark", 100)}, None, "not an assessment"),
        (fits, [1, -1], "above 0"),
        (fits, {"base": 1, "other": 1}, "a weight for each"),
        ({}, None, "assessments by name"),
    ]:
        with pytest.raises(lifehist.InputError, match=words):
            lifehist.pool(runs, weights)
    assert "rough HAS NOT CONVERGED" in lifehist.pool(fits | {"rough": blind(catch)}).headline()


def test_the_three_tests_are_rs():
    z = np.random.default_rng(2).normal(0.2, 1, 25)
    tests = "t.test(z)$p.value, Box.test(z, 4, 'Ljung')$p.value, shapiro.test(z)$p.value"
    script = f"z <- c({', '.join(map(str, z))}); cat({tests})"
    try:
        theirs = subprocess.check_output(["Rscript", "-e", script], text=True).split()
    except FileNotFoundError:
        pytest.skip("Rscript is absent")
    assert list(residual_tests(z).values()) == pytest.approx(list(map(float, theirs)), rel=1e-4)


@pytest.mark.fit
def test_a_trend_in_catchability_fails_the_one_step_tests(fits):
    catch, index, _ = lifehist.simulate_stock()
    creep = np.exp(0.04 * (index.year - 2000) * (index.name == "index_2"))
    stock = lifehist.read_stock(catch, index.assign(value=index.value * creep))
    checks = lifehist.fit_biomass(stock, peels=0, draws=500).checklist().set_index("check").passed
    assert not checks["One-step bias p, index_2"]
    assert fits["base"].one_step().residual.std() == pytest.approx(1, abs=0.15)
