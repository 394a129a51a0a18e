"""Results and species files of every released format still open, whole."""

import json
from pathlib import Path

import pandas as pd
import pytest

import lifehist
from lifehist.core.results.kinds import KINDS

FIXTURES = Path(__file__).with_name("fixtures")
FOLDERS = sorted(path.parent for path in FIXTURES.glob("*/*/run.json"))
pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def test_every_kind_has_a_fixture():
    assert {json.loads((folder / "run.json").read_text())["kind"] for folder in FOLDERS} == set(
        KINDS
    )


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_saved_result_reopens_and_gives_the_same_tables(folder, tmp_path):
    lifehist.save(lifehist.load(folder), tmp_path)
    for file in folder.glob("*.csv"):
        before, after = pd.read_csv(file), pd.read_csv(tmp_path / file.name)
        before = before.drop(columns="meaning", errors="ignore")  # Its wording is today's
        pd.testing.assert_frame_equal(
            before, after[before.columns], rtol=1e-3, atol=1e-8, obj=file.name
        )
    assert lifehist.load(tmp_path).run == lifehist.load(folder).run


@pytest.mark.parametrize("file", sorted(FIXTURES.glob("*/*.toml")), ids=lambda path: path.name)
def test_a_species_file_gives_the_same_prior(file):
    saved = lifehist.load(file.with_suffix(""))
    again = lifehist.prior(file, saved.run["draws"], seed=saved.run["seed"])
    pd.testing.assert_frame_equal(again.draws[saved.draws.columns], saved.draws)


def test_a_prior_outlives_the_growth_fit_that_it_used(tmp_path):
    fit = lifehist.load(FIXTURES / "format1/growth")
    lifehist.save(fit, tmp_path / "fit", report=False)
    prior = lifehist.prior("blacktip-shark", 600, settings={"growth": str(tmp_path / "fit")})
    lifehist.save(prior, tmp_path / "fit", report=False)
    assert lifehist.load(tmp_path / "fit").species.to_toml() == prior.species.to_toml()
    assert set(prior.draws["growth.k"]) == set(fit.draws.k)
