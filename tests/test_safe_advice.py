"""The verdict, the recommended catch and the rules with no model, as a user meets them."""

import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from other_tools import PUBLISHED_SHARK, blue_shark

import lifehist
from lifehist.core.datasets.fetching import MissingData

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
FIXTURES = Path(__file__).with_name("fixtures")
YEARS = np.arange(2001, 2021)


def kinds(result):
    return {note.kind for note in result.run["warnings"]}


def by_rule(advice):
    return advice.set_index("rule")


def flat_stock(catch=100.0, **options):
    """Simulated: steady catches, and an index that only scatters and then rises by a tenth."""
    scatter = np.random.default_rng(1).lognormal(0, 0.1, 15)
    index = pd.DataFrame({"year": YEARS, "survey": [*scatter, 1, 1, 1, 1.1, 1.1]})
    return lifehist.read_stock(pd.DataFrame({"year": YEARS, "catch_t": catch}), index, **options)


@pytest.fixture(scope="module")
def flat():
    return lifehist.fit_biomass(
        flat_stock(), peels=0, rule="ices", green_chance=0.6, green_year=2030
    )


@pytest.fixture(scope="module")
def known():
    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2], catch_unit="tonnes")
    return lifehist.fit_biomass(stock, peels=0, draws=1000, rule="ices")


@pytest.mark.fit
def test_a_flat_index_gives_no_scale_and_no_rise(flat):
    verdict, advice = flat.verdict(), by_rule(flat.advice())
    assert flat.converged and not verdict.accepted and not verdict.knows_scale
    assert advice.accepted.to_dict() == {"ices": False, "green": False, "recommended": True}
    assert advice.catch["ices"] > 150 and advice.catch["recommended"] == pytest.approx(88)
    assert advice.loc["recommended", ["B_Bmsy", "F_Fmsy", "p_green"]].isna().all()
    assert flat.headline().startswith("The recommended catch for 2022 is 88.0 t, or 0.88 times")
    assert "F/Fmsy is not known" in flat.headline() and "F/Fmsy was" not in flat.headline()
    assert "not_accepted" in kinds(flat) and repr(flat).endswith(flat.recommendation()[0])


@pytest.mark.fit
def test_the_mark_and_the_recommended_catch_are_in_every_projection(flat, tmp_path):
    flat.save(tmp_path, report=False)
    tables = [pd.read_csv(tmp_path / f"{name}.csv") for name in ("projection", "kobe_matrix")]
    for table in [*tables, flat.project(f_fmsy=[1])]:
        assert not table.accepted.any()
        assert table.query("policy == 'recommended'").level.unique() == pytest.approx([88])
    both = flat.kobe_matrix(flat.project(catch=[flat.advice().catch[2]]))
    assert both.iloc[0].tolist() == both.iloc[1].tolist()
    assert lifehist.load(tmp_path).advice().equals(flat.advice())


@pytest.mark.fit
def test_a_model_that_asks_for_less_is_heard(flat):
    low = flat.advice(lifehist.harvest_rule("ices", target=0.1))
    assert low.catch[0] == low.catch[1] < 88 and low.accepted.tolist() == [False, True]


@pytest.mark.fit
def test_an_accepted_fit_keeps_its_catch_and_warns_of_a_large_rise(known):
    advice, catch = known.advice(), known.tables["catch"].catch
    assert known.verdict().accepted and advice.accepted.all() and known.project().accepted.all()
    assert advice.rule.tolist() == ["ices", "recommended"] and set(advice.unit) == {"t"}
    pd.testing.assert_series_equal(
        *(advice.loc[i, "year":"p_green"] for i in (0, 1)), check_names=False
    )
    assert advice.times_recent[1] == pytest.approx(advice.catch[0] / catch[-3:].mean())
    assert kinds(known) == {"large_rise"}
    with pytest.warns(lifehist.LifehistWarning) as caught:
        known.advice(lifehist.harvest_rule("ices", target=2))
    assert {each.message.kind for each in caught} == {"large_rise", "above_record", "option_scale"}


