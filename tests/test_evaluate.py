"""Closed-loop tests: the operating model, the procedures, and the command."""

import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from distributed import LocalCluster
from numpy.testing import assert_allclose

import lifehist
from lifehist.biomass.advice.lengths import CatchLengths, mean_lengths
from lifehist.biomass.evaluate import running
from lifehist.core.reading.account import account_table
from lifehist.life.histories import draw_histories
from lifehist.management.population import catch, fish_at, operating_model, spawners
from lifehist.steepness.reference_points import msy_reference_points

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
SMALL = {"histories": "one-way", "replicates": 10, "years": 6, "workers": 1}


@pytest.fixture(scope="module")
def cod():
    fish = lifehist.new_species("Cod", "Gadidae", 150, 25, maturity_age_yr=5)
    return lifehist.load_species(fish, {"fishery.selected50_yr": 3, "fishery.selected95_yr": 5})


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"population.recruitment": "ricker"},
        {"population.plus_group": False, "population.max_age_yr": "uniform(low=10, high=20)"},
        {"population.plus_group": True, "population.max_age_yr": "uniform(low=10, high=20)"},
        {"population.first_age_yr": 0, "population.lag_yr": 1},
        {"population.lag_yr": 1},
    ],
    ids=str,
)
def test_with_no_noise_the_stock_settles_at_the_reference_points(cod, settings):
    histories = draw_histories(cod, 12, 1, settings)
    fish, table = operating_model(histories), histories.table
    v, curve = histories.fish.fishery.selectivity(table), histories.species.population.recruitment
    peak = msy_reference_points(table, histories.h, v, curve)
    last = fish_at(fish, np.tile(peak.Fmsy, (1500, 1)))[-1]
    assert_allclose(spawners(fish, last.N) / fish.S0, peak.Bmsy_B0, rtol=1e-4)
    assert_allclose(catch(fish, last) / fish.unfished[0], peak.MSY_kg, rtol=1e-4)
    assert_allclose(fish_at(fish, np.zeros((60, 12)))[-1].N, fish.unfished, rtol=1e-9)


def seen_by(cod, advise, **options):
    """Each `Observed` that a procedure is handed."""
    seen = []

    def spy(data):
        seen.append(data)
        return advise(data)

    lifehist.evaluate(cod, spy, **(SMALL | options))
    return seen


def test_the_data_are_late_and_every_procedure_meets_the_same_luck(cod):
    hard, gentle = (seen_by(cod, lambda data, C=C: C, histories="overfished") for C in (1e5, 0))
    assert {data.year - data.catch.index[-1] for data in hard} == {2}
    assert [len(series) for series in (hard[0].catch, hard[0].index)] == [39, 14]
    before, after = slice(None, 1), slice(2, None)
    assert hard[-1].index.loc[before].equals(gentle[-1].index.loc[before])
    assert (hard[-1].index.loc[after] < gentle[-1].index.loc[after]).all()
    assert gentle[-1].mean_length.index[-1] == 0  # A closed fishery gives no lengths
    assert hard[0].memory is hard[10].memory and hard[0].memory is not hard[1].memory


def as_the_command_would(data, rule):
    catches = data.catch.rename_axis("year").reset_index(name="catch")
    stock = lifehist.read_stock(catches, data.index.rename_axis("year").reset_index(name="index"))
    half = (data.classes[1] - data.classes[0]) / 2
    rows = [
        (year, middle - half, middle + half, fish)
        for year, counts in zip(data.index.index, data.counts, strict=True)
        for middle, fish in zip(data.classes, counts, strict=True)
    ]
    classes = pd.DataFrame(rows, columns=["year", "low", "high", "fish"])
    means = mean_lengths(classes, data.Linf, data.k, data.Lc if len(data.advice) else None)
    options = {"lengths": CatchLengths(means, account_table(), []), "rule": rule}
    if len(data.advice):
        options |= {"last_advice": data.last_advice(), "interim_catch": data.last_advice()}
    if rule in ("rb", "rfb", "chr"):
        options["index_trigger"] = 1.4 * data.index.loc[: data.first_year - 2].min()
    fit = lifehist.fit_biomass(stock, quick=True, peels=0, **options)
    return fit.advice()["catch"].tolist()


