"""Each export, read back as its tool would read it, gives the density that was fitted."""

import re

import numpy as np
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


@pytest.fixture(scope="module", params=["blacktip-shark", "atlantic-bluefin"])
def prior(request):
    return lifehist.prior(request.param, 10_000)


def numbers(text, after=""):
    code = re.sub(r"#.*", "", text).partition(after)[2] if after else re.sub(r"#.*", "", text)
    return [float(x) for x in re.findall(r"-?\d+\.?\d*(?:e-?\d+)?", code)]


def fitted(prior, quantity, method):
    text = prior.fits().set_index(["quantity", "method"]).distribution[quantity, method]
    return lifehist.distribution(text).parameters[:2]


def test_stock_synthesis(prior):
    low, high, start, mean, sd, kind, phase, *rest = numbers(prior.exports()["stock_synthesis.txt"])
    total = (mean - low) * (high - mean) / sd**2 - 1
    shapes = total * (mean - low) / (high - low), total * (high - mean) / (high - low)
    assert np.allclose(shapes, fitted(prior, "h", "moments"), rtol=1e-4)
    assert np.allclose([mean, sd], [prior.viable.h.mean(), prior.viable.h.std()], rtol=1e-3)
    assert (low, high, kind, rest) == (0.2, 1, 2, [0] * 7) and low < start < high and phase > 0
    assert ("Stock Synthesis warns" in prior.exports()["stock_synthesis.txt"]) == (min(shapes) <= 1)


def test_multifan(prior):
    _, first, a, _, second, b = numbers(prior.exports()["multifan_cl.txt"])
    assert (first, second) == (153, 154)
    assert np.allclose([a / 10, b / 10], fitted(prior, "h", "moments"), atol=0.05, rtol=0)


@pytest.mark.parametrize("m, annual", [(2, False), (1.4, False), (3, True)])
def test_jabba_spict_and_cmsy(prior, m, annual):
    files, r = prior.exports(m, annual), prior.viable.r
    yearly = np.log(np.expm1(r) if annual else r)

    median, sigma = numbers(files["jabba.R"], "r.prior")[:2]
    assert np.allclose([median / (m - 1), sigma], [np.exp(yearly.mean()), yearly.std()], rtol=1e-3)

    mu, sigma, use, shape, _ = numbers(files["spict.R"], "logr")
    assert np.allclose([mu - np.log(m - 1), sigma], fitted(prior, "r", "likelihood"), atol=1e-3)
    assert (use, shape) == (1, m)

    low, high = np.log(numbers(files["cmsy.txt"]))
    assert np.allclose(
        [(low + high) / 2, (high - low) / 4], [yearly.mean(), yearly.std()], atol=1e-3
    )


def test_each_says_what_was_dropped_and_which_r(prior):
    for name, text in prior.exports().items():
        assert f"{prior.not_viable:.1%} of 10,000 draws were not viable and were dropped" in text
        assert "instantaneous Leslie r" in text or name in (
            "stock_synthesis.txt",
            "multifan_cl.txt",
        )


def test_fox_has_no_export(prior):
    with pytest.raises(lifehist.InputError, match="Fox"):
        prior.exports(m=1)
