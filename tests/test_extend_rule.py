"""A harvest rule written outside the package gives its own advice, however it is run."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pytest

import lifehist
from lifehist.biomass.advice.rules import Rule

FIXTURES = Path(__file__).with_name("fixtures")
pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def in_proportion(state, slope=1.0):
    return min(1, slope * state.B_K)


@dataclass(frozen=True)
class Cautious(Rule):
    share: float = 0.25

    def f_fmsy(self, b):
        return self.share


@pytest.fixture(scope="module")
def fit():
    return lifehist.load(FIXTURES / "format1/biomass")


def at_fmsy(result):
    """With no process error between, the catch is in proportion to the rate."""
    return result.advice(lifehist.harvest_rule("hockey-stick", trigger=0))["catch"][0]


@pytest.mark.parametrize(
    "rule, arguments",
    [
        (Cautious("mine"), "share=0.25"),
        (Cautious("ices"), "share=0.25"),
        (lambda state: 0.25, "your own rule)"),
        (lifehist.harvest_rule(lambda state, target: target, target=0.25), "target=0.25"),
    ],
)
def test_a_rule_survives_a_run_and_its_folder(fit, rule, arguments, tmp_path):
    assert fit.advice(rule)["catch"][0] == pytest.approx(at_fmsy(fit) / 4)
    pool = lifehist.pool({"one": fit}, rule=rule)
    reopened = lifehist.load(lifehist.save(pool, tmp_path, report=False))
    for advice in (pool.advice(), reopened.advice()):
        assert advice["catch"][0] == pytest.approx(at_fmsy(pool) / 4)
        assert arguments in advice["basis"][0]
    with pytest.raises(lifehist.InputError, match="Give the rule itself"):
        fit.advice(reopened.plan().rule)


def test_a_fit_takes_one():
    stock = lifehist.read_stock(lifehist.simulate_stock().catch)
    fit = lifehist.fit_biomass(stock, rule=Cautious("mine"), draws=200)
    assert fit.advice()["catch"][0] == pytest.approx(at_fmsy(fit) / 4)


def test_a_function_sees_the_state(fit):
    year, seen = fit.last_year + 1, []
    fit.advice(lambda state: seen.append(state) or 1, year=year)
    B = fit.draws[f"B[{year}]"]
    ratios = [np.median(x) for x in (B / fit.draws.Bmsy, B / fit.draws.K, fit.draws.F_Fmsy)]
    assert seen[-1] == pytest.approx((year, *ratios))

    advice = fit.advice(lifehist.harvest_rule(in_proportion, slope=0.5), year=year)
    assert advice["rule"][0] == "in_proportion"
    assert advice["catch"][0] == pytest.approx(0.5 * ratios[1] * np.median(fit.draws.Fmsy * B))


@pytest.mark.parametrize("gives", [None, "0.5", -1, np.nan, 6000, [0.5, 1]])
def test_what_is_no_rate_is_refused_before_the_fit(gives):
    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    with pytest.raises(lifehist.InputError, match="must give the multiple of Fmsy"):
        lifehist.fit_biomass(stock, rule=lambda state: gives, progress=pytest.fail)


def test_a_wrong_argument_is_named():
    with pytest.raises(lifehist.InputError, match="unexpected keyword argument 'slop'"):
        lifehist.harvest_rule(in_proportion, slop=2)
    with pytest.raises(lifehist.InputError, match="Did you mean 'trigger'"):
        lifehist.harvest_rule("ices", triger=2)
