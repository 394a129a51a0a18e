"""The calibrated F/Fmsy against official values, with each region left out in turn.

Usage: python benchmarks/real_fishing.py FOLDER [--refit], on the results of real_stocks.py.
With --refit it also writes the shipped coefficients and the validation page's picture.
"""

import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from measure import verdict
from official_status import LEVELS, Stocks
from real_status import ERRORS, Method, calibrated, draw, model_alone, no_data, ship
from scipy import optimize
from survey_fits import surveyed
from threadpoolctl import threadpool_limits

from lifehist.biomass.fit.real_status import Calibration, FishingCalibration, status_scores
from lifehist.biomass.fit.tables import yearly_draws
from lifehist.biomass.model.catch_priors import early_share
from lifehist.core.arrays import Array


def read_stocks(folder: Path, ending: str) -> Stocks:
    rows, quantiles = [], []
    for stock in surveyed(folder, ending):
        catch = stock.fit.tables["catch"]
        (ours,) = yearly_draws(stock.fit.draws, catch)["F_Fmsy"][catch["year"] == stock.year]
        quantiles.append(np.quantile(np.log(ours), LEVELS))
        continent = "United States" if stock.region == "United States" else "Europe"
        places = {"continent": continent, "region": stock.region, "area": stock.area}
        rows.append(
            places | {"official": np.log(stock.official), "early": early_share(catch["catch"])}
        )
    return Stocks(pd.DataFrame(rows), np.array(quantiles))


def some(stocks: Stocks, chosen: pd.Series) -> Stocks:
    return Stocks(stocks.rows[chosen], stocks.draws[chosen])


def applied(numbers: FishingCalibration, stocks: Stocks) -> Calibration:
    return numbers.for_stocks(stocks.draws, stocks.rows["early"].to_numpy())


def most_likely(
    stocks: Stocks, calibrate: Callable[[FishingCalibration], Calibration]
) -> FishingCalibration:
    """The best numbers, when each region has the same weight however many stocks it has."""

    def cost(numbers: Array) -> float:
        each = calibrate(FishingCalibration(*numbers)).log_density(
            stocks.draws, stocks.rows["official"]
        )
        return -pd.Series(each, stocks.rows.index).groupby(stocks.rows["region"]).mean().sum()

    bounds = [(None, None), (0.01, None), (0, 1)]
    return FishingCalibration(*optimize.minimize(cost, [1, 1, 0.5], bounds=bounds).x)


def plain_fit(stocks: Stocks) -> FishingCalibration:
    return most_likely(stocks, lambda numbers: applied(numbers, stocks))


def fit_numbers(stocks: Stocks) -> FishingCalibration:
    """c from all the stocks, and s and p from each area's misses when c came from the others."""
    shifts = np.zeros((len(stocks.rows), 1))
    for area in stocks.rows["area"].unique():
        inside = stocks.rows["area"] == area
        shifts[inside] = applied(plain_fit(some(stocks, ~inside)), some(stocks, inside)).intercept
    spread = most_likely(
        stocks, lambda numbers: applied(numbers, stocks)._replace(intercept=shifts)
    )
    return spread._replace(hopeful=plain_fit(stocks).hopeful)


def travelling(seen: Stocks, new: Stocks) -> Calibration:
    return applied(fit_numbers(seen), new)


def held_out(stocks: Stocks, method: Method, by: str) -> Array:
    """Each stock's calibrated log draws, from coefficients that never saw its part of the world."""
    found = np.zeros((*stocks.draws.shape, len(ERRORS)))
    for part in stocks.rows[by].unique():
        inside = stocks.rows[by] == part
        new = some(stocks, inside)
        fitted = method(some(stocks, ~inside), new)
        centres = fitted.intercept + fitted.slope * new.draws
        found[inside] = centres[..., None] + np.multiply.outer(fitted.sd, ERRORS)
    return found.reshape(len(found), -1)


def scores(stocks: Stocks, method: Method, by: str = "region") -> pd.DataFrame:
    draws, rows = held_out(stocks, method, by), {}
    parts = {part: stocks.rows[by] == part for part in stocks.rows[by].unique()}
    for part, inside in (parts | {"All": stocks.rows[by].notna()}).items():
        official = stocks.rows["official"][inside]
        ratio = np.exp(np.median(np.median(draws[inside], axis=1) - official))
        rows[part] = {"stocks": inside.sum(), "ratio": ratio} | status_scores(
            draws[inside], official
        )
    return pd.DataFrame(rows).T[["stocks", "cover", "ratio", "interval_score", "brier"]]


METHODS: dict[str, Method] = {
    "no data": no_data,
    "model alone": model_alone,
    "free regression, as for B/Bmsy": calibrated,
    "calibrated": travelling,
}


def main(folder: Path) -> bool:
    indexed, blind = read_stocks(folder, ""), read_stocks(folder, "_catch_only")
    for case, stocks in [("With an index", indexed), ("Catches alone", blind)]:
        tables = {name: scores(stocks, method) for name, method in METHODS.items()}
        print(f"\n{case}", pd.concat(tables).round(2).to_string(), sep="\n")
    for by in ("continent", "area"):
        print(f"\nCalibrated, by {by}", scores(indexed, travelling, by).round(2), sep="\n")
    if "--refit" in sys.argv:
        usual, alone = (np.round(fit_numbers(stocks), 3).tolist() for stocks in (indexed, blind))
        ship({"F_Fmsy": {"default": usual, "own prior": usual, "catch only": alone}})
        draws = held_out(indexed, travelling, "region")
        draw(draws, indexed.rows["official"], "F / Fmsy", "real_fishing.png")
    met = []
    for region, row in scores(indexed, travelling).iterrows():
        met.append(verdict(f"{region}: cover, per cent", 100 * row["cover"], low=80))
        met.append(verdict(f"{region}: median over the official", row["ratio"], 0.5, 2))
    return all(met)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(not main(Path(sys.argv[1])))
