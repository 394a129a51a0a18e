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
from lifehist.species.growth_curves import VB, GrowthCurve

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


@dataclass(frozen=True, kw_only=True)
class Power(GrowthCurve):
    """A curve with no Linf and no t0, which gives nothing but its length."""

    first: Values
    power: Values

    equation = r"L = L_1 a^p"
    keys = {"first": "first_cm", "power": "power"}
    leading = ("first", "power")

    def length(self, age):
        return self.first * self.xp.maximum(age, 1e-9) ** self.power

    @classmethod
    def priors(cls, top, k):
        medians = {"first": top / 3, "power": 0.5}
        text = "lognormal(median={}, sigma=1)"
        return {name: lifehist.distribution(text.format(x)) for name, x in medians.items()}


@pytest.mark.fit
def test_a_curve_needs_only_its_length(tmp_path, request):
    register_curve("power", Power)
    request.addfinalizer(lambda: unregister_curve("power"))
    age = np.linspace(1, 25, 100)
    fish = {"age_yr": age, "length_cm": np.random.default_rng(1).normal(40 * age**0.6, 3)}
    fit = lifehist.fit_growth(lifehist.read_growth(ages=pd.DataFrame(fish)), "power", quick=True)
    assert fit.draws[["first", "power"]].median().tolist() == pytest.approx([40, 0.6], rel=0.03)
    assert "The power curve" in (lifehist.save(fit, tmp_path) / "report.html").read_text("utf-8")
    species = lifehist.load_species("atlantic-bluefin", {"growth": str(tmp_path)}).central()
    assert species.growth.length(np.array([10.0])) == pytest.approx(40 * 10**0.6, rel=0.02)


@pytest.mark.fit
@pytest.mark.parametrize(
    "name, truth",
    [
        ("schnute", {"L1": 30, "L2": 75, "k": -0.05, "b": 1.5, "a1": 1, "a2": 6}),  # No asymptote
        ("cessation", {"L0": 15, "rmax": 20, "k": 1.5, "a50": 3.5}),
    ],
)
def test_the_bundled_curves_with_no_linf_are_found_from_tags_and_ages(name, truth):
    curve, rng = lifehist.growth_curve(name, **truth), np.random.default_rng(1)
    age, released, years = (
        rng.uniform(0.5, 8, 80),
        rng.lognormal(0.7, 0.3, 120),
        rng.random(120) * 3,
    )
    ages = pd.DataFrame({"age_yr": age, "length_cm": rng.normal(curve.length(age), 2)})
    tags = pd.DataFrame({"years_at_liberty": years + 0.1})
    tags["release_cm"] = rng.normal(curve.length(released), 1).round()
    tags["recapture_cm"] = rng.normal(curve.length(released + years + 0.1), 1.5)
    fixed = {key: truth[key] for key in truth.keys() & {"a1", "a2"}} | {"cv_linf": 0}
    data = lifehist.read_growth(ages=ages, tags=tags)
    fit = lifehist.fit_growth(data, name, settings=fixed, quick=True, draws=100)
    found = fit.summary().set_index("quantity").loc[list(truth)]
    assert (abs(found["mean"] - pd.Series(truth)) <= 3 * found["sd"]).all()
    line = fit.curve().query("1 <= age <= 8")
    assert np.allclose(line["q50"], curve.length(line["age"].to_numpy()), atol=1.5)
