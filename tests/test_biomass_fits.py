"""The assessment against JAGS, against known truth, and on stocks that are hard to sample."""

import numpy as np
import pandas as pd
import pytest
from biomass_speed import STOCKS, settings_of

import lifehist
import lifehist.biomass.result  # Registers the usual checks
from lifehist.core.results.checks import CHECKS, in_range, register_check
from lifehist.core.sampling.cache import compile_seconds

pytestmark = [pytest.mark.fit, pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")]
BLUEFIN = [
    f"bluefin{year}_{r}_{m}"
    for year in (2006, 1996)
    for r in ("normal", "lognormal")
    for m in (2, "free")
]


def bluefin(data, **options):
    folder = data("bluefin_east_atlantic")
    files = folder / "catch.csv", folder / "cpue.csv"
    return lifehist.read_stock(*files, catch_column="catch_inflated_t", **options)


def reference_run(run, data):
    if not run.startswith("bluefin"):
        name = next(name for name in STOCKS if run in name)
        return lifehist.read_stock(*(data(name) / file for file in STOCKS[name][0])), settings_of(
            name
        )
    year, r, m = run.removeprefix("bluefin").split("_")
    names = ["trap_spain_morocco", "longline_japan_east_med"]
    return bluefin(data, se=False, index_name=names, first_year=1976, last_year=int(year)), {
        "r": "normal(mean=0.6, sd=0.37, low=0)"
        if r == "normal"
        else "lognormal(mu=-1.38, sigma=0.51)",
        "K": "normal(mean=347816, sd=104344, low=0)",
        "m": "uniform(low=1.1, high=3.5)" if m == "free" else 2,
        "initial_depletion": 0.9,
        **dict.fromkeys(["process_var", "obs_var"], "invgamma(shape=0.01, scale=0.01)"),
    }


@pytest.mark.parametrize("run", ["albacore", "bigeye", *BLUEFIN])
def test_the_posterior_is_that_of_jags(run, data):
    jags = (
        pd.read_csv(data("../reference/biomass_jags.csv"))
        .query("run == @run")
        .set_index("quantity")
    )
    stock, settings = reference_run(run, data)
    fit = lifehist.fit_biomass(stock, settings=settings, peels=0)
    ours = fit.summary().set_index("quantity").loc[jags.index]
    shift, spread = (ours.q50 - jags.q50).abs() / jags.sd, (ours.sd / jags.sd - 1).abs()
    print(
        f"{run}: medians {shift.max():.3f} SD, SDs {spread.max():.1%}",
        fit.checklist().found[:3].tolist(),
    )
    assert fit.converged and len(jags) >= 5
    assert shift.max() < 0.15 and spread.max() < 0.15


def test_a_dozen_conflicting_indices_converge():
    catch, index, _ = lifehist.simulate_stock(obs_var=np.linspace(0.005, 0.1, 12))
    number = index["name"].str[6:].astype(int)
    index["value"] *= np.exp((number - 6.5) * (index["year"] - 2000) / 100)
    shown = index[(index["year"] - 1981 - 2 * number).between(0, 18)]
    assert lifehist.fit_biomass(lifehist.read_stock(catch, shown), peels=0).converged


@pytest.mark.parametrize("peak", [0.2, 0.45])
def test_a_one_way_decline_converges(peak):
    catch, index, _ = lifehist.simulate_stock(r=0.15, harvest=np.linspace(0, peak, 40))
    assert lifehist.fit_biomass(
        lifehist.read_stock(catch, index[index.year > 1992]), peels=0
    ).converged


def test_every_bluefin_index_at_once_converges(data):
    assert lifehist.fit_biomass(bluefin(data), "pella", peels=0).converged


@pytest.fixture(scope="module")
def example():
    return lifehist.simulate_stock()


def quick(catch, index, model="schaefer", **options):
    stock = lifehist.read_stock(catch, index)
    return lifehist.fit_biomass(stock, model, **{"peels": 0, "draws": 500, **options})


def test_units_and_row_order_change_no_status(example):
    base = quick(*example[:2]).draws
    other = quick(
        example.catch.eval("catch = catch / 1000")[::-1],
        example.index.eval("value = value * 1e6").sample(frac=1, random_state=0),
    ).draws
    assert np.allclose(base[["r", "B_Bmsy", "F_Fmsy"]], other[["r", "B_Bmsy", "F_Fmsy"]])
    assert np.allclose(base.MSY, other.MSY * 1000)


def test_peels_and_other_priors_compile_nothing(example):
    quick(*example[:2])
    before = compile_seconds()
    fit = quick(*example[:2], peels=3, settings={"K": "lognormal(median=2e5, sigma=0.5)"})
    assert compile_seconds() == before and set(fit.retrospective().peel) == {0, 1, 2, 3}


@pytest.mark.parametrize("years, indices", [(12, 1), (60, 5)])
def test_a_stock_of_another_size_compiles_nothing(example, years, indices):
    quick(*example[:2])
    before = compile_seconds()
    harvest = np.interp(np.linspace(0, 1, years), [0, 0.7, 1], [0.01, 0.3, 0.1])
    catch, index, _ = lifehist.simulate_stock(harvest=harvest, obs_var=[0.03] * indices)
    columns = quick(catch, index).draws.columns
    assert compile_seconds() == before
    assert columns.str.startswith("B[").sum() == years + 1
    assert columns.str.startswith("q[").sum() == indices


def test_a_peel_that_loses_an_index_converges(example):
    index = example.index.query("name == 'index_1' or year >= 2018")
    fit = quick(example.catch, index, peels=4)
    assert set(fit.retrospective().peel) == {0, 1, 2, 3, 4}
    assert "peel_convergence" not in [note.kind for note in fit.run["warnings"]]


def test_a_check_from_outside_reaches_the_warnings_and_the_report(example, monkeypatch, tmp_path):
    monkeypatch.setitem(CHECKS, "biomass", list(CHECKS["biomass"]))

    @register_check("biomass")
    def small_stock(fit):
        yield in_range("size", "Median K", fit.draws.K.median(), high=10, warning="K is large.")

    with pytest.warns(lifehist.LifehistWarning, match="K is large") as raised:
        fit = quick(*example[:2])
    assert "size" in [warning.message.kind for warning in raised]
    assert fit.checklist().iloc[-1][["check", "passed"]].tolist() == ["Median K", False]
    report = (lifehist.save(fit, tmp_path / "fit") / "report.html").read_text("utf-8")
    assert "K is large." in report and ">Median K<" in report


def test_years_of_no_catch():
    catch, index, truth = lifehist.simulate_stock(harvest=[0] * 4 + [0.25] * 26 + [0] * 10)
    fit = quick(catch, index)
    assert fit.converged and (fit.draws.F_Fmsy == 0).all()
    assert abs(fit.draws.B_K.median() - truth.iloc[-1] / 1e5) < 0.2


def test_fox_with_no_process_error_recovers_the_truth():
    catch, index, _ = lifehist.simulate_stock(r=0.2, m=1, process_var=0)
    fit = quick(catch, index, "fox", settings={"process_var": 0}, draws=1000)
    assert fit.converged and np.allclose(fit.draws.Bmsy, fit.draws.K / np.e)
    assert abs(fit.draws.MSY.median() - 0.2 * 1e5 / np.e) < 3 * fit.draws.MSY.std() < 2000


def test_catch_error_a_known_q_and_a_prior_on_depletion(example):
    settings = {
        "catch_cv": 0.1,
        "q[index_1]": 1e-5,
        "depletion[2010]": "normal(mean=0.3, sd=0.005)",
    }
    fit = quick(*example[:2], settings=settings, draws=1000)
    assert fit.converged and np.allclose(fit.draws["q[index_1]"], 1e-5)
    assert (fit.draws["B[2010]"] / fit.draws.K).median() == pytest.approx(0.3, abs=0.015)
    assert np.log(fit.draws["C[1981]"]).std() == pytest.approx(0.1, rel=0.1)
