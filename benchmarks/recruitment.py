"""Stock-recruit fits against independent fits of real series, and against simulated truth."""

import sys
import warnings
from functools import partial

import numpy as np
import pandas as pd
from measure import verdict

import lifehist
from lifehist.core.public_data import public_data
from lifehist.recruitment.curves import RECRUITMENT_CURVES
from lifehist.species.empirical import stock_prior

SERIES = 100  # Simulated for each curve
fit_quickly = partial(lifehist.fit_recruitment, chains=2, draws=500)


def against_reference() -> bool:
    """Ricker fits under a weak prior, in standard errors from the reference's estimates."""
    file = public_data("stock_recruitment/series.csv") or sys.exit("See nbs/guide/data.md")
    series = pd.read_csv(file)
    reference = pd.read_csv(file.parents[2] / "reference/ricker_fits.csv", index_col="stock")
    weak, gaps, refused = {"log_R0": "normal(mean=2, sd=10)"}, {}, []
    for stock, row in reference.iterrows():
        rows = series.loc[series["stock"] == stock, ["year", "ssb", "recruits_as_spawners"]]
        try:
            fit = fit_quickly(rows, settings=weak)
        except lifehist.InputError:
            refused.append(stock)
            continue
        gaps[stock] = (fit.draws["log_R0"].median() - row["ricker_a"]) / row["ricker_se"]
    size = pd.Series(gaps).abs()
    print(f"{len(size)} stocks; median gap {size.median():.2f} SE; refused: {refused}")
    print("Beyond one SE:", pd.Series(gaps)[size > 1].round(1).to_dict())
    return verdict("Within one standard error, per cent", 100 * (size <= 1).mean(), low=95)


def coverage(curve: str) -> list[bool]:
    """How often 90% intervals hold the truth, for stocks drawn from the empirical prior."""
    rng, prior, held = np.random.default_rng(1), stock_prior(), []
    for seed in range(SERIES):
        truth = {
            "log_R0": max(rng.normal(prior.mean, prior.sd), 0.2),
            "sigma_R": rng.lognormal(np.log(0.6), 0.4),
            "rho": rng.uniform(0, 0.7),
        }
        log_r0, sigma_r, rho = truth.values()
        rows = lifehist.simulate_recruitment(curve, log_r0, sigma_r, rho, seed=seed)
        draws = fit_quickly(rows, curve).draws
        low, high = (draws[list(truth)].quantile(share) for share in (0.05, 0.95))
        held.append((low < pd.Series(truth)) & (pd.Series(truth) < high))
    shares = 100 * pd.DataFrame(held).mean()
    margin = 250 * (0.9 * 0.1 / SERIES) ** 0.5  # 2.5 binomial SDs, as nine shares are checked
    return [verdict(f"{curve}, {k}", x, 90 - margin, 90 + margin) for k, x in shares.items()]


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    met = [against_reference()] + [x for curve in RECRUITMENT_CURVES for x in coverage(curve)]
    sys.exit(not all(met))
