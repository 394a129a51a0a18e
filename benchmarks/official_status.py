"""The results of real_stocks.py beside the official B/Bmsy, in folds that keep a species whole.

The default priors on depletion were fitted to these stocks. So for each fold they are fitted
again without it, and every posterior is reweighted to them, which is the same as refitting it.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd
from real_stocks import SETS, read_set
from scipy import stats

from lifehist.biomass.model.catch_priors import (
    CatchPrior,
    early_share,
    fit_catch_prior,
    late_share,
    shipped,
)
from lifehist.core.arrays import Array

FOLDS = 10
LEVELS = (np.arange(200) + 0.5) / 200  # The quantiles that stand for a posterior
KNOWN_START_SD = 0.2  # Of a prior centred on the official start, on the log scale
CASES = ("whole index", "known start", "catch only")
SHARES = {"start": early_share, "end": late_share}


class Stocks(NamedTuple):
    rows: pd.DataFrame
    draws: Array


class Case(NamedTuple):
    stocks: pd.DataFrame  # The log of the official value, the fold, and what the user has
    draws: dict[int | None, Array]  # Log draws by stock, under the priors fitted without a fold

    def within(self, fold: int) -> Stocks:
        chosen = self.stocks["fold"] == fold
        return Stocks(self.stocks[chosen], self.draws[fold][chosen])

    def without(self, fold: int | None) -> Stocks:
        chosen = self.stocks["fold"] != fold
        return Stocks(self.stocks[chosen], self.draws[fold][chosen])


@cache
def folds() -> dict[str, int]:
    species = sorted({name for data in SETS for name in read_set(data)[0]["species"].fillna("")})
    return {name: place % FOLDS for place, name in enumerate(species)}


@cache
def catch_priors(without: int | None) -> dict[str, CatchPrior]:
    stocks, series = read_set("assessed_stocks")
    seen = stocks.index[stocks["species"].fillna("").map(folds()) != without]
    each = series[series["stock"].isin(seen)].groupby("stock")
    priors = {}
    for end, place in {"start": 0, "end": -1}.items():
        official = each.nth(place).set_index("stock")["official_B_Bmsy"].dropna()
        priors[end] = fit_catch_prior(each["catch"].agg(SHARES[end])[official.index], official)
    return priors


def log_weights(draws: pd.DataFrame, rows: pd.DataFrame, case: str, fold: int | None) -> Array:
    """What turns the draws under the shipped priors into those under a fold's."""
    catch, total = rows.drop_duplicates("year")["catch"], np.zeros(len(draws))
    status = {"start": draws["initial_depletion"] / 0.5}  # Schaefer's Bmsy is half of K
    if case == "catch only":
        status["end"] = draws["B_Bmsy"]
    for end, values in status.items():
        share = SHARES[end](catch)
        wanted = catch_priors(fold)[end].predict(share)
        if case == "known start":
            wanted = np.log(rows["official_B_Bmsy"].iloc[0]), np.array(KNOWN_START_SD)
        total += stats.norm.logpdf(np.log(values), *wanted)
        total -= stats.norm.logpdf(np.log(values), *CatchPrior(*shipped()[end]).predict(share))
    return total


def read_case(folder: Path, case: str) -> Case:
    data = "assessed_stocks"
    ending = "_catch_only" if case == "catch only" else ""
    stocks, series = read_set(data)
    table, quantiles = {}, {fold: list[Array]() for fold in (None, *range(FOLDS))}
    for stock, rows in series.groupby("stock"):
        first, official = rows["official_B_Bmsy"].iloc[[0, -1]]
        file = folder / f"{data}{ending}" / str(stock) / "draws.csv"
        if not official > 0 or (case == "known start" and pd.isna(first)):
            continue
        draws = pd.read_csv(file)
        ours = draws["B_Bmsy"]
        for fold, found in quantiles.items():
            log_weight = log_weights(draws, rows, case, fold)
            weights = np.exp(log_weight - log_weight.max())
            found.append(np.quantile(np.log(ours), LEVELS, weights=weights, method="inverted_cdf"))
        index = rows.rename(columns={"index": "value"}).query("value > 0")
        catch = rows.drop_duplicates("year")["catch"]
        table[stock] = {
            "official": np.log(official),
            "fold": folds()[stocks["species"].fillna("")[stock]],
            "early": early_share(catch),
            "late": late_share(catch),
            "years": index["year"].nunique(),
            "contrast": np.log(index["value"]).std(),
        }
    draws_by_fold = {fold: np.array(found) for fold, found in quantiles.items()}
    return Case(pd.DataFrame.from_dict(table, orient="index"), draws_by_fold)
