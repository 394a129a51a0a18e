"""Quick assessments, hard stocks and large tag studies: the fits made by importance sampling."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from real_stocks import inputs, read_set

import lifehist
from lifehist.biomass.fit import runs
from lifehist.biomass.fit.sampling import sample_runs
from lifehist.biomass.model.description import describe_model
from lifehist.biomass.model.settings import choose_settings
from lifehist.biomass.quick.fitting import Budget
from lifehist.growth.fit import costs

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
CATCH, INDEX, _ = lifehist.simulate_stock()
STOCK = lifehist.read_stock(CATCH, INDEX)
FIXTURE = Path(__file__).parent / "fixtures" / "weighted1"


def test_a_quick_fit_never_imports_jax(tmp_path):
    CATCH.to_csv(tmp_path / "catch.csv", index=False)
    INDEX.to_csv(tmp_path / "index.csv", index=False)
    program = """import sys
from lifehist.cli.main import app
words = "biomass --catch catch.csv --index index.csv --quick --rule ices --out fit"
app(words.split(), standalone_mode=False)
assert "jax" not in sys.modules"""
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True, capture_output=True)
    fit = lifehist.load(tmp_path / "fit")
    assert fit.run["method"] == "importance" and fit.verdict().accepted
    assert fit.retrospective().peel.max() == 5 and len(fit.advice())
    assert "importance sampling" in (tmp_path / "fit" / "report.html").read_text("utf-8")


OPTIONS = {
    "pella, with a pinned year": (
        "pella",
        {"depletion[2005]": "lognormal(median=0.35, sigma=0.1)"},
    ),
    "a known q, and a uniform one": (
        "fox",
        {"q": "uniform", "q[index_1]": "lognormal(median=1e-4, sigma=0.3)"},
    ),
    "a walk in F": ("schaefer", {"F_var": "estimated", "obs_var": "shared", "added_obs_var": 0.01}),
    "bounds, and a late process": ("schaefer", {"B_K_high": 0.9, "process_start": 1990}),
}


@pytest.mark.fit
@pytest.mark.parametrize(("model", "given"), OPTIONS.values(), ids=OPTIONS)
def test_it_honours_each_option_as_the_sampler_does(model, given):
    described = describe_model(STOCK, choose_settings(STOCK, model, given))
    (sampled,) = sample_runs(described, [0], chains=4, draws=2500, seed=1)
    options = {"settings": given, "peels": 0, "quick": True}
    fits = [lifehist.fit_biomass(STOCK, model, seed=seed, **options) for seed in range(1, 6)]
    assert fits[0].converged
    quick = pd.concat(fit.draws for fit in fits)  # The worst of 150 quantiles is noisy in one fit
    for name in sampled.columns[3:][sampled.iloc[:, 3:].nunique() > 100]:
        ours, theirs = (np.log(d[name]).quantile([0.1, 0.5, 0.9]) for d in (quick, sampled))
        assert (ours - theirs).abs().max() < 0.3 * np.log(sampled[name]).std(), name


def test_it_gives_the_scale_that_samples_give():
    catch = pd.DataFrame({"year": range(1991, 2021), "catch": 1000.0})
    stock = lifehist.read_stock(catch, catch[15:].assign(cpue=[1, 1.1, 0.9] * 5)[["year", "cpue"]])
    ages = lifehist.simulate_catch_sample(F=0.6)
    sample = lifehist.fit_mortality(ages=ages, settings={"M": 0.3})
    alone, both = (
        lifehist.fit_biomass(stock, peels=0, quick=True, samples=s) for s in (None, sample)
    )
    assert both.draws.F_Fmsy.median() > 2 * alone.draws.F_Fmsy.median()


@pytest.mark.parametrize(
    ("index", "given", "cause"),
    [
        (INDEX, {"catch_cv": 0.1}, "errors in the catches"),
        (INDEX.assign(year=INDEX.year + 0.5), {"F_var": "estimated"}, "random walk in F"),
    ],
)
def test_what_it_cannot_honour_is_refused(index, given, cause):
    with pytest.raises(lifehist.InputError, match=f"{cause}.*quick=True"):
        lifehist.fit_biomass(lifehist.read_stock(CATCH, index), settings=given, quick=True)


def test_poor_weights_are_not_accepted(monkeypatch):
    monkeypatch.setattr(runs, "QUICK", Budget(1000, 300))
    fit = lifehist.fit_biomass(STOCK, peels=1, quick=True)
    assert not fit.converged and not fit.verdict().accepted
    assert "without --quick" in fit.alarm()[0] and fit.alarm()[0] in fit.headline()


def test_a_stock_with_nothing_to_estimate_but_its_path():
    given = {"r": 0.4, "K": 1e5, "initial_depletion": 1, "process_var": 0.005, "obs_var": 0.03}
    fit = lifehist.fit_biomass(STOCK, settings=given, peels=0, quick=True)
    assert fit.converged and fit.draws.K.nunique() == 1 < fit.draws.B_K.nunique()


@pytest.mark.fit
@pytest.mark.parametrize("given", [{}, {"F_var": "estimated"}])
def test_a_hard_stock_converges(data, given):
    data("survey_stocks")
    rows = read_set("survey_stocks")[1].query("stock == 'cmsy_med_MERLMER_SA'")
    fit = lifehist.fit_biomass(lifehist.read_stock(**inputs(rows)), settings=given, peels=2)
    assert fit.converged and fit.run["method"] == "importance"
    assert fit.summary().rhat.max() < 1.01 and fit.summary().ess.min() > 800


@pytest.mark.fit
def test_tags_are_weighted_unless_the_weights_fail(monkeypatch):
    curve = lifehist.growth_curve("vb", Linf=100, k=0.4)
    tags = lifehist.read_growth(tags=lifehist.simulate_growth(curve, tags=200).tags)
    weighted = lifehist.fit_growth(tags)
    assert weighted.run["method"] == "importance" and weighted.mixing().ess.min() > 800
    monkeypatch.setattr(costs.Weighted, "is_good", lambda self, least: False)
    sampled = lifehist.fit_growth(tags, draws=400)
    assert sampled.run["method"] == "nuts" and "weights" not in sampled.run
    assert weighted.draws.k.median() == pytest.approx(sampled.draws.k.median(), rel=0.05)


@pytest.mark.fit
def test_the_skipjack_is_told_which_source_lowers_linf(data):
    folder = data("pacific_skipjack_growth")
    fit = lifehist.fit_growth(
        lifehist.read_growth(tags=folder / "tags.csv", ages=folder / "otoliths.csv")
    )
    assert any("The tags pull it down" in warning for warning in fit.run["warnings"])


@pytest.mark.parametrize("kind", ["biomass", "growth"])
def test_the_first_weighted_results_open_and_their_damage_is_found(kind, tmp_path):
    fit = lifehist.load(FIXTURE / kind)
    saved = pd.read_csv(FIXTURE / kind / "summary.csv")
    assert np.allclose(fit.summary().q50, saved.q50) and "Pareto k" in fit.checklist().check[0]
    folder = shutil.copytree(FIXTURE / kind, tmp_path / kind)
    run = json.loads((folder / "run.json").read_text("utf-8"))
    del run["weights"]["pareto_k"]
    (folder / "run.json").write_text(json.dumps(run), "utf-8")
    with pytest.raises(lifehist.InputError, match="pareto_k"):
        lifehist.load(folder)


def test_samples_with_a_borrowed_steepness_warn_that_the_scale_is_partial():
    fish, ages = lifehist.new_species("Cod", "Gadidae", 65, 18), lifehist.simulate_catch_sample()
    for species, warned in [(fish, True), (fish.central(), False)]:
        sample = lifehist.fit_mortality(ages=ages, species=species, draws=200)
        fit = lifehist.fit_biomass(STOCK, peels=0, quick=True, samples=sample)
        assert any("partly set the scale" in w for w in fit.run["warnings"]) == warned


def test_a_prior_on_k_in_the_wrong_unit_is_not_accepted():
    given = {
        "K": "lognormal(median=100, sigma=0.5)",
        "process_var": "invgamma(shape=4, scale=0.01)",
    }
    fit = lifehist.fit_biomass(STOCK, settings=given, peels=1, quick=True)
    assert not fit.converged and not fit.verdict().accepted
