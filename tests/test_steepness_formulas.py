"""Checks of chapter 3's functions that would clutter its lessons."""

import numpy as np
import pytest
from numpy.testing import assert_allclose

from lifehist.core.errors import InputError
from lifehist.leslie.euler_lotka import euler_lotka
from lifehist.leslie.schedules import lifetime_sum, log_net_reproductive_rate
from lifehist.species.file import load_species
from lifehist.species.life_table import life_table
from lifehist.steepness.density_dependence import compensation_ratio, general_steepness, steepness
from lifehist.steepness.given import r_from_steepness
from lifehist.steepness.not_one import chance_of_full_recruitment
from lifehist.steepness.per_recruit import eggs_per_kg, numbers_at_age, spawning_biomass_per_recruit

R0 = np.array([1.01, 3, 12, 500])


@pytest.fixture(scope="module")
def tuna():
    return life_table(load_species("atlantic-bluefin").central())


@pytest.fixture(scope="module")
def maternity(tuna):
    return tuna.survivorship * tuna.fecundity


def test_alpha_counts_the_sex_ratio_once(tuna, maternity):
    alpha = np.exp(-15) * eggs_per_kg(tuna, numbers_at_age(tuna))
    r0 = alpha * 0.5 * spawning_biomass_per_recruit(tuna)
    assert_allclose(np.log(r0), log_net_reproductive_rate(15, maternity))


def test_sampling_fish_changes_nothing_when_eggs_follow_weight(tuna):
    sample = numbers_at_age(tuna, 50, np.random.default_rng(1))
    assert_allclose(eggs_per_kg(tuna, sample), eggs_per_kg(tuna, numbers_at_age(tuna)))


def test_sampling_noise_halves_with_four_times_the_fish():
    steeper = {"fecundity": {"curve": "power_of_length", "eggs_at_1cm": 0.01, "exponent": 4}}
    table = life_table(load_species("atlantic-bluefin", steeper).central(), draws=20_000)
    expected, rng = eggs_per_kg(table, numbers_at_age(table)), np.random.default_rng(1)
    few, many = (eggs_per_kg(table, numbers_at_age(table, n, rng)) / expected for n in [200, 800])
    assert_allclose(many.mean(), 1, atol=0.002)
    assert_allclose(few.std() / many.std(), 2, rtol=0.05)


def test_r_and_h_agree_on_which_draws_are_viable(tuna, maternity):
    m0 = np.linspace(6, 24, 400)
    h = steepness(log_net_reproductive_rate(m0, maternity))
    assert np.array_equal(euler_lotka(m0, tuna.age, maternity) > 0, h > 0.2)


@pytest.mark.parametrize(
    "curve, survival",
    [("beverton_holt", lambda x: 1 / (1 + x)), ("ricker", lambda x: np.exp(-x))],
)
def test_the_closed_forms_match_the_general_one_and_invert(curve, survival):
    h = steepness(np.log(R0), curve)
    assert_allclose(general_steepness(R0, survival), h)
    assert_allclose(compensation_ratio(h, curve), R0)


def test_a_stock_that_cannot_replace_itself_has_no_general_steepness():
    with pytest.raises(InputError, match="no unfished stock"):
        general_steepness(0.5, lambda x: np.exp(-x))


def test_known_compensation_ratios():
    assert compensation_ratio(0.2) == 1 and compensation_ratio(1) == np.inf
    assert_allclose(compensation_ratio(np.array([0.9, 0.99])), [36, 396])
    assert round(steepness(np.log(compensation_ratio(0.75)), "ricker"), 2) == 1.46


def test_going_through_steepness_gives_the_same_r(tuna, maternity):
    m0 = np.array([12, 15, 20])
    h = steepness(log_net_reproductive_rate(m0, maternity))
    mature_weight = tuna.survivorship * tuna.weight * tuna.maturity
    direct = euler_lotka(m0, tuna.age, maternity)
    assert_allclose(r_from_steepness(h, tuna.age, mature_weight), direct)
    assert_allclose(r_from_steepness(0.2, tuna.age, maternity), 0, atol=1e-12)


def test_a_steepness_of_one_has_no_r(tuna, maternity):
    with pytest.raises(InputError, match="infinite r"):
        r_from_steepness(1, tuna.age, maternity)


def test_a_sharks_litter_caps_her_steepness():
    shark = life_table(load_species("blacktip-shark").central())
    births = shark.survivorship * shark.fecundity
    assert steepness(log_net_reproductive_rate(0, births, shark.plus_survival)) < 0.75


def test_a_fish_that_neither_grows_nor_matures_lasts_one_over_m():
    assert_allclose(lifetime_sum([1], plus_survival=np.exp(-0.01)), 1 / 0.01, rtol=0.006)


def test_noise_breaks_the_ceiling_only_when_it_comes_after_crowding():
    h, sigma = 0.6, 0.6

    def recruits(b):
        return 4 * h * b / (1 - h + (5 * h - 1) * b)

    errors = np.random.default_rng(1).lognormal(-(sigma**2) / 2, sigma, 500_000)
    before, after = recruits(0.2 * errors), recruits(0.2) * errors
    assert before.max() < 4 * h / (5 * h - 1) < after.max()
    assert np.mean(before >= 1) < np.mean(after >= 1)
    assert_allclose(chance_of_full_recruitment(h, sigma), np.mean(after >= 1), atol=0.003)
