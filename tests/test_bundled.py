"""Every bundled species runs, and agrees with results that other people computed."""

import re

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.species.file import bundled_species
from lifehist.species.life_table import life_table
from lifehist.steepness.given import r_from_steepness


@pytest.mark.parametrize("name", bundled_species())
def test_every_bundled_species_runs_without_a_doubt_about_its_inputs(cli, name):
    assert cli("prior", name, "--draws", 2000, "--out", "out").returncode == 0
    result = lifehist.load("out")
    # The Atlantic bluefin's larval R0 is higher than that of almost any real stock.
    expected = ["larval_conflict"] if result.species.name.count("Atlantic bluefin") else []
    expected = ["not_viable"] * (result.not_viable > 0.25) + expected
    assert [note.kind for note in result.run["warnings"]] == expected
    assert not result.summary().isna().any(axis=None)


def test_no_code_names_a_species(root):
    for module in root.glob("lifehist/*/*.py"):
        code = re.sub(r'\n +Example:\n.*?"""', "", module.read_text("utf-8"), flags=re.S)
        assert not re.search("|".join(bundled_species()), code), module


def test_the_shark_has_the_published_r():
    """Harry et al. (2019) found a mean r of 0.11."""
    assert lifehist.prior("blacktip-shark", 20_000).draws.r.mean() == pytest.approx(0.11, abs=0.03)


def marlin_from(row):
    return lifehist.Species(
        name="A draw of N. Ducharme-Barth's",
        population={"max_age_yr": row.max_age_yr},
        growth={
            "curve": "von_bertalanffy_two_lengths",
            **{key: getattr(row, key) for key in ("age1_yr", "age2_yr", "k_per_yr")},
            "length1_cm": row.l1_cm,
            "length2_cm": row.l2_cm,
        },
        weight={"curve": "power", "a_kg": row.weight_a, "b": row.weight_b},
        mortality={"curve": "constant", "m_per_yr": row.m_per_yr},
        maturity={
            "curve": "logistic_length",
            "l50_cm": row.l50_cm,
            "scale_cm": row.l50_cm / -row.maturity_a,
            "length_cv": row.cv_length,
        },
        fecundity={"curve": "proportional"},
        early_life={"curve": "steepness", "h": row.steepness},
    )


def r_on_their_life_table(row):
    """Their last age lumps the age before it and all older fish, which then spawn only once."""
    table = life_table(marlin_from(row)).to_frame()
    alive = table.survivorship.to_numpy().copy()
    alive[-1] = alive[-2] / -np.expm1(-row.m_per_yr)
    return r_from_steepness(row.steepness, table.age, alive * table.fecundity)


def test_r_from_steepness_matches_500_independent_draws(data):
    rows = pd.read_csv(data("striped_marlin_r_from_steepness/draws.csv"))
    ours = [r_on_their_life_table(row) for row in rows.itertuples()]
    print("Largest gap:", np.abs(ours - rows.r_per_yr).max())
    assert len(rows) == 500 and np.abs(ours - rows.r_per_yr).max() < 0.006


def test_the_production_model_equals_its_closed_form():
    """Mangel et al. (2010): gross production is 4 M h / (1 - h)."""
    settings = {"model": "production", "M0": "uniform(low=9, high=16)"}
    draws = lifehist.prior("pacific-bluefin", 2000, settings=settings).draws
    m = draws["population.production_m_per_yr"]
    assert np.allclose(draws.r + m, 4 * m * draws.h / (1 - draws.h))


@pytest.mark.parametrize("h", [-0.1, 0, 1, 1.2])
def test_an_impossible_steepness_is_refused(cli, h):
    done = cli("prior", "striped-marlin", "--set", f"h={h}")
    assert done.returncode == 2 and "early_life.h" in done.stderr


@pytest.mark.parametrize(
    "setting, share_viable",
    [
        ("h=0.1", 0),
        ("h=0.2", 0),
        ("h=0.8", 1),
        ("h=beta(a=5, b=0.02, low=0.2, high=1)", 1),
        ("M0=0", 1),
        ("recruitment=ricker", 0.67),
    ],
)
def test_steepness_at_its_edges_gives_no_nan(cli, tmp_path, setting, share_viable):
    done = cli("prior", "striped-marlin", "--draws", 1000, "--set", setting, "--out", "out")
    assert done.returncode == 0
    assert 1 - lifehist.load("out").not_viable == pytest.approx(share_viable, abs=0.05)
    for path in (tmp_path / "out").iterdir():
        text = re.sub(r"base64,[^\"]*", "", path.read_text("utf-8"))
        assert not re.search(r"(?i)\bnan\b", text), path
    assert not lifehist.load("out").summary().isna().any(axis=None)


def test_the_sensitivity_command(cli, tmp_path):
    done = cli("sensitivity", "atlantic-bluefin", "--draws", 1000, "--out", "out")
    assert done.returncode == 0 and "Knowing daily noise" in done.stdout
    table = lifehist.load("out").summary()
    assert set(table.measure) == {"elasticity", "first_order", "total"}
    assert (table.q05 <= table.q95).all() and (tmp_path / "out/report.html").exists()
    assert cli("sensitivity", "atlantic-bluefin", "--set", "M0=99").returncode == 2
