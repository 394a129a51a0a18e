"""Time within the year, errors on catches, JABBA's options, and fits with no index."""

from pathlib import Path

import numpy as np
import other_tools
import pandas as pd
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def fit(catch, index=None, yearly=False, **options):
    stock = lifehist.read_stock(catch, index, yearly=yearly)
    return lifehist.fit_biomass(stock, **{"peels": 0, "draws": 500, **options})


@pytest.fixture(scope="module")
def quarterly():
    """A simulated fast stock, fished mostly in the first quarter and surveyed just after it."""
    rng, B, rows = np.random.default_rng(1), 1000.0, []
    effort = np.interp(range(20), [0, 10, 13, 19], [0.05, 0.7, 0.2, 0.4]) * rng.lognormal(
        0, 0.3, 20
    )
    for year, F in enumerate([*effort, effort[-1]], 2001):
        for quarter, share in enumerate([0.7, 0.2, 0.0, 0.1]):
            rows.append((year + quarter / 4, B, share * F * B))
            B = (B + 0.25 * 0.9 * B * (1 - B / 1000) - rows[-1][2]) * rng.lognormal(0, 0.02)
    truth = pd.DataFrame(rows, columns=["time", "B", "catch"])
    seen = truth[1::4]
    index = pd.DataFrame({"time": seen.time, "survey": seen.B * rng.lognormal(0, 0.05, len(seen))})
    return truth[["time", "catch"]][:-4], index, truth.set_index("time").B, effort


@pytest.mark.fit
def test_a_survey_is_compared_with_the_biomass_at_its_time(quarterly, tmp_path):
    catch, index, B, effort = quarterly
    timed, yearly = fit(catch, index, peels=2), fit(catch, index, yearly=True)
    found = timed.summary().set_index("quantity")
    for name, truth in {"r": 0.9, "K": 1000, "F_Fmsy": effort[-1] / 0.45, "q[survey]": 1}.items():
        assert abs(found.q50[name] - truth) < min(3 * found.sd[name], 0.25 * truth), name
    assert timed.draws["B_at[2011.2500]"].median() == pytest.approx(B[2011.25], rel=0.2)
    # The yearly fit mistakes the catch taken before the survey for a lower q, whose truth is 1
    assert yearly.draws["q[survey]"].quantile(0.95) < 1 < timed.draws["q[survey]"].quantile(0.95)
    assert timed.converged and timed.hindcast().year.tolist() == [2019, 2020]
    assert timed.season().share == pytest.approx(list(catch.catch[-4:] / catch.catch[-4:].sum()))
    reopened = lifehist.load(lifehist.save(timed, tmp_path))
    assert reopened.project().equals(timed.project())
    assert reopened.checklist().equals(timed.checklist())
    assert reopened.to_arviz(integer_years=True).posterior["F"].sel(F_of=2010).size == 2000


@pytest.mark.fit
def test_a_survey_after_the_last_catch_moves_the_advice(quarterly):
    catch, index, _, _ = quarterly
    low = index.assign(survey=index.survey.mask(index.time > 2021, lambda v: v * 0.6))
    usual, lower = (fit(catch, each, rule="ices") for each in (index, low))
    assert usual.residuals().time.max() == 2021.25 and usual.last_year == 2020
    assert lower.draws.process_error_ahead.mean() < usual.draws.process_error_ahead.mean()
    assert lower.advice().catch[0] < 0.97 * usual.advice().catch[0]


@pytest.mark.fit
def test_a_late_survey_is_fitted_with_the_interim_catch(quarterly):
    catch, index, B, _ = quarterly
    taken = 0.7 * catch.catch[-4:].sum()  # Before the survey, had the fishery stayed open
    spared = index.survey.mask(index.time > 2021, B[2021.25] + taken)
    closed = fit(catch, index.assign(survey=spared), rule="ices", interim_catch=0)
    assert abs(closed.draws.process_error_ahead.mean()) < 0.03
    with pytest.warns(lifehist.LifehistWarning, match="counts twice"):
        closed.advice("ices", interim_catch=100)


def test_cutting_the_years_does_not_change_the_model_in_silence(example):
    catch = example.catch.assign(sd_factor=np.where(example.catch.year < 1985, 2, 1))
    assert not lifehist.read_stock(catch, example.index).notes
    notes = lifehist.read_stock(catch, example.index, first_year=1985).notes
    assert any("F has no random walk" in note for note in notes)


@pytest.mark.parametrize("yearly", [False, True])
def test_a_year_that_is_not_over_is_pointed_out(quarterly, yearly):
    catch, index, _, _ = quarterly
    stock = lifehist.read_stock(catch.assign(duration=0.25)[:-2], index[:-1], yearly=yearly)
    assert any("use --last-year 2019" in note for note in stock.notes)


@pytest.fixture(scope="module")
def example():
    return lifehist.simulate_stock()


@pytest.mark.fit
def test_each_catch_has_its_own_error(example):
    catch = example.catch.assign(cv=np.where(example.catch.year < 1984, 0.3, 0.02))
    spread = np.log(fit(catch, example.index).draws[["C[1981]", "C[2000]"]]).std()
    assert spread.tolist() == pytest.approx([np.sqrt(np.log1p(0.3**2)), 0.02], rel=0.1)