@pytest.mark.parametrize("which", [0, -1], ids=["first", "later"])
def test_the_procedures_advise_what_the_command_does(cod, which):
    catches = pd.DataFrame({"year": range(1981, 2021), "catch": np.minimum(range(1, 41), 10.0)})
    options = {"catch": catches, "depletions": 0.6, "histories": (), "settings": {"catch_cv": 0.05}}
    data = seen_by(cod, lambda data: 8.0, **options)[which]
    data = data._replace(Linf=0.7 * data.Linf)  # So that chr has a harvest rate
    for rule in ("2-over-3", "rb", "rfb", "chr"):
        expected = as_the_command_would(data, rule)[0]
        assert lifehist.procedure(rule)(data) == pytest.approx(expected, rel=1e-5), rule
    data = data._replace(Linf=2 * data.Linf)  # So that the lengths hold the catch back
    bold = lifehist.harvest_rule("hockey-stick", trigger=0, target=4)  # So that the fallback binds
    bare, recommended = as_the_command_would(data, bold)
    for name, expected in [("ices", bare), ("recommended", recommended)]:
        found = lifehist.procedure(name, rule=bold, precise=True)(data)
        assert found == pytest.approx(expected, rel=1e-5)
    assert lifehist.procedure("level")(data) == pytest.approx(recommended) and recommended < bare
    assert lifehist.procedure("level", lengths=False)(data) > recommended
    assert lifehist.procedure("ices", rule=bold)(data) == pytest.approx(bare, rel=0.3)


def test_own_catches_are_taken_and_end_at_their_depletion(cod):
    catches = lifehist.simulate_stock()[0]
    options = {"catch": catches, "depletions": 0.3, "histories": (), "settings": {"catch_cv": 0}}
    first = seen_by(cod, lambda data: 0, **options)[0]
    assert first.year == catches.year.max() + 1
    assert_allclose(first.catch, catches.catch[:-1], rtol=1e-6)


def test_a_mean_yield_that_one_barely_viable_fish_carries_is_warned_of(cod):
    def kinds(result):
        return {note.kind for note in result.run["warnings"]}

    weak = {"early_life.curve": "steepness", "early_life.h": "uniform(low=0.2, high=0.3)"}
    greedy = lifehist.procedure("constant", times=10)
    frail = lifehist.evaluate(cod, greedy, histories="light", settings=weak, workers=1)
    yields = frail.draws.filter(like="yield").squeeze()
    assert yields.max() > 5 * yields.median() and "windfall" in kinds(frail)
    assert "windfall" not in kinds(lifehist.evaluate(cod, "level", histories="light", workers=1))


def test_a_depletion_out_of_reach_is_counted_and_left_out():
    anchovy = lifehist.new_species("Anchovy", "Engraulidae", 20, 5)
    result = lifehist.evaluate(anchovy, "rb", replicates=20, years=4)
    counts = result.histories().set_index("history")
    assert counts.not_reached["overfished"] > 20 and (counts.used == 20).all()
    assert {"not_reached", "few_replicates"} <= {note.kind for note in result.run["warnings"]}
    spike = pd.DataFrame(
        {"year": range(2001, 2021), "catch": [20.0] * 3 + [10.0, 5.0] + [0.0] * 15}
    )
    with pytest.raises(lifehist.InputError, match="nothing to test.*Try another depletion"):
        lifehist.evaluate(anchovy, "rb", catch=spike, depletions=0.02, replicates=10)


def test_the_result_does_not_depend_on_the_workers(cod):
    own = lifehist.procedure(lambda data, times: times * data.catch.iloc[-1], times=0.9)
    options = {"histories": "light", "replicates": 30, "years": 4}
    alone = lifehist.evaluate(cod, [own, "rfb"], workers=1, **options)
    assert (
        lifehist.evaluate(cod, ["rfb", own], workers=2, **options)
        .draws[alone.draws.columns]
        .equals(alone.draws)
    )
    with (
        LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster,
        cluster.get_client() as client,
    ):
        far = lifehist.evaluate(cod, [own, "rfb"], executor=client.get_executor(), **options)
    assert far.draws.equals(alone.draws)


