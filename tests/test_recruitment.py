"""A stock's own series of spawners and recruits."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
QUICK = {"chains": 2, "draws": 500}
WEAK = {"log_R0": "normal(mean=2, sd=10)"}


def kinds(fit):
    return {note.kind for note in fit.run["warnings"]}


@pytest.mark.fit
def test_ricker_fits_agree_with_independent_ones(data):
    file = data("stock_recruitment/series.csv")
    series = pd.read_csv(file)
    reference = pd.read_csv(data("../reference/ricker_fits.csv"), index_col="stock")
    for stock, row in reference[::50].iterrows():
        fit = lifehist.fit_recruitment(series, stock=stock, settings=WEAK, **QUICK)
        assert abs(fit.draws.log_R0.median() - row.ricker_a) < row.ricker_se, stock


@pytest.mark.fit
@pytest.mark.parametrize("curve", ["ricker", "beverton_holt", "hockey_stick"])
def test_a_long_simulated_series_gives_back_its_truth(curve):
    rows = lifehist.simulate_recruitment(curve, 1.5, 0.3, 0.5, years=120, lowest=0.02)
    fit = lifehist.fit_recruitment(rows.drop(index=[5, 6, 40]), curve, **QUICK)
    found = fit.summary().set_index("quantity").loc[["log_R0", "sigma_R", "rho", "S_unfished"]]
    assert (abs(found["mean"] - [1.5, 0.3, 0.5, 1e5]) < 3 * found["sd"]).all()
    assert "h_unbounded" not in kinds(fit)


@pytest.mark.fit
def test_a_stock_that_was_never_scarce_does_not_bound_h():
    rows = lifehist.simulate_recruitment("beverton_holt", 3, lowest=0.7)
    assert "h_unbounded" in kinds(lifehist.fit_recruitment(rows, "beverton_holt", **QUICK))


@pytest.mark.fit
def test_from_a_table_to_a_report_and_into_a_species(cli):
    rows = lifehist.simulate_recruitment()
    rows.assign(recruits=rows.pop("recruits_as_spawners") / 4).to_csv("cod.csv", index=False)
    assert "--spr0" in cli("recruitment", "cod.csv").stderr
    assert "Check the units" in cli("recruitment", "cod.csv", "--spr0", 4000).stderr
    done = cli("recruitment", "cod.csv", "--spr0", 4, "--chains", 2, "--draws", 500)
    assert done.returncode == 0, done.stderr
    assert "By the Ricker curve" in Path("cod-recruitment/report.html").read_text("utf-8")

    fit, fish = lifehist.load("cod-recruitment"), lifehist.new_species("Cod", None, 150, 25)
    prior = lifehist.prior(fish, 20_000, settings={"early_life": "cod-recruitment"})
    shares = [0.1, 0.5, 0.9]
    assert np.allclose(prior.draws.h.quantile(shares), fit.draws.h.quantile(shares), atol=0.005)
    lifehist.save(prior, "cod-recruitment", report=False)  # It outlives the fit
    assert lifehist.load("cod-recruitment").species.to_toml() == prior.species.to_toml()


def test_a_species_file_names_a_fit_beside_it(root, tmp_path):
    fit = lifehist.load(root / "tests/fixtures/recruitment1/recruitment")
    lifehist.save(fit, tmp_path / "series", report=False)
    text = lifehist.new_species("Cod", None, 150, 25).to_toml()
    before, _, after = text.partition("[early_life]")
    block = '[early_life]\ncurve = "fit"\nfolder = "series"\n\n'
    (tmp_path / "cod.toml").write_text(before + block + after[after.index("\n[") :])
    copied = lifehist.load_species(tmp_path / "cod.toml").early_life.draws["log_R0"]
    assert copied == sorted(fit.draws.log_R0)
    with pytest.raises(lifehist.InputError, match="not a recruitment result"):
        growth = str(root / "tests/fixtures/format1/growth")
        lifehist.load_species(tmp_path / "cod.toml", {"early_life": growth})


@pytest.mark.parametrize(
    "change, words",
    [
        (lambda rows: rows[:4], "needs 6"),
        (lambda rows: rows.assign(year=2000), "twice"),
        (lambda rows: rows.assign(ssb=rows.ssb.mask(rows.index == 3, -999)), "with missing"),
        (lambda rows: rows.assign(stock=["a", "b"] * 17 + ["a"]), "with stock"),
        (lambda rows: rows.drop(columns="ssb"), "spawners"),
    ],
)
def test_a_bad_table_is_refused(change, words):
    with pytest.raises(lifehist.InputError, match=words):
        lifehist.fit_recruitment(change(lifehist.simulate_recruitment()))