@pytest.mark.fit
def test_a_large_sd_factor_sets_a_value_aside(example):
    wild = (example.index.year == 2020) & (example.index.name == "index_1")
    index = example.index.assign(value=example.index.value.mask(wild, lambda v: v * 30))
    weighted = fit(example.catch, index.assign(sd_factor=np.where(wild, 100, 1))).draws
    without = fit(example.catch, index[~wild]).draws
    for name in ("B_Bmsy", "obs_var[index_1]"):
        assert abs(weighted[name].median() - without[name].median()) < 0.25 * without[name].std()


@pytest.mark.fit
def test_a_uniform_q_reweights_the_posterior_by_q(example):
    index = example.index.query("year > 2008")
    flat = fit(example.catch, index, draws=1500).draws
    uniform = fit(example.catch, index, settings={"q": "uniform"}, draws=1500)
    expected = np.average(np.log(flat.K), weights=flat["q[index_1]"] * flat["q[index_2]"])
    assert abs(np.log(uniform.draws.K).mean() - expected) < 0.3 * (np.log(flat.K).mean() - expected)
    assert uniform.priors().set_index("setting").prior["q"] == "uniform"


@pytest.mark.fit
def test_added_error_is_that_of_a_standard_error_and_variances_can_be_shared(example, tmp_path):
    shared = {"obs_var[index_2]": "obs_var[index_1]"}
    added = fit(*example[:2], settings=shared | {"added_obs_var": 0.01})
    stated = fit(example.catch, example.index.assign(se=0.1), settings={"obs_var": "shared"})
    assert np.allclose(added.draws, stated.draws)
    assert added.draws["obs_var[index_1]"].equals(added.draws["obs_var[index_2]"])
    reopened = lifehist.load(added.save(tmp_path, report=False))
    assert np.allclose(reopened.residuals().q95, stated.residuals().q95)
    assert np.allclose(reopened.one_step().residual, stated.one_step().residual)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"q": "flat"}, "uniform or loguniform"),
        ({"added_obs_var": -1}, "must be above 0"),
        ({"added_obs_var": "gamma(mean=0.1, cv=1)"}, "must be a number"),
        ({"obs_var[index_1]": "obs_var[index_3]"}, "not known"),
        ({"obs_var[index_1]": "obs_var[index_1]"}, "itself shared"),
        ({"F_var": 0}, "must be above 0"),
    ],
)
def test_bad_settings(example, settings, words):
    with pytest.raises(lifehist.InputError, match=words):
        fit(*example[:2], settings=settings)


@pytest.mark.fit
def test_swordfish_with_jabbas_settings(data):
    found = other_tools.swordfish(data("south_atlantic_swordfish"))
    assert found.converged
    assert found.draws[list(other_tools.JABBA)].median().to_dict() == pytest.approx(
        other_tools.JABBA, rel=0.1
    )


@pytest.mark.fit
def test_the_blonde_ray_gets_the_benchmarks_advice(data):
    stock = lifehist.read_stock(data("blonde_ray_iberia/observations.csv"))
    # The advice is a low percentile, which the default draws leave too rough for this limit.
    ray = lifehist.fit_biomass(
        stock, settings=other_tools.RAY, peels=0, rule="ices-ray", draws=6000
    )
    table = other_tools.beside_spict("blonde_ray_iberia", ray)
    assert ray.converged and table.ours.between(table.low95, table.high95).all()
    assert ray.advice().year[0] == 2024 and ray.advice().catch[0] == pytest.approx(260, rel=0.25)


def test_the_start_follows_the_early_catches(example):
    def start(first_year):
        stock = lifehist.read_stock(example.catch, first_year=first_year)
        priors = lifehist.fit_biomass(stock, draws=10).tables["priors"]
        return priors.set_index("setting").q50["initial_depletion"]

    assert start(1981) > 0.5 and start(2000) < 0.35


@pytest.mark.filterwarnings("default::lifehist.LifehistWarning")
def test_catch_only_is_loud_and_keeps_its_stated_prior(cli, example):
    example.catch.to_csv("catch.csv", index=False)
    prior = "depletion[2020]=uniform(low=0.2, high=0.6)"
    done = cli("biomass", "--catch", "catch.csv", "--set", prior, "--rule", "ices", "--out", "fit")
    report, found = Path("fit/report.html").read_text("utf-8"), lifehist.load("fit")
    assert all("CATCH ONLY" in text for text in (done.stdout, done.stderr, report))
    assert found.converged
    assert [note.kind for note in found.run["warnings"]] == ["not_accepted", "catch_only"]
    assert found.draws.B_K.quantile([0.25, 0.75]).tolist() == pytest.approx([0.3, 0.5], abs=0.015)
    assert found.draws.MSY.quantile(0.05) < 0.35 * 1e5 / 4 < found.draws.MSY.quantile(0.95)


def test_catch_only_says_when_the_catches_rule_out_the_prior(example, monkeypatch):
    monkeypatch.setattr("lifehist.biomass.fit.catch_only.MOST_BATCHES", 2)
    huge = {"K": "lognormal(median=1e7, sigma=0.1)", "process_var": 0.001}
    partly = fit(example.catch, settings=huge | {"depletion[2020]": "uniform(low=0.1, high=1)"})
    assert "depletion_ruled_out" in [note.kind for note in partly.run["warnings"]]
    with pytest.raises(lifehist.InputError, match="next to no stock"):
        fit(example.catch, settings={"K": 1000})
    with pytest.raises(lifehist.InputError, match="needs an index"):
        fit(example.catch, settings={"q": "uniform"})
