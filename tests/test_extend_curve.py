"""A growth curve defined outside the package works wherever the bundled ones do."""

import pickle
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.core.arrays import Values
from lifehist.species.curves import register_curve, unregister_curve
from lifehist.species.growth_curves import VB

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


@dataclass(frozen=True, kw_only=True)
class Powered(VB):
    """Von Bertalanffy's curve to a power."""

    power: Values

    equation = r"L = L_\infty (1 - e^{-k (a - t_0)})^\psi"
    keys = VB.keys | {"power": "power"}

    def share(self, gap):
        return self.xp.maximum(1 - gap, 1e-9) ** self.power

    def gap(self, share):
        return 1 - share ** (1 / self.power)

    def slope(self, gap):
        return self.power * self.share(gap) ** (1 - 1 / self.power)

    def derived(self):
        return {"half_grown": self.age(self.Linf / 2)}

    @classmethod
    def priors(cls, top, k):
        prior = lifehist.distribution("lognormal(median=2, sigma=0.3)")
        return super().priors(top, k) | {"power": prior}


def true_length(age):
    return 300 * (1 - np.exp(-0.2 * (age + 1))) ** 2


@pytest.fixture(scope="module", autouse=True)
def registered():
    register_curve("powered", Powered)
    yield
    unregister_curve("powered")
    with pytest.raises(lifehist.InputError, match="not a growth curve"):
        lifehist.growth_curve("powered")


@pytest.fixture(scope="module")
def folder(registered, tmp_path_factory):
    age = np.linspace(1, 25, 100)
    length = np.random.default_rng(1).normal(true_length(age), 3)
    data = lifehist.read_growth(ages=pd.DataFrame({"age_yr": age, "length_cm": length}))
    fit = lifehist.fit_growth(data, "powered", quick=True, draws=100)
    return lifehist.save(fit, tmp_path_factory.mktemp("fit"))


@pytest.mark.fit
def test_it_is_fitted_saved_and_reported(folder):
    fit = lifehist.load(folder)
    curve = fit.curve().query("age >= 1")
    assert np.allclose(curve.q50, true_length(curve.age), atol=5)
    half_grown = -1 - np.log(1 - 0.5**0.5) / 0.2
    assert fit.draws.half_grown.median() == pytest.approx(half_grown, abs=0.3)
    assert "Identified, power" in set(fit.checklist().check)
    report = (folder / "report.html").read_text("utf-8")
    assert "The powered curve" in report and "003C8" in report  # The equation's psi


@pytest.mark.fit
def test_its_fit_is_the_growth_of_a_prior(folder):
    prior = lifehist.prior("atlantic-bluefin", 500, settings={"growth": str(folder)})
    assert prior.draws["growth.Linf"].median() == pytest.approx(300, abs=5)
    assert prior.draws["growth.power"].std() > 0


def test_it_is_a_block_of_a_species_file(cli):
    listed = '[growth] curve = "powered"\n    needs: linf_cm, k_per_yr, power, t0_yr'
    assert listed in cli("species", "--keys").stdout

    block = {"curve": "powered", "linf_cm": 300, "k_per_yr": 0.2, "t0_yr": -1}
    growth = block | {"power": "normal(mean=2, sd=0.1)"}
    fish = lifehist.load_species("atlantic-bluefin", {"growth": growth})
    assert np.allclose(fish.central().growth.length(np.arange(9)), true_length(np.arange(9)))
    assert pickle.loads(pickle.dumps(fish)).to_toml() == fish.to_toml()

    Path("fish.toml").write_text(fish.to_toml(), "utf-8")
    done = cli("prior", "fish.toml", "--draws", 500, "--out", "prior")
    assert done.returncode == 0, done.stderr
    assert "growth.power" in Path("prior/report.html").read_text("utf-8")
    assert lifehist.load("prior").draws["growth.power"].mean() == pytest.approx(2, abs=0.03)

    with pytest.raises(lifehist.InputError, match="growth.power: must be above 0"):
        lifehist.load_species(fish, {"growth.power": -1})
    with pytest.raises(lifehist.InputError, match="needs von Bertalanffy growth"):
        lifehist.load_species(fish, {"mortality": {"curve": "jensen"}})
