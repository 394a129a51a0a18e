"""One-step-ahead residuals of simulated stocks, fitted with the default priors."""

import sys
import warnings
from itertools import islice

import numpy as np
import pandas as pd
from calibration import simulated_stocks
from measure import verdict

import lifehist
from lifehist.biomass.checks.one_step import TESTS

STOCKS = 100  # Each has two indices

if __name__ == "__main__":
    residuals, tests = [], []
    for stock, _, seed in islice(simulated_stocks(), STOCKS):
        with warnings.catch_warnings(action="ignore", category=lifehist.LifehistWarning):
            fit = lifehist.fit_biomass(stock, peels=0, draws=500, seed=seed)
        residuals.append(fit.one_step()["residual"])
        tests.append(fit.index_checks()[list(TESTS)])
    z, rejected = np.concatenate(residuals), 100 * (pd.concat(tests) < 0.05).mean()
    print(f"{len(z):,} residuals, with mean {z.mean():.3f}")
    met = [
        verdict("Size of the mean", abs(z.mean()), high=0.1),
        verdict("SD", z.std(), 0.95, 1.05),
        verdict("Beyond 1.96, per cent", 100 * np.mean(abs(z) > 1.96), 4, 6),
    ]
    met += [verdict(f"Rejected for {TESTS[c]}, per cent", rejected[c], 2, 8) for c in TESTS]
    sys.exit(not all(met))
