"""Species files as people write them, and the engine against closed forms and published values."""

import re

import numpy as np
import pytest

import lifehist
from lifehist.species.file import bundled_species
from lifehist.species.model import CURVES, Population
from lifehist.species.young import DailyMortality

TUNA = bundled_species()["atlantic-bluefin"]


@pytest.mark.parametrize("seed", [0, 2, 31337])
def test_bluefin_matches_simon_2012_on_any_seed(seed):
    prior = lifehist.prior("atlantic-bluefin", 100_000, seed=seed)
    assert prior.draws.M0.median() == pytest.approx(12.5, abs=0.3)
    assert prior.draws.spr0.median() == pytest.approx(470, abs=10)
    assert prior.draws.r.median() == pytest.approx(0.54, abs=0.04)
    assert prior.draws.h.mean() == pytest.approx(0.76, abs=0.02)
    assert prior.viable.h.mean() == pytest.approx(0.89, abs=0.02)


def test_an_ageless_fish_has_its_closed_form():
    fish = lifehist.Species(
        name="Ageless",
        population={
            "max_age_yr": "uniform(low=1, high=9)",
            "plus_group": True,
            "female_share": 0.4,
        },
        weight={"curve": "table", "age_yr": [1], "weight_kg": [2]},
        mortality={"curve": "constant", "m_per_yr": "uniform(low=0.1, high=1)"},
        maturity={"curve": "knife_edge", "first_mature_yr": 1},
        fecundity={"curve": "table", "age_yr": [1], "eggs_per_batch": [500], "batches": 2},
        early_life={"curve": "given", "m0": "uniform(low=4, high=8)"},
    )
    draws = lifehist.prior(fish, 3000).draws
    s, recruits = np.exp(-draws["mortality.m_per_yr"]), 400 * np.exp(-draws.M0)
    np.testing.assert_allclose(draws.r, np.log(s + recruits), atol=1e-12)
    np.testing.assert_allclose(draws.R0, recruits / (1 - s))
    np.testing.assert_allclose(draws.spr0, 2 / (1 - s))
    np.testing.assert_allclose(draws.alpha, 500 * np.exp(-draws.M0))


def test_a_seed_fixes_the_draws_and_a_scenario_shares_them():
    first, again, other = (
        lifehist.prior("atlantic-bluefin", 3000, seed=s).draws for s in (5, 5, 6)
    )
    later = lifehist.prior("atlantic-bluefin", 3000, seed=5, settings={"max_age_yr": 35}).draws
    assert first.equals(again) and not first.M0.equals(other.M0)
    assert first.M0.equals(later.M0) and (later.spr0 > first.spr0).all()


def test_sampled_fish_keep_r_and_h_in_step():
    settings = {"fecundity": {"curve": "power_of_length", "eggs_at_1cm": 0.01, "exponent": 4}}
    expected = lifehist.prior("atlantic-bluefin", 3000, settings=settings).draws
    with pytest.warns(lifehist.LifehistWarning, match="sampled_fish"):
        few = lifehist.prior("atlantic-bluefin", 3000, settings={**settings, "sampled_fish": 8})
    assert ((few.draws.r > 0) == (few.draws.h > 0.2)).all()
    assert (few.draws.alpha / expected.alpha).std() > 0.1
    assert not few.summary().isna().any(axis=None)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("ending", ["\n", "\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, ending):
    (tmp_path / "fish.toml").write_bytes(TUNA.replace("\n", ending).encode(encoding))
    assert lifehist.load_species(tmp_path / "fish.toml") == lifehist.load_species(
        "atlantic-bluefin"
    )


@pytest.mark.parametrize(
    "old, new, message",
    [
        ("linf_cm = 3", "linf = 3", "growth.linf: is not a known key. Did you mean 'linf_cm'"),
        ("[maturity]", "[maturty]", "maturty: is not a known key. Did you mean 'maturity'"),
        ("larval_log_sd", "larval_sd", "early_life.mortality.larval_sd: .* 'larval_log_sd'"),
        ("sd=48.33", "sd=-48.33", "fecundity.eggs_per_g: .* sd must be above 0"),
        ("larval_log_sd = 0", "larval_log_sd = -0", "larval_log_sd: must be 0 or more"),
        ("48.33, low=0)", "48.33)", "fecundity.eggs_per_g: .* low="),
        ("0.175, ", "", "mortality.m_per_yr: has 8 values but age_yr has 9"),
        ("0, 0.5, 1]", "0, 50, 100]", r"maturity.mature_share \(entry 4\): must be from 0 to 1"),
        ("[1, 2, 3, 4, 5]\n", "[2, 3, 4, 5, 6]\n", "maturity.age_yr: must start at age 1"),
        ("b = 3.0092", "b = 3,0092", r"line \d+.*\n    b = 3,0092"),
        ("b = 3.0092", "", "weight.b: is missing"),
        ("b = 3.0092", "b = nan", "weight.b: nan cannot be used"),
        ("b = 3.0092", "b = true", "weight.b: True cannot be used"),
        ("t0_yr = -1.13", "t0_yr = 1.13", "growth: gives -3.66 cm at age 1"),
        ('"von_bertalanffy"', '"von_bertalanfy"', "growth: .* Did you mean 'von_bertalanffy'"),
        ("format_version = 1", "format_version = 2", "format_version: 2 needs a newer"),
        ("# [[correlation]]\n# between = [\"growth.linf_cm\", \"growth.k_per_yr\"]\n# rho",
         "[[correlation]]\nbetween = ['growth.linf_cm', 'weight.b']\nrho", "linf_cm' is fixed"),
    ],
)  # fmt: skip
def test_bad_input_exits_with_2_and_names_the_key(cli, tmp_path, old, new, message):
    assert TUNA.count(old) == 1
    (tmp_path / "fish.toml").write_text(TUNA.replace(old, new))
    done = cli("prior", "fish.toml")
    assert done.returncode == 2 and done.stderr.startswith("Error: fish.toml: ")
    assert re.search(message, done.stderr), done.stderr
    assert not (tmp_path / "fish-prior").exists()


def test_correlations_that_cannot_all_hold_are_refused():
    a, b, c = "fecundity.batches", "fecundity.eggs_per_g", "early_life.egg_dry_g"
    pairs = [{"between": pair, "rho": -0.9} for pair in [(a, b), (b, c), (a, c)]]
    settings = {"correlation": pairs, c: "normal(mean=4e-5, cv=0.1)"}
    with pytest.raises(lifehist.InputError, match="cannot all hold"):
        lifehist.load_species("atlantic-bluefin", settings)


def test_the_reference_names_every_key_and_its_example_runs(root, tmp_path):
    page = (root / "nbs/guide/species_file.md").read_text("utf-8")
    kinds = [Population, DailyMortality, *(k for kinds in CURVES.values() for k in kinds.values())]
    names = {key for kind in kinds for key in kind.model_fields}
    names |= {curve for kinds in CURVES.values() for curve in kinds}
    assert {name for name in names if not re.search(rf"`(\[\w+\.)?{name}\]?`", page)} == set()

    (tmp_path / "fish.toml").write_text(re.search(r"```toml\n(.*?)```", page, re.S)[1])
    assert lifehist.prior(tmp_path / "fish.toml", 2000).run["warnings"] == []
