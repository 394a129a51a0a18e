"""`--check`, the unit and meaning of each number, and warnings that follow their numbers."""

import os
import re
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.core.results.kinds import KINDS

FIXTURES = Path(__file__).parent / "fixtures"
RESULTS = sorted(path.parent for path in FIXTURES.glob("*/*/run.json"))
pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def kinds(result):
    return [note.kind for note in result.run["warnings"]]


@pytest.mark.parametrize(
    "example, line",
    [
        ("stock", "biomass --catch simulated_catch.csv --index simulated_index.csv"),
        (
            "growth",
            "growth --tags simulated_tags.csv --filter no-shrinking --ages simulated_ages.csv",
        ),
        ("growth", "growth --modes simulated_modes.csv"),
        ("lengths", "growth --lengths simulated_lengths.csv"),
        ("lengths", "modes --lengths simulated_lengths.csv"),
        ("fish", "maturity simulated_fish.csv"),
        ("fish", "weight simulated_fish.csv"),
        ("recruitment", "recruitment simulated_recruits.csv"),
        ("fecundity", "fecundity simulated_fecundity.csv"),
        ("sample", "mortality --ages simulated_sample.csv"),
        ("sample", "spr --lengths simulated_sample.csv"),
    ],
)
def test_check_shows_the_data_and_fits_nothing(cli, example, line):
    cli("example", example)
    before = set(os.listdir())
    for _ in range(2):  # A second look replaces the first
        run = cli(*line.split(), "--check", "--out", "fit")
        assert run.returncode == 0 and run.stderr == ""
    assert "Read simulated_" in run.stdout and "0 warnings. Nothing was fitted." in run.stdout
    assert set(os.listdir()) - before == {"fit-check.png"}
    Path("fit-check.png").write_text("mine")
    assert cli(*line.split(), "--check", "--out", "fit").returncode == 2
    assert Path("fit-check.png").read_text() == "mine"


def test_check_prints_the_warnings(cli):
    cli("example", "fish")
    fish = pd.read_csv("simulated_fish.csv")
    fish.loc[:40, "weight_g"] /= 1000
    fish.to_csv("fish.csv", index=False)
    assert "g and kg" in cli("weight", "fish.csv", "--check").stderr


@pytest.mark.parametrize("folder", RESULTS, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_every_number_is_explained_and_every_report_opens_alike(folder, tmp_path):
    result = lifehist.load(folder)
    lifehist.save(result, tmp_path)
    summary, page = pd.read_csv(tmp_path / "summary.csv"), (tmp_path / "report.html").read_text()
    assert re.search(r'</nav>\s*<p class="verdict (good|caution|bad)">.*?</p><p><strong>', page)
    if result.kind == "comparison" and "meaning" not in result.tables["summary"]:
        return  # Release 0.2.0 kept no units with a comparison
    assert summary["meaning"].notna().all() and summary["unit"].notna().any()
    if result.kind != "modes":
        assert summary["meaning"][0] in repr(result)


def test_there_is_a_fixture_of_every_kind():
    assert {lifehist.load(folder).kind for folder in RESULTS} >= {
        name for name, kind in KINDS.items() if kind.command
    }


def test_a_fixed_setting_is_shown_as_fixed():
    fit = lifehist.load(FIXTURES / "format1/biomass")
    assert fit.explained().query("fixed")["quantity"].tolist() == ["m"]
    assert re.search(r"\n +m +all +fixed +2.00 +Shape", repr(fit))
    assert "m" not in set(fit.mixing()["quantity"])


def test_a_doubt_about_a_species_reaches_its_file_its_prior_and_the_assessment(cli):
    shark = ["--max-length-cm", 180, "--pups", 5, "--maturity-age-yr", 6, "--out", "shark.toml"]
    assert "no maximum age" in cli("species", "--new", "A shark", *shark).stderr
    assert "no maximum age" in Path("shark.toml").read_text()
    assert cli("prior", "shark.toml", "--draws", 2000).stderr.count("no maximum age") == 1
    assert "no maximum age" in Path("shark-prior/report.html").read_text()
    (setting,) = lifehist.load("shark-prior").for_biomass("direct", False).values()
    assert any("no maximum age" in doubt for doubt in setting.doubts)
    assert "no_max_age" not in kinds(lifehist.prior("shark.toml", 500, settings={"max_age_yr": 20}))


def test_a_prior_warns_of_idle_settings_and_of_draws_that_are_not_viable():
    idle = {"population.production_m_per_yr": 0.2}
    assert kinds(lifehist.prior("blacktip-shark", 2000, settings=idle)) == ["unused_setting"]
    fish = lifehist.load_species("blacktip-shark").central()
    replacing = np.log(lifehist.prior(fish, 1, settings={"M0": 0}).draws["R0"][0])
    for margin, expected in [(0.05, True), (0.09, False)]:  # 31% and 18% lie beyond
        given = {"M0": f"normal(mean={replacing - margin}, sd=0.1)"}
        assert ("not_viable" in kinds(lifehist.prior(fish, 4000, settings=given))) == expected


def aged_fish(seed, linf, oldest, size=80):
    rng = np.random.default_rng(seed)
    age = rng.uniform(0.5, oldest, size)
    length = linf * (1 - np.exp(-0.3 * age)) + rng.normal(0, 1, size)
    return pd.DataFrame({"age": age, "length_cm": length})


@pytest.mark.fit
def test_warnings_about_males_do_not_follow_the_females(tmp_path):
    both = pd.concat([aged_fish(1, 60, 15).assign(sex="F"), aged_fish(2, 60, 2).assign(sex="M")])
    fit = lifehist.fit_growth(lifehist.read_growth(ages=both, by="sex"), quick=False, draws=400)
    assert "extrapolation" in kinds(fit) and "below_aged" not in kinds(fit)
    for sex in "FM":
        prior = lifehist.prior(
            "blacktip-shark", 600, settings={"growth": fit, "growth.subset": sex}
        )
        assert ("extrapolation" in kinds(prior)) == (sex == "M")
    lifehist.save(prior, tmp_path)
    assert "extrapolation" in kinds(lifehist.prior(tmp_path / "species.toml", 600))
    assert "is an extrapolation" in (tmp_path / "report.html").read_text()


@pytest.mark.fit
def test_growth_warns_of_idle_options_and_of_an_linf_below_aged_fish():
    data = lifehist.read_growth(ages=aged_fish(1, 60, 15), liberty_unit="days")
    fit = lifehist.fit_growth(data, settings={"Linf": 52}, tag_model="lambda", quick=True)
    assert kinds(fit).count("unused_setting") == 2 and "below_aged" in kinds(fit)
    assert "Linf 52 cm (fixed)" in fit.headline()
