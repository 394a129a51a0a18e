"""Code that is replaced while Python runs, as in a notebook, is the code that a fit then runs."""

import sys
from functools import partial
from types import CodeType

import jax
import numpy as np
import pytest
from scipy import stats

import lifehist
from lifehist.biomass.model.arrays import as_arrays
from lifehist.biomass.model.density import loose_model
from lifehist.biomass.model.description import describe_model
from lifehist.biomass.model.settings import choose_settings
from lifehist.core.sampling import compiling
from lifehist.core.sampling.laplace import evaluate
from lifehist.core.sampling.reach import Reach
from lifehist.core.settings import Setting
from lifehist.growth import ageing, curves
from lifehist.growth.fit.sampling import prepare
from lifehist.growth.model.density import model
from lifehist.growth.model.request import Model, settings_by_curve
from lifehist.species.growth_curves import VB

pytestmark = pytest.mark.fit
FISH = lifehist.simulate_fish(10)[["age", "length_cm"]]


def log_likelihood():
    given = {"Linf": lifehist.distribution("uniform(low=50, high=70)"), "k": 0.25, "t0": -0.5}
    settings = {name: Setting(x, "given") for name, x in (given | {"sd_length": 3.0}).items()}
    data = prepare(lifehist.read_growth(ages=FISH).sources, settings, "vb", False).data
    return evaluate(model, np.zeros(1), data)[2][0].log_likelihood[:10].sum()


def expected(Linf=60, sd=3):
    mean = Linf * (1 - np.exp(-0.25 * (FISH.age + 0.5)))
    return pytest.approx(stats.norm.logpdf(FISH.length_cm, mean, sd).sum())


def wider(L, sigma, c):
    return 2 * sigma + 0 * L


def by_name(monkeypatch):
    monkeypatch.setattr(ageing, "log_error", lambda e, sd, robust: curves.log_error(e, 2 * sd))
    return expected(sd=6)


def in_place(monkeypatch):
    """As IPython's autoreload does it."""
    monkeypatch.setattr(curves.scatter, "__code__", wider.__code__)
    return expected(sd=6)


def a_method(monkeypatch):
    monkeypatch.setattr(VB, "length", lambda self, a: curves.von_bertalanffy(a, 55, 0.25, -0.5))
    return expected(Linf=55)


@pytest.mark.parametrize("replace", [by_name, in_place, a_method])
@pytest.mark.parametrize("new_process", [False, True])
def test_a_replaced_likelihood_is_not_taken_from_the_cache(replace, new_process, monkeypatch):
    assert log_likelihood() == expected()
    with monkeypatch.context() as patch:
        if new_process:  # Only the cache on the disk is left
            patch.setattr(compiling, "_programs", {})
        changed = replace(patch)
        assert log_likelihood() == changed
    assert log_likelihood() == expected()


@pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
def test_each_fit_sees_an_array_that_was_changed_in_place(monkeypatch):
    factor, length = np.ones(1), VB.length
    monkeypatch.setattr(VB, "length", lambda self, age: factor[0] * length(self, age))
    data = lifehist.read_growth(ages=lifehist.simulate_fish()[["age", "length_cm"]])
    first = lifehist.fit_growth(data, quick=True, draws=100).draws["Linf"].median()
    factor[0] = 2
    second = lifehist.fit_growth(data, quick=True, draws=100).draws["Linf"].median()
    assert second == pytest.approx(first / 2, rel=0.01)


def test_our_own_models_are_known_without_tracing(monkeypatch):
    log_likelihood()
    monkeypatch.setattr(compiling, "_programs", {})
    monkeypatch.setattr(compiling.jax, "jit", lambda *ignored, **too: pytest.fail("Traced again"))
    assert log_likelihood() == expected()


def functions_run(call):
    """The code of each of our functions that runs during a call."""
    found = set()
    sys.setprofile(lambda frame, event, _: found.add(frame.f_code))
    try:
        call()
    finally:
        sys.setprofile(None)
    return {code for code in found if code.co_filename.startswith(lifehist.__path__[0])}


def an_assessment():
    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    given = {"F_var": 0.04, "catch_cv": 0.1, "B_K_high": 1.2}
    data = as_arrays(describe_model(stock, choose_settings(stock, settings=given)))
    return loose_model, np.r_[data.parameters.start, np.zeros(82)], data


def a_growth_fit(curve):
    tags, ages, readings, modes, _ = lifehist.simulate_growth(tags=30, otoliths=12, cohorts=2)
    data = lifehist.read_growth(tags=tags, readings=readings, modes=modes)
    settings = settings_by_curve(data, [curve], None, Model())[curve]
    problem = prepare(data.sources, settings, curve, False)
    return model, problem.starts[0], problem.data


@pytest.mark.parametrize(
    "make", [an_assessment, partial(a_growth_fit, "vblogk"), partial(a_growth_fit, "schnute")]
)
def test_the_watch_covers_every_function_that_a_model_runs(make):
    density, u, data = make()
    watched = Reach((density, jax.tree.structure(data)))
    gradient = jax.grad(lambda u: density(u, data)[0])
    ran = functions_run(lambda: jax.eval_shape(gradient, u))
    assert ran - {thing for thing in watched.things if isinstance(thing, CodeType)} == set()
    assert len(ran) > 20 and not watched.outside