def test_a_stopped_command_resumes_and_tidies_up(cli, monkeypatch):
    words = "evaluate blacktip-shark --procedure rb --replicates 60 --years 4 --history light"
    assert cli(*words.split(), "--out", "whole", "--no-report").returncode == 0
    work, calls = running._work, []

    def stopping(job):
        calls.append(job)
        return work(job) if len(calls) != 3 else sys.exit(143)

    monkeypatch.setattr(running, "_work", stopping)
    assert cli(*words.split(), "--out", "run").returncode == 143
    damaged, _ = Path("run.unfinished").iterdir()
    damaged.write_bytes(damaged.read_bytes()[:200])
    done = cli(*words.split(), "--out", "run")
    assert "1 of 3 jobs are already done" in done.stderr and len(calls) == 5
    assert lifehist.load("run").draws.equals(lifehist.load("whole").draws)
    assert Path("run/report.html").exists() and not Path("run.unfinished").exists()


def test_kept_work_is_not_used_by_another_run(cod, tmp_path):
    def yields(advise, **options):
        result = lifehist.evaluate(cod, advise, resume=tmp_path, **(SMALL | options))
        return result.performance()["yield"].item()

    found = [yields(lambda data, C=C: C) for C in (100, 200)]
    found += [yields(name) for name in ("constant", "constant:times=0.5")]
    found += [yields("constant", seed=2), yields("constant", settings={"overrun": 0.7})]
    assert len(set(found)) == 6 and found[1] == pytest.approx(2 * found[0])


def test_who_meets_the_risk_is_judged_by_the_worst_history(cod):
    result = lifehist.evaluate(cod, ["constant", "constant:times=0"], replicates=25, limit=0.5)
    worst = result.performance().groupby("procedure")["risk_0.5"].max()
    table = result.meeting(risk=0.3).set_index("procedure")
    assert table.risk.to_dict() == worst.to_dict()
    assert table.meets.to_dict() == {"constant times=0.0": True, "constant": False}
    row = result.performance().iloc[2]
    p = row["risk_0.5"]
    assert 0 < p < 1 and row["risk_0.5_se"] == pytest.approx(np.sqrt(p * (1 - p) / 24))


@pytest.mark.parametrize(
    "words, message",
    [
        ("--procedure icez", "Did you mean 'ices'"),
        ("--procedure constant:0.8", "NAME:KEY=VALUE"),
        ("--procedure ices:rule=rb", "needs no model"),
        ("--procedure rfb --set length_sample=0", "needs lengths"),
        ("--history heavy", "not a history"),
        ("--depletion 0.3", "needs --catch"),
        ("--risk 5", "such as 0.05"),
        ("--limit 0.4", "0.5 or 0.3"),
        ("--set index_cv=25", "from 0 to 1.5"),
        ("--set creap=0.01", "Did you mean 'creep'"),
    ],
)
def test_bad_input_is_named(cli, words, message):
    done = cli("evaluate", "blacktip-shark", "--replicates", 10, "--workers", 1, *words.split())
    assert done.returncode == 2 and message in done.stderr and not list(Path().iterdir())


@pytest.mark.parametrize("answer", [None, -1, float("nan"), "100", [1, 2]], ids=repr)
def test_a_procedure_must_give_a_catch(cod, answer):
    with pytest.raises(lifehist.InputError, match="must give a catch"):
        lifehist.evaluate(cod, lambda data: answer, **SMALL)


