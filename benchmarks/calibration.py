"""Simulation-based calibration: if the sampler is right, the truth ranks uniformly among the draws."""

import sys
import warnings
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd
from measure import machine, verdict
from scipy import stats

import lifehist
from lifehist.biomass.reading.stock import Stock

PRIORS = {
    "r": "lognormal(median=0.35, sigma=0.3, high=2)",
    "K": "lognormal(median=150000, sigma=0.25)",
    "initial_depletion": "lognormal(median=0.9, sigma=0.1)",
    "process_var": "lognormal(median=0.004, sigma=0.7)",
    "obs_var[index_1]": "lognormal(median=0.02, sigma=0.5)",
    "obs_var[index_2]": "lognormal(median=0.04, sigma=0.5)",
}
# The model takes the catches as given, so they must not depend on the simulated stock.
CATCH = np.interp(range(40), [0, 22, 28, 39], [1000, 12_000, 5000, 5000])


def simulated_stocks() -> Iterator[tuple[Stock, dict[str, float], int]]:
    """Stocks drawn from the priors, each with its true values and its seed."""
    rng = np.random.default_rng(0)
    while True:
        seed = int(rng.integers(2**31))
        truth = {
            n: float(lifehist.distribution(p).quantile(rng.random())) for n, p in PRIORS.items()
        }
        single = {name: value for name, value in truth.items() if "[" not in name}
        noise = [truth["obs_var[index_1]"], truth["obs_var[index_2]"]]
        catch, index, biomass = lifehist.simulate_stock(
            **single, catch=CATCH, obs_var=noise, seed=seed
        )
        # A stock that died out, yet went on yielding, is drawn again. Choosing by the data alone
        # leaves each posterior as it was, and so keeps the ranks uniform.
        if index["value"].min() >= 0.02 * index["value"].max():
            truth |= {"B_K": biomass.iloc[-1] / truth["K"], "MSY": truth["r"] * truth["K"] / 4}
            yield lifehist.read_stock(catch, index), truth, seed


def ranks(stocks: int) -> pd.DataFrame:
    """For each simulated stock, the share of draws below each true value, and whether it converged."""
    rows = []
    for stock, truth, seed in islice(simulated_stocks(), stocks):
        with warnings.catch_warnings(action="ignore", category=lifehist.LifehistWarning):
            fit = lifehist.fit_biomass(stock, settings=PRIORS, peels=0, draws=1000, seed=seed)
        below = {name: (fit.draws[name] < value).mean() for name, value in truth.items()}
        rows.append(below | {"converged": fit.converged})
    return pd.DataFrame(rows)


def least_p(found: pd.DataFrame) -> float:
    """The smallest Kolmogorov-Smirnov p-value, times the number of quantities tested."""
    p = found.drop(columns="converged").apply(lambda x: stats.kstest(x, "uniform").pvalue)
    print(p.round(3).to_string())
    return min(p.min() * len(p), 1)


if __name__ == "__main__":
    print(machine())
    found = ranks(200)
    print(f"{found['converged'].sum()} of {len(found)} fits converged. All are counted.")
    sys.exit(not verdict("Uniform ranks, least adjusted p", least_p(found), low=0.05))
