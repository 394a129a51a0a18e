"""Calibrations on other clues than the shipped ones, for real_status.py.

A term such as "shift early" moves the centre with a clue, and "spread width" scales the error.
The shipped terms were picked on the stocks that score them. Picking again within each fold, from
the training stocks alone, shows how much that flatters the score.
"""

from collections.abc import Sequence

import numpy as np
from official_status import Stocks
from scipy import optimize

from lifehist.biomass.fit.real_status import Calibration, posterior_width
from lifehist.core.arrays import Array

CLUES = ("early", "late", "years", "contrast", "width")
TERMS = [f"{effect} {clue}" for effect in ("shift", "spread") for clue in CLUES]


def clue_values(stocks: Stocks, clue: str) -> Array:
    if clue == "width":
        return np.log(posterior_width(stocks.draws))
    values = stocks.rows[[clue]].to_numpy()
    return np.sqrt(values) if clue in ("early", "late") else np.log(values)


def calibration(numbers: Array, stocks: Stocks, terms: Sequence[str]) -> Calibration:
    sums = {"shift": numbers[0], "spread": numbers[2]}
    for number, term in zip(numbers[3:], terms, strict=True):
        effect, clue = term.split()
        sums[effect] = sums[effect] + number * clue_values(stocks, clue)
    return Calibration(sums["shift"], numbers[1], np.exp(sums["spread"]))


def most_likely(seen: Stocks, terms: Sequence[str]) -> optimize.OptimizeResult:
    few = seen._replace(draws=seen.draws[:, 2::5])  # Enough quantiles for a likelihood

    def cost(numbers: Array) -> float:
        return -calibration(numbers, few, terms).log_density(few.draws, few.rows["official"]).sum()

    return optimize.minimize(cost, [0, 1, -0.5, *np.zeros(len(terms))], tol=0.01)


def with_clues(seen: Stocks, new: Stocks, terms: Sequence[str]) -> Calibration:
    return calibration(most_likely(seen, terms).x, new, terms)


def best_clues(seen: Stocks, new: Stocks) -> Calibration:
    """Add the best term, for as long as that lowers the Bayesian information criterion."""
    chosen, cost = list[str](), most_likely(seen, []).fun
    while costs := {t: most_likely(seen, [*chosen, t]).fun for t in TERMS if t not in chosen}:
        best = min(costs, key=costs.__getitem__)
        if cost - costs[best] < np.log(len(seen.rows)) / 2:
            break
        chosen, cost = [*chosen, best], costs[best]
    print("Chosen in a fold:", ", ".join(chosen) or "nothing")
    return with_clues(seen, new, chosen)
