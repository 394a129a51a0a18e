"""Every public name of each release can be imported from where it was, and called as it was."""

import importlib
import inspect
import re
from pathlib import Path

import pytest

import lifehist

LISTS = sorted(Path(__file__).with_name("fixtures").glob("released_names*.txt"))
LINES = [line for path in LISTS for line in path.read_text("utf-8").splitlines()]
OLD_STEPS = ["settings", "sampling", "forecasts", "prior_checks", "model"]
NAMES = [line.split(" ", 2) for line in LINES if not line.startswith("#")]


@pytest.mark.parametrize("path", sorted({entry[0] for entry in NAMES}))
def test_a_released_module_keeps_its_names(path):
    module = importlib.import_module(f"lifehist.{path}")
    for _, name, *rest in [entry for entry in NAMES if entry[0] == path]:
        thing, detail = getattr(module, name), "".join(rest)
        if detail.startswith("("):
            before, now = re.findall(r"\w+", detail), inspect.signature(thing).parameters
            assert list(now)[: len(before)] == before, name
            for added in list(now.values())[len(before) :]:
                optional = added.default is not added.empty or added.kind is added.VAR_KEYWORD
                assert optional, f"{name} now needs {added.name}"
        else:
            members = {*dir(thing), *getattr(thing, "__dataclass_fields__", ())}
            assert set(re.findall(r"\w+", detail)) <= members, name


def test_a_star_import_takes_the_names_that_moved():
    names = {}
    exec("from lifehist.leslie.demography import *", names)
    assert {"demography", "generation_time"} <= names.keys()


@pytest.mark.fit
@pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
def test_the_deprecated_steps_still_make_the_fit_that_the_package_does():
    old = {name: importlib.import_module(f"lifehist.biomass.{name}") for name in OLD_STEPS}
    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    given = {"initial_depletion": "lognormal(median=1, sigma=0.1, low=0.95, high=1)"}
    fit = lifehist.fit_biomass(stock, settings=given, peels=0, draws=300)
    settings = old["settings"].choose_settings(stock, settings=given)
    with pytest.warns(DeprecationWarning):
        (draws,) = old["sampling"].sample_stock(stock, settings, [0], 4, 300, 1)
        ahead = old["forecasts"].one_step_residuals(stock, settings, fit.draws, 1)
        (doubt,) = old["prior_checks"].bound_doubts(settings, fit.draws, list(stock.catch["year"]))
        padded = old["model"].pad(old["model"].prepare(stock, settings), stock, settings)
    gaps = (draws.median() - fit.draws[draws.columns].median()).abs()[3:]
    assert (gaps <= 0.25 * draws.std()[3:] + 1e-9).all() and ahead.equals(fit.one_step())
    assert doubt in fit.run["warnings"] and padded.data.seen.sum() == len(stock.index)
