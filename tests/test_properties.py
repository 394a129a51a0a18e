"""Seeded property tests over random life histories and random text."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from lifehist import InputError, distribution, read_stock
from lifehist.core.distributions import FORMS
from lifehist.leslie.euler_lotka import euler_lotka
from lifehist.leslie.matrix import leslie_matrix, matrix_growth_rate
from lifehist.leslie.schedules import log_net_reproductive_rate
from lifehist.steepness.per_recruit import beverton_holt_steepness


def life_history(rng, breeding):
    ages = rng.integers(1, 41)
    mortality = rng.uniform(0.02, 1.5, ages)
    breeds = {
        "many": np.arange(ages) >= rng.integers(ages),
        "patchy": rng.random(ages) < 0.4,
        "once": np.arange(ages) == rng.integers(ages),
        "never": np.zeros(ages),
    }[breeding]
    return mortality, breeds * 10 ** rng.uniform(0, 8, ages)


def solve(m0, mortality, fecundity, lag, plus):
    maternity = np.exp(mortality - mortality.cumsum()) * fecundity
    s = np.exp(-mortality[-1]) * plus
    r = euler_lotka(m0, np.arange(1, len(mortality) + 1) + lag, maternity, s)
    return r, beverton_holt_steepness(log_net_reproductive_rate(m0, maternity, s))


def rescaled_eigenvalue(m0, mortality, fecundity, lag, plus):
    """The matrix's growth rate when exp(-m0) underflows, from a similar matrix of modest entries."""
    log_terms = np.r_[[-np.inf] * lag, mortality - mortality.cumsum() + np.log(fecundity) - m0]
    age = np.arange(1, len(log_terms) + 1)
    shift = max((log_terms / age).max(), -mortality[-1] if plus else -np.inf)
    if shift == -np.inf:
        return shift
    matrix = np.eye(len(age), k=-1)
    matrix[0] = np.exp(log_terms - shift * age)
    matrix[-1, -1] += np.exp(-mortality[-1] - shift) if plus else 0
    return shift + matrix_growth_rate(matrix)


@pytest.mark.parametrize("breeding", ["many", "patchy", "once", "never"])
@pytest.mark.parametrize("lag", [0, 1])
@pytest.mark.parametrize("plus", [False, True])
@pytest.mark.filterwarnings("ignore:divide by zero")
def test_euler_lotka_is_the_dominant_eigenvalue(breeding, lag, plus):
    rng = np.random.default_rng(2012)
    for _ in range(200):
        mortality, fecundity = life_history(rng, breeding)
        m0 = rng.uniform(0, 25)
        r, h = solve(m0, mortality, fecundity, lag, plus)
        expected = matrix_growth_rate(leslie_matrix(m0, mortality, fecundity, lag, plus))
        assert r == pytest.approx(expected, abs=1e-9, rel=0)
        assert (r > 0) == (h > 0.2)

        r, h = solve(1000, mortality, fecundity, lag, plus)
        expected = rescaled_eigenvalue(1000, mortality, fecundity, lag, plus)
        assert r == pytest.approx(expected, abs=1e-9, rel=0)
        assert r < 0 and h == 0


@pytest.mark.parametrize("plus", [False, True])
def test_r_and_h_agree_a_hair_from_replacement(plus):
    rng = np.random.default_rng(2010)
    for _ in range(300):
        mortality, fecundity = life_history(rng, "many")
        _, h = solve(30, mortality, fecundity, 0, plus)
        balanced = 30 + np.log(4 * h / (1 - h))
        r, h = solve(balanced + np.array([-1e-11, 1e-11]), mortality, fecundity, 0, plus)
        assert list(r > 0) == list(h > 0.2) == [True, False]


def test_a_draw_is_solved_the_same_alone_or_among_others():
    rng = np.random.default_rng(1)
    maternity = 10 ** rng.uniform(0, 6, (20, 50)) * (np.arange(50) % 7 > 0)
    m0, s = rng.choice([5, 15, 1000], 50), rng.choice([0, 0.5, 0.99], 50)
    age = np.arange(1, 21)
    alone = [euler_lotka(m0[i], age, maternity[:, i], s[i]) for i in range(50)]
    np.testing.assert_allclose(euler_lotka(m0, age, maternity, s), alone, rtol=0, atol=1e-12)


NAMES = [
    "mean",
    "sd",
    "cv",
    "mu",
    "sigma",
    "median",
    "shape",
    "scale",
    "rate",
    "a",
    "b",
    "low",
    "high",
    "mode",
    "values",
    "weights",
]
NUMBERS = st.one_of(
    st.floats(), st.floats(0.01, 10), st.integers(), st.lists(st.floats(), max_size=3)
)


@st.composite
def calls(draw):
    family = draw(st.sampled_from(list(FORMS)))
    form = draw(st.sampled_from(FORMS[family])).__code__
    names = {
        *form.co_varnames[: form.co_argcount],
        *draw(st.lists(st.sampled_from(NAMES), max_size=1)),
    }
    arguments = ", ".join(f"{name}={draw(NUMBERS)}" for name in sorted(names))
    return f"{draw(st.sampled_from(['', '-']))}{family}({arguments})"


@settings(max_examples=3000)
@given(st.one_of(st.text(), st.text("normal(mean=1,sd2)[]*-.e "), calls()))
@example("(" * 2000)
@example("normal(mean=" + "-" * 4000 + "1, sd=1)")
@example("normal(mean=" + "9" * 400 + ", sd=1)")
@example("normal(**{'mean': 1})")
@example("normal(mean={[]: 1}, sd=1)")
@example("normal(mean=1j, sd=True)")
@example("normal(mean=0, cv=0.1)")
@example("normal\0(mean=1, sd=1)")
def test_any_text_is_a_distribution_or_a_clear_error(text):
    try:
        parsed = distribution(text)
    except InputError as error:
        assert str(error).endswith((".", "?"))
    else:
        with np.errstate(all="ignore"):
            assert not np.isnan(parsed.sample(20, seed=1)).any()
        assert distribution(str(parsed)) == parsed


def test_text_is_never_run(tmp_path):
    with pytest.raises(InputError):
        distribution(f"normal(mean=open({str(tmp_path / 'made')!r}, 'w').write(''), sd=1)")
    assert not list(tmp_path.iterdir())


@settings(max_examples=30)
@given(
    st.lists(st.sampled_from([1, 2, 3, 4, 12]), min_size=5, max_size=8),
    st.booleans(),
    st.integers(0, 999),
)
def test_periods_cover_the_catch_years_whatever_is_missing(counts, with_durations, seed):
    rng = np.random.default_rng(seed)
    spans = [(2001 + y + k / n, 1 / n) for y, n in enumerate(counts) for k in range(n)]
    rows = pd.DataFrame(spans, columns=["time", "dtc"]).round(4)
    rows = rows.assign(catch=rng.lognormal(5, 1, len(rows)).round(1)).sample(
        frac=1, random_state=seed
    )
    years = np.floor(rows.time)
    rows = rows[~years.duplicated() | (rng.random(len(rows)) < 0.8)]
    stock = read_stock(rows if with_durations else rows.drop(columns="dtc"))
    assert np.allclose(stock.catch.catch, rows.groupby(years).catch.sum())
    if (periods := stock.periods) is not None:
        edges = [2001, *(periods.time + periods.duration)]
        assert np.allclose(edges, [*periods.time, 2001 + len(counts)], rtol=0, atol=1e-9)
        assert np.allclose(periods.groupby(np.floor(periods.time)).catch.sum(), stock.catch.catch)