@pytest.mark.fit
def test_a_fit_that_has_not_converged_or_has_no_index_is_refused(known):
    catch, index = known.tables["catch"], known.tables["index"].drop(columns="se")
    recent = catch.catch[-3:].mean()
    rough = lifehist.fit_biomass(lifehist.read_stock(catch, index), peels=0, draws=20, rule="ices")
    assert [reason.kind for reason in rough.verdict().reasons] == ["convergence"]
    assert rough.advice().catch[1] == rough.advice("2-over-3").catch[0] <= 0.96 * recent
    blind = lifehist.fit_biomass(lifehist.read_stock(catch), draws=200, rule="ices")
    assert "catch_only" in [reason.kind for reason in blind.verdict().reasons]
    assert blind.advice(lifehist.harvest_rule("ices", target=4)).catch[1] == 0.8 * recent
    with pytest.raises(lifehist.InputError, match="needs an index"):
        blind.advice("rb")
    pooled = lifehist.pool({"known": known, "blind": blind}, [9, 1], rule="ices")
    assert "no index in blind" in str(pooled.verdict()) and not pooled.advice().accepted[0]
    assert pooled.advice().catch[1] == pytest.approx(rough.advice().catch[1])
    assert pooled.runs().accepted.tolist() == [True, False] and pooled.catch_unit == "t"


@pytest.mark.fit
def test_a_last_catch_of_zero_does_not_pass_for_a_known_scale():
    closed = lifehist.fit_biomass(flat_stock([100.0] * 19 + [0]), peels=0, draws=500, rule="ices")
    assert not closed.draws.F_Fmsy.any() and not closed.verdict().knows_scale
    assert "last_catch_zero" in kinds(closed)
    assert closed.advice().catch[1] == pytest.approx(200 / 3 * 1.1 * 0.8)


@pytest.mark.fit
def test_the_rules_with_no_model_through_a_saved_run(flat, cli):
    flat.save("flat", report=False)
    index = flat.tables["index"].value
    level = index[-3:].mean() / index[:5].mean()  # Steady catches put the start at Bmsy
    for words, catch in [
        ("--rule 2-over-3", 88),
        ("--rule 2-over-3 --last-advice 50", 55),
        ("--rule ices --last-advice 50", 55 * level**0.5),
        ("--rule rb --index-trigger 1", 70),
        ("--rule rb --index-trigger survey=2.2 --last-advice 200", 200 * 1.1 * 0.5 * 0.5),
    ]:
        done = cli("pool", "flat", *words.split(), "--out", "new", "--no-report")
        assert done.returncode == 0, done.stderr
        assert by_rule(pd.read_csv("new/advice.csv")).catch["recommended"] == pytest.approx(catch)
    again = lifehist.load("new")
    assert (
        again.advice().catch.tolist()
        == again.advice("rb").catch.tolist()
        == pytest.approx([55, 55])
    )


@pytest.mark.fit
def test_a_pool_counts_a_shared_index_once(flat):
    def refit(stock):
        return lifehist.fit_biomass(stock, peels=0, draws=20)

    other = flat_stock()
    other.index.loc[18:, "value"] = 0.9
    runs = {"short": refit(flat_stock(first_year=2010)), "flat": flat, "other": refit(other)}
    pooled = lifehist.pool(runs, rule="2-over-3")
    assert pooled.advice().catch[0] == pytest.approx(80 * np.sqrt(1.1 * 0.9))
    with pytest.raises(lifehist.InputError, match="kg by catch_unit"):
        lifehist.pool(runs, catch_unit="kg")


def test_a_released_result_keeps_its_rows_and_gets_a_verdict():
    for kind in ("biomass", "pool"):
        old = lifehist.load(FIXTURES / "advice1" / kind)
        assert "recommended" not in set(old.advice().rule) and not old.advice().accepted.any()
        assert "NOT ACCEPTED" in old.headline() and "Not accepted: the catch" in old.headline()
        assert by_rule(old.advice("ices")).times_recent["recommended"] <= 0.96


@pytest.mark.parametrize(
    "table, unit",
    [
        ({"Catch (tonnes)": 5.0}, "t"),
        ({"landings_kg": 5.0}, "kg"),
        ({"catch": "5 kt"}, "kt"),
        ({"catch": 5.0, "unit": "lbs"}, "lb"),
        ({"trawl_t": YEARS % 7 + 1.0, "line_kg": YEARS % 3 * 1000.0 + 500}, "t"),
        ({"Catch ('000 t)": 5.0}, "kt"),
        ({"catch": 5.0}, ""),
        ({"Catch (million lbs)": 5.0}, ""),
        ({"Catch (10³ t)": 5.0}, ""),
        ({"Catch (x1000 t)": 5.0}, ""),
    ],
)
def test_the_unit_comes_from_the_table(table, unit):
    assert lifehist.read_stock(pd.DataFrame({"year": YEARS, **table})).catch_unit == unit


