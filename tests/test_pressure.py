"""Mortality, SPR and reference points: against the peers, closed forms and simulated truth."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.biomass.advice.recommendation import History, fallback_rule
from lifehist.pressure.simulator import true_spr

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
LIFE = {"Linf": 60, "M_k": 1.5, "L50": 35, "L95": 40}
FACTS = {
    "max_age_yr": 18,
    "linf_cm": 60,
    "k_per_yr": 0.2,
    "m_per_yr": 0.3,
    "maturity_length_cm": 35,
}


def kinds(result):
    return [note.kind for note in result.run["warnings"]]


@pytest.fixture
def peers(data):
    return pd.read_csv(data("mortality_examples/answers.csv"), index_col=[0, 1, 2]).sort_index()


@pytest.fixture(scope="module")
def species():
    return lifehist.new_species("A fish", "Gadidae", **FACTS)


def test_rock_bass_agrees_with_fsa(data, peers):
    fit = lifehist.fit_mortality(
        ages=data("mortality_examples/rock_bass_ages.csv"), from_age=6, to_age=11
    )
    ours = fit.estimators().set_index("method")[["Z", "se"]]
    same = {"regression": "regression", "chapman_robson": "chapman_robson_original"}
    for method, theirs in (same | {"chapman_robson_corrected": "chapman_robson_Smithetal"}).items():
        assert np.allclose(ours.loc[method], peers.loc["rock_bass", theirs, "Z"], rtol=1e-4)
    Z, se = peers.loc["rock_bass", "chapman_robson_original", "Z"]
    assert abs(fit.draws["Z"].median() - Z) < se


def test_the_snapper_key_agrees_with_quinn_and_deriso(data, peers):
    file = data("mortality_examples/snapper_age_length.csv")
    fit = lifehist.fit_mortality(ages=file)
    theirs = peers.loc["snapper", "age_length_key"].loc[
        [f"share_age_{age}" for age in range(3, 17)]
    ]
    assert np.allclose(fit.tables["age_shares"][["share", "se"]], theirs, rtol=1e-3)
    assert "plus_group" in kinds(fit) and "plus_group" not in kinds(
        lifehist.fit_mortality(ages=file, plus_group=True)
    )
    assert fit.tables["samples"]["used"][0] < fit.tables["samples"]["fish"][0] / 2


def test_cabezon_agrees_with_tropfishr_and_lbspr(data, peers):
    file, growth = data("mortality_examples/cabezon_lengths.csv"), {"Linf": 80.5, "k": 0.13}
    theirs = peers.loc["cabezon", "length_converted_catch_curve", "Z"]
    fit = lifehist.fit_mortality(lengths=file, settings=growth, from_length=57, to_length=71)
    assert np.allclose(
        fit.estimators().set_index("method").loc["regression", ["Z", "se"]].astype(float),
        theirs,
        rtol=1e-4,
    )
    for found in (fit, lifehist.fit_mortality(lengths=file, settings=growth)):
        assert abs(found.draws["Z"].median() - theirs["estimate"]) < theirs["se"]
    spr = lifehist.fit_spr(file, settings={"Linf": 80.5, "M_k": 2.19, "L50": 43.8, "L95": 52.5})
    for name, (estimate, se) in peers.loc["cabezon", "lbspr_default_likelihood"].iterrows():
        assert abs(spr.draws[name.replace("FM", "F_M")].median() - estimate) < se
    assert "exact_life_history" in kinds(spr)


def test_each_of_lbsprs_layouts_gives_the_same_fit(tmp_path):
    samples = {
        2019 + n: lifehist.simulate_catch_sample(4000, F=F, seed=n)
        for n, F in enumerate([0.1, 0.8])
    }
    raw = pd.DataFrame({year: own["length_cm"] // 2 * 2 + 1 for year, own in samples.items()})
    counts = (
        raw.apply(lambda x: x.value_counts())
        .reindex(np.arange(1.0, 80, 2))
        .fillna(0)
        .rename_axis("Length")
    )
    found = []
    for table, index in [(raw, False), (counts, True)]:
        for header in (True, False):
            table.to_csv(tmp_path / "lengths.csv", header=header, index=index)
            fit = lifehist.fit_spr(tmp_path / "lengths.csv", settings=LIFE, draws=200)
            assert list(fit.sampled()) == (["2019", "2020"] if header else ["1", "2"])
            found.append([own["SPR"].median() for own in fit.sampled().values()])
    assert np.allclose(found, found[0], atol=0.02)
    assert np.allclose(
        found[0], [true_spr(60, 0.2, 0.3, F, 28, 34, 35, 40) for F in (0.1, 0.8)], atol=0.1
    )


def test_raised_numbers_do_not_narrow_the_interval():
    ages = lifehist.simulate_catch_sample(500).groupby("age").size().reset_index(name="count")
    plain, raised = (
        lifehist.fit_mortality(ages=ages.assign(count=ages["count"] * n), from_age=5)
        for n in (1, 10**5)
    )
    assert 0.5 < raised.draws["Z"].std() / plain.draws["Z"].std() < 2


def test_a_species_gives_f_and_its_error(species):
    sample = lifehist.simulate_catch_sample(5000)
    wide = {"m_per_yr": "lognormal(median=0.3, sigma=0.3)"}
    exact, unsure = (
        lifehist.fit_mortality(ages=sample, species=species, settings=s) for s in ({}, wide)
    )
    assert (
        abs(exact.draws["F_M"].median() - 1) < 0.15
        and unsure.draws["F"].std() > 3 * exact.draws["F"].std()
    )
    by_length = lifehist.fit_mortality(lengths=sample, species=lifehist.prior(species, 2000))
    assert abs(by_length.draws["SL50"].median() - 28) < 1.5


@pytest.mark.parametrize(
    "line, words",
    [
        ("mortality", "either --ages or --lengths"),
        ("mortality --lengths simulated_sample.csv", "--set Linf=VALUE --set k=VALUE"),
        ("mortality --lengths simulated_sample.csv --set Linf=600 --set k=0.2", "give Linf in cm"),
        ("mortality --ages simulated_sample.csv --from-age 40", "under two ages"),
        ("mortality --ages simulated_sample.csv --set Z0=1", "Did you mean"),
        ("spr --lengths simulated_sample.csv --set Linf=60", "M_k and L50 and L95"),
        (
            "spr --lengths simulated_sample.csv --set Linf=60 --set M_k=1 --set L50=70 --set L95=75",
            "below",
        ),
        ("per-recruit blacktip-shark --spr 40", "such as 0.4"),
        ("per-recruit blacktip-shark --set SL50=100", "SL50 with SL95"),
        ("per-recruit blacktip-shark --size-limit 1500", "in cm"),
        ("synthesis blacktip-shark --ss-ages 9,2", "younger first"),
    ],
)
def test_bad_input_is_refused(cli, line, words):
    cli("example", "sample")
    run = cli(*line.split())
    assert run.returncode == 2 and words in run.stderr


def test_reference_points_against_a_sum_by_hand(species):
    fish = lifehist.load_species(species.central(), {"h": 0.7, "t0_yr": 0, "scale_cm": 2})
    result = lifehist.per_recruit(
        fish, settings={"SA50": 2.5, "SA95": 2.51}, draws=20, size_limits=[45]
    )
    age, F = np.arange(1, 400)[:, None], np.linspace(1e-6, 3, 30_000)
    length = 60 * (1 - np.exp(-0.2 * np.minimum(age, 18)))
    Z = 0.3 + F * (age >= 3)
    biomass = np.exp(Z - Z.cumsum(axis=0)) * 1e-5 * length**3
    spr = (biomass / (1 + np.exp(-(length - 35) / 2))).sum(axis=0)
    ypr, spr = (biomass * (Z - 0.3) / Z * (1 - np.exp(-Z))).sum(axis=0), spr / spr[0]
    slope, R0 = np.diff(ypr), 4 * 0.7 / 0.3
    by_hand = {
        "F0.1": F[np.argmax(slope < slope[0] / 10)],
        "F40%": F[np.argmax(spr < 0.4)],
        "Fmsy": F[np.argmax(ypr * (R0 * spr - 1) / spr)],
        "Fcrash": F[np.argmax(spr < 1 / R0)],
    }
    assert np.allclose(result.draws[list(by_hand)].median(), list(by_hand.values()), rtol=0.005)
    limits = result.size_limits().pivot(index="limit_cm", columns="quantity", values="q50")
    assert limits["SPR"][45] > limits["SPR"][0] == pytest.approx(np.interp(0.3, F, spr), rel=0.005)


def test_a_batch_chains_the_new_commands(cli, species):
    cli("example", "sample")
    Path("fish.toml").write_text(species.to_toml())
    runs = {
        "prior": 'command = "prior"\nspecies = "fish.toml"\ndraws = 1000',
        "z": 'command = "mortality"\nages = "simulated_sample.csv"\nspecies = "prior"\ndraws = 50',
        "spr": 'command = "spr"\nlengths = "simulated_sample.csv"\nspecies = "prior"\ndraws = 50',
        "points": 'command = "per-recruit"\nspecies = "prior"\nselectivity = "spr"\ndraws = 50',
        "ss": 'command = "synthesis"\nspecies = "prior"\nmales = "fish.toml"\ndraws = 50',
    }
    blocks = [
        f'[[run]]\nname = "{name}"\nno_report = true\n{keys}\n' for name, keys in runs.items()
    ]
    Path("runs.toml").write_text("\n".join(blocks))
    assert (run := cli("batch", "runs.toml", "--workers", 1)).returncode == 0, run.stderr
    assert "as fitted" in lifehist.load("runs-batch/points").run["F_origin"]


def plaice(data, **options):
    folder = data("channel_plaice")
    stock = lifehist.read_stock(folder / "catch.csv", folder / "index.csv", catch_column="catch")
    return stock, lifehist.read_catch_lengths(folder / "lengths.csv", **options)


@pytest.mark.fit
@pytest.mark.parametrize(
    "rule, options, words",
    [
        ("rfb", {"linf": 58.5, "k": 0.1}, "1,134 before"),
        ("chr", {"reference": 33}, "H 2212.*1,13[78] before"),
    ],
)
def test_plaice_gives_the_worked_advice(data, rule, options, words):
    stock, lengths = plaice(data, **options)
    fit = lifehist.fit_biomass(
        stock, lengths=lengths, rule=rule, last_advice=1742, peels=0, draws=100
    )
    for result in (fit, lifehist.pool({"only": fit}, rule=rule)):
        advice = result.advice().set_index("rule")
        assert (
            lengths.means["Lc"][0] == pytest.approx(26.4)
            and advice["basis"][[rule]].str.contains(words).all()
        )
        assert advice["catch"][[rule, "recommended"]].round().tolist() == [1219, 1219]


@pytest.mark.parametrize(
    "k, reference, rule",
    [
        (None, 33, "rfb"),
        (0.1, 33, "rfb"),
        (0.4, 33, "chr"),
        (0.4, 40, "rfb"),
        (0.6, 33, "2-over-3"),
    ],
)
def test_lengths_choose_the_fallback_of_an_older_saved_run(data, k, reference, rule):
    stock, lengths = plaice(data, k=k, reference=reference)
    assert fallback_rule(History.of(stock.catch, stock.index, "t", lengths.means)) == rule
    assert fallback_rule(History.of(stock.catch, stock.index, "t", lengths.means[:3])) == "2-over-3"


@pytest.mark.fit
def test_a_sample_moves_an_assessment_as_its_likelihood_says(species):
    from lifehist.pressure.scale import SampleEvidence, log_sample_likelihood

    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    sample = lifehist.fit_mortality(ages=lifehist.simulate_catch_sample(F=1.0), species=species)
    alone = lifehist.fit_biomass(stock, peels=0, quick=True).draws["F_Fmsy"].to_numpy()
    fit = lifehist.fit_biomass(stock, samples=sample, peels=1)
    evidence = SampleEvidence(*fit.tables["samples"][list(SampleEvidence._fields)].iloc[0])
    reweighted = np.average(alone, weights=np.exp(log_sample_likelihood(alone, evidence)))
    assert reweighted > alone.mean() + 0.02 and fit.draws["F_Fmsy"].mean() == pytest.approx(
        reweighted, abs=0.015
    )
    with pytest.raises(lifehist.InputError, match="has no M"):
        lifehist.fit_biomass(
            stock, samples=lifehist.fit_mortality(ages=lifehist.simulate_catch_sample())
        )


def test_finely_measured_fish_are_not_taken_for_uneven_classes():
    from lifehist.readers.values.classes import widens

    for seed in range(300):
        lengths = lifehist.simulate_catch_sample(F=seed / 200, seed=seed)["length_cm"]
        assert not widens(*np.unique(lengths, return_counts=True))


def test_a_curve_of_few_ages_starts_at_its_peak_and_says_so():
    ages = pd.DataFrame({"age": [1, 2, 3, 4], "count": [30, 300, 600, 70]})
    with pytest.warns(lifehist.LifehistWarning, match="starts at the fullest age"):
        fit = lifehist.fit_mortality(ages=ages)
    assert fit.draws["Z"].median() == pytest.approx(-np.log(70 / 739), rel=0.05)


def test_a_given_length_at_maturity_is_kept_even_where_no_fish_reaches_its_top():
    fish = lifehist.new_species("Late", "Gadidae", 65, 18, linf_cm=60, maturity_length_cm=52)
    draws = lifehist.fit_spr(lifehist.simulate_catch_sample(), fish, draws=100).draws
    assert (draws["L50"] == 52).all()
    assert draws["L95"].max() > 60