def test_a_fall_in_catch_before_the_index_is_a_warning_and_a_saved_run_keeps_its_rule(tmp_path):
    years = np.arange(1991, 2021)
    catches = pd.DataFrame({"year": years, "catch": [400.0] * 12 + [100.0] * 18})
    index = pd.DataFrame({"year": years[-10:], "index": np.tile([0.9, 1.1], 5)})
    stock = lifehist.read_stock(catches, index)
    fit = lifehist.fit_biomass(stock, quick=True, peels=0, rule="ices", last_advice=100)
    r, b = 1 / (3.1 / 3), 0.25 * (3.1 / 3) / (4.9 / 5)
    assert fit.advice().catch[1] == pytest.approx(100 * (3.1 / 3) * b**0.4)  # The ceiling
    assert {"level_guess", "level_slow"} <= {note.kind for note in fit.run["warnings"]}
    del fit.run["advice"]["by_level"]
    lifehist.save(fit, tmp_path, report=False)
    assert lifehist.load(tmp_path).advice().catch[1] == pytest.approx(100 * r)


def test_a_low_stock_is_cut_once_whatever_the_last_advice():
    """The index is flat at a quarter of Bmsy by the guess, so the harvest rate is cut by 0.25^0.4."""
    years = np.arange(1991, 2021)
    catches = pd.DataFrame({"year": years, "catch": [400.0] * 12 + [100.0] * 18})
    index = pd.DataFrame({"year": years[-10:], "a": 2.0, "b": 50.0})
    index.loc[0, ["a", "b"]] *= 1 + 1e-6  # An index must vary
    fit = lifehist.fit_biomass(catches, index=index, quick=True, peels=0, rule="ices")
    assert "level_guess" in {note.kind for note in fit.run["warnings"]}
    assert "harvest rate of the stock's low years" in fit.advice().basis[1]
    for last, tonnes in [(None, 57.43), (57.43, 57.43), (150, 57.43), (40, 40)]:
        assert fit.advice("ices", last_advice=last).catch[1] == pytest.approx(tonnes, abs=0.01)


@pytest.mark.parametrize(("first_catch", "warned"), [(100, True), (5, False)])
def test_catches_that_begin_with_the_fishery_under_way_are_a_warning(first_catch, warned):
    years = np.arange(2001, 2021)
    catches = pd.DataFrame({"year": years, "catch": np.linspace(first_catch, 100, 20)})
    index = pd.DataFrame({"year": years, "index": np.tile([0.9, 1.1], 10)})
    fit = lifehist.fit_biomass(
        catches, index=index, quick=True, peels=0, rule="ices", last_advice=90
    )
    assert ("level_blind" in {note.kind for note in fit.run["warnings"]}) == warned


@pytest.mark.parametrize(("last_values", "warned"), [(0.3, True), (0.9, False)])
def test_a_deep_cut_with_no_accepted_fit_is_a_warning(last_values, warned):
    catches = pd.DataFrame({"year": np.arange(1991, 2021), "catch": 100.0})
    index = pd.DataFrame(
        {"year": np.arange(2015, 2021), "index": [1.1, 0.9, 1.1, 1] + [last_values] * 2}
    )
    options = {"quick": True, "peels": 0, "rule": "ices", "last_advice": 100}
    fit = lifehist.fit_biomass(catches, index=index, **options)
    assert not fit.verdict() and (fit.advice().catch[1] < 50) == warned
    assert ("level_cut" in {note.kind for note in fit.run["warnings"]}) == warned


def test_a_rise_by_the_level_rule_is_a_warning():
    years = np.arange(1991, 2021)
    catches = pd.DataFrame({"year": years, "catch": np.minimum(np.arange(1, 31), 10) * 10.0})
    index = pd.DataFrame({"year": years, "index": np.tile([0.9, 1.1], 15)})
    options = {"index": index, "quick": True, "peels": 0, "rule": "ices", "last_advice": 100}
    fit = lifehist.fit_biomass(catches, **options)
    r, b = 1 / (3.1 / 3), (3 - 2 * 0.3) * (3.1 / 3) / (4.9 / 5)
    assert fit.advice().catch[1] == pytest.approx(140) and r * b**0.5 > 1.4  # The cap
    assert "level_rise" in {note.kind for note in fit.run["warnings"]}