def test_spicts_zero_is_not_a_closed_fishery():
    table = pd.DataFrame(
        {"timeC": YEARS, "obsC": YEARS - 2001.0, "timeI": YEARS + 0.5, "obsI": YEARS % 7 + 1}
    )
    with pytest.raises(lifehist.InputError, match='row 1: .*not observed.*"obsC": "catch"'):
        lifehist.read_stock(table)
    assert lifehist.read_stock(table, first_year=2002).catch.catch[0] == 1
    closed = lifehist.read_stock(table, columns={"obsC": "catch"})
    assert closed.catch.catch[0] == 0 and closed.index.time[0] == 2001.5


@pytest.mark.fit
def test_the_first_screen_of_the_report(flat, tmp_path):
    lifehist.save(flat, tmp_path)
    page = (tmp_path / "report.html").read_text("utf-8")
    first = re.sub(r"<.*?>", " ", page.split("</nav>")[1].split("<h2")[0])
    order = ["NOT ACCEPTED", "(F/Fmsy) is not known", "recommended catch for 2022 is 88.0 t"]
    order += ["of the rule ices is not accepted", "not known to within a factor of ten"]
    assert [first.index(words) for words in order] == sorted(first.index(words) for words in order)
    checklist = page.split("Checklist</h2>")[1]
    assert checklist.index(">NO<") < checklist.index(">yes<")
    assert "t per year" in page and "catch (t)" in page
    assert flat.plot().axes[1].get_ylabel() == "Biomass (t)"


def real_fit(name, **options):
    try:
        stock = lifehist.read_stock(**lifehist.load_dataset(name))
    except MissingData:
        pytest.skip(f"{name} is absent: see nbs/guide/data.md")
    return lifehist.fit_biomass(stock, peels=0, **options)


@pytest.mark.fit
@pytest.mark.parametrize(
    "name, released, piles",
    [("south-atlantic-albacore", 9255, True), ("atlantic-bigeye", 46_282, False)],
)
def test_well_known_stocks_keep_the_advice_of_the_release(name, released, piles):
    fit = real_fit(name, rule="ices")
    assert fit.verdict().accepted and fit.advice().catch.values == pytest.approx(released, rel=0.03)
    assert ("bound" in kinds(fit)) == piles


@pytest.fixture(scope="module")
def plaice(data):
    return data("channel_plaice")


@pytest.mark.fit
def test_plaice_gives_the_worked_figures_of_cat3advice(cli, plaice):
    tables = ["--catch", plaice / "catch.csv", "--index", plaice / "index.csv"]
    words = (
        "--rule rb --last-advice 1742 --catch-unit t --peels 0 --draws 100 --no-report --out fit"
    )
    assert cli("biomass", *tables, *words.split()).returncode == 0
    advice = pd.read_csv("fit/advice.csv")
    assert advice.catch.round().tolist() == [1219, 1219] and advice.year[0] == 2023
    assert all(x in advice.basis[0] for x in ("r 0.7387", "b 1 (trigger 0.3925)", "643 t"))


@pytest.mark.fit
def test_blue_shark_gives_the_published_run(data):
    fit = blue_shark(data("indian_ocean_blue_shark"))
    assert fit.converged
    assert fit.draws[list(PUBLISHED_SHARK)].median().to_dict() == pytest.approx(
        PUBLISHED_SHARK, rel=0.06
    )
    deviations = fit.trajectories().query("quantity == 'process_deviation'").set_index("year")
    assert deviations.q95.loc[:1991].abs().max() < 1e-9 < deviations.q95[1992]


@pytest.mark.fit
def test_a_late_process_error_and_bounds_with_steps_within_the_year():
    catch, index, _ = lifehist.simulate_stock()
    stock = lifehist.read_stock(catch, index.query("year >= 1990").assign(month=6))
    settings = {"process_start": 1990, "B_K_low": 0.02, "B_K_high": 1}
    fit = lifehist.fit_biomass(stock, settings=settings, peels=1, draws=700)
    assert fit.converged and not fit.draws["process_error[1989]"].any()
    assert fit.draws["process_error[1990]"].std() > 0.02
    assert fit.trajectories().query("quantity == 'B_K'").q95.max() < 1.05
