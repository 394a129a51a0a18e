"""B/Bmsy against official assessments, with nothing fitted to the species being scored.

Usage: python benchmarks/real_status.py FOLDER [--refit], on the results of real_stocks.py.
With --refit it also writes the shipped coefficients and the validation page's picture.
"""

import json
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from measure import verdict
from official_status import CASES, FOLDS, Case, Stocks, catch_priors, read_case
from scipy import stats
from status_clues import best_clues, with_clues
from threadpoolctl import threadpool_limits

from lifehist.biomass.fit.real_status import (
    Calibration,
    StockCalibration,
    fit_calibration,
    fit_stock_calibration,
    status_scores,
)
from lifehist.core.arrays import Array, Record
from lifehist.core.figures import grid, styled

ROOT = Path(__file__).resolve().parent.parent
ERRORS = stats.norm.ppf((np.arange(41) + 0.5) / 41)  # Evenly spread, in place of random ones

Method = Callable[[Stocks, Stocks], Calibration]  # From the training stocks, and those to predict


def no_data(seen: Stocks, new: Stocks) -> Calibration:
    return Calibration(seen.rows["official"].mean(), 0, seen.rows["official"].std())


def model_alone(seen: Stocks, new: Stocks) -> Calibration:
    return Calibration(0, 1, 0)


def line(seen: Stocks, new: Stocks) -> Calibration:
    return fit_calibration(seen.draws, seen.rows["official"])


def numbers(seen: Stocks, shifts: bool) -> StockCalibration:
    early = seen.rows["early"].to_numpy()
    return fit_stock_calibration(seen.draws, seen.rows["official"], early, shifts)


def calibrated(seen: Stocks, new: Stocks, shifts: bool = True) -> Calibration:
    return numbers(seen, shifts).for_stocks(new.draws, new.rows["early"].to_numpy())


def held_out(case: Case, method: Method, trained_on: Case) -> Array:
    """Each stock's calibrated log draws, from priors and coefficients that never saw its fold."""
    found = np.zeros((*case.draws[0].shape, len(ERRORS)))
    for fold in range(FOLDS):
        new = case.within(fold)
        fitted = method(trained_on.without(fold), new)
        centres = fitted.intercept + fitted.slope * new.draws
        found[case.stocks["fold"] == fold] = centres[..., None] + np.multiply.outer(
            fitted.sd, ERRORS
        )
    return found.reshape(len(found), -1)


def score(name: str, case: Case, full: Case) -> pd.DataFrame:
    """The scores of each method. The one called `calibrated` is what a user gets."""
    methods: dict[str, Method] = {"no data": no_data, "model alone": model_alone}
    methods["calibrated"] = partial(calibrated, shifts=case is full)
    if case is full:
        methods["one line for all"] = line
        for clue in ("years", "contrast"):
            terms = [
                "shift early",
                "shift width",
                "spread width",
                f"shift {clue}",
                f"spread {clue}",
            ]
            methods[f"with {clue}"] = partial(with_clues, terms=terms)
        methods["clues chosen in each fold"] = best_clues
    trained_on = case if name == "catch only" else full  # A user's prior may not be this good
    found = {label: held_out(case, method, trained_on) for label, method in methods.items()}
    official = case.stocks["official"]
    return pd.DataFrame({label: status_scores(x, official) for label, x in found.items()}).T


@styled
def draw(draws: Array, official: pd.Series, label: str, file: str) -> None:
    """Each stock's calibrated median and 90% interval against its official value, from logs."""
    figure, (ax,) = grid(1, height=3.2)
    low, middle, high = np.exp(np.quantile(draws, [0.05, 0.5, 0.95], axis=1))
    truth = np.exp(official.to_numpy())
    missed = (truth < low) | (truth > high)
    for rows, colour in ((~missed, "C0"), (missed, "C1")):
        ax.vlines(truth[rows], low[rows], high[rows], color=colour, alpha=0.2, lw=0.8)
        ax.plot(truth[rows], middle[rows], "o", color=colour, ms=2.5)
    ax.axline((1, 1), (2, 2), color="black", lw=0.8)
    ticks = [0.03, 0.1, 0.3, 1, 3, 10]
    ax.set(xscale="log", yscale="log", xlabel=f"Official {label}", ylabel=f"Calibrated {label}")
    ax.set_xticks(ticks, map(str, ticks))
    ax.set_yticks(ticks, map(str, ticks))
    ax.set(xlim=(0.01, 20), ylim=(0.01, 20), title=f"{len(truth)} stocks")
    figure.savefig(ROOT / "nbs/guide" / file, dpi=110)


def ship(fitted: Record) -> None:
    """Replace these entries among the coefficients that the package ships."""
    file = ROOT / "nbs/internals/biomass/files/status.json"
    file.write_text(json.dumps(json.loads(file.read_text("utf-8")) | fitted) + "\n", "utf-8")


def refit(cases: dict[str, Case]) -> None:
    fitted: Record = {end: np.round(prior, 3).tolist() for end, prior in catch_priors(None).items()}
    full = cases["whole index"]
    sets = {
        "default": numbers(full.without(None), shifts=True),
        "own prior": numbers(full.without(None), shifts=False),
        "catch only": numbers(cases["catch only"].without(None), shifts=False),
    }
    ship(fitted | {"B_Bmsy": {name: np.round(found, 3).tolist() for name, found in sets.items()}})
    draw(held_out(full, calibrated, full), full.stocks["official"], "B / Bmsy", "real_status.png")


def main(folder: Path) -> bool:
    cases, tables = {name: read_case(folder, name) for name in CASES}, {}
    for name, case in cases.items():
        tables[name] = score(name, case, cases["whole index"])
        print(f"\n{name}, {len(case.stocks)} stocks")
        print(tables[name].round(3), flush=True)
    if "--refit" in sys.argv:
        refit(cases)
    ours = tables["whole index"].loc["calibrated"]
    met = [
        verdict("90% intervals cover, per cent", 100 * ours["cover"], 85, 95),
        verdict("Interval score", ours["interval_score"], high=3.2),
        verdict("Brier score", ours["brier"], high=0.18),
    ]
    return all(met)


if __name__ == "__main__":
    with threadpool_limits(1):
        sys.exit(not main(Path(sys.argv[1])))
