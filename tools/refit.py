"""Refit the coefficients that the package ships, from the public data. Then run ./dev export."""

import json
import sys
from pathlib import Path
from types import SimpleNamespace
from typing import get_args

import numpy as np
import pandas as pd
from scipy import optimize, special

from lifehist.core.arrays import Record
from lifehist.core.public_data import public_data
from lifehist.priors.calibration import read_stocks
from lifehist.species.mortality import FromGrowth, HamelCope, Hoenig, Then
from lifehist.steepness.real_stocks import RANKS, fit_spreads, predict

FILES = Path(__file__).resolve().parent.parent / "nbs/internals/species/files"
NOT_BONY_FISH = ["Archaeogastropoda", "Decapoda", "Prionodesmacea", "Squaliformes"]


def stock_prior(folder: Path) -> Record:
    """The prediction for a new stock of each taxon in the stock-recruit data."""
    stocks = read_stocks(folder)
    sds = fit_spreads(stocks)

    def entry(own: pd.DataFrame, known: list[str]) -> Record:
        new = own[:1].assign(**{rank: "" for rank in RANKS if rank not in known})
        return predict(stocks, sds, new).iloc[0].round(3).to_dict() | {"stocks": len(own)}

    table = {
        "source": "Ricker fits to series from R. A. Myers's database and from ICES assessments",
        "sd_among": dict(zip([*RANKS, "stocks"], sds.round(3), strict=True)),
        "any": entry(stocks, []),
    }
    for depth, rank in enumerate(RANKS, 1):
        table[rank] = {name: entry(own, RANKS[:depth]) for name, own in stocks.groupby(rank)}
    families = pd.concat([pd.read_csv(folder.parent / "traits/then2015.csv"), stocks])
    families = families[families["order"].isin(stocks["order"])]
    parents = dict(zip(families["family"], families["order"], strict=True))
    parents |= dict(zip(stocks["species"].str.split().str[0], stocks["family"], strict=True))
    return table | {"parents": dict(sorted(parents.items()))}


def log_means(table: pd.DataFrame, columns: dict[str, str]) -> pd.DataFrame:
    """Each species' mean logarithm of some columns, under new names."""
    values = table.set_index("species")[list(columns)].apply(pd.to_numeric, errors="coerce")
    return np.log(values).groupby("species").mean().rename(columns=columns)


def prediction_sd(errors: pd.Series) -> float:
    """The SD of a normal that stands for these errors.

    A few wild records inflate the root mean square, and its intervals then hold more than they
    claim. With a hundred errors or more, we take the SD whose 80% interval holds 80% of them.
    """
    if len(errors) >= 100:
        return round(errors.abs().quantile(0.8) / special.ndtri(0.9), 3)
    return round(np.sqrt(np.mean(errors**2)), 3)


def link(logs: pd.DataFrame, trait: str, predictors: list[str]) -> Record:
    """A regression, with the error of predicting each species from all the others."""
    rows = logs[[trait, *predictors]].dropna()
    x = np.column_stack([np.ones(len(rows)), rows[predictors]])
    solver = np.linalg.pinv(x)
    fitted = solver @ rows[trait]
    left_out = (rows[trait] - x @ fitted) / (1 - np.diag(x @ solver))
    return {
        "intercept": round(fitted[0], 4),
        "slopes": dict(zip(predictors, fitted[1:].round(4), strict=True)),
        "sd": prediction_sd(left_out),
        "species": len(rows),
    }


def maturity_curves(folder: Path) -> pd.DataFrame:
    """The midpoint and width of each ICES species' maturity curve, leaving out knife edges."""
    species, rows = pd.read_csv(folder / "stocks.csv", index_col="stock")["species"], []
    for stock, table in pd.read_csv(folder / "biology_at_age.csv").groupby("stock"):
        age, share = table["age_yr"], table["mature_share"] / table["mature_share"].max()
        if share.between(0.05, 0.95).sum() >= 2:
            start = [age[share >= 0.5].min(), 1]
            curve = optimize.curve_fit(
                lambda a, m, w: special.expit((a - m) / w), age, share, start
            )
            rows.append((species[stock], *curve[0]))
    curves = pd.DataFrame(rows, columns=["species", "a50", "width"]).query("a50 > 0")
    return log_means(curves, {"a50": "a50", "width": "width"})


def estimator_errors(then: pd.DataFrame) -> dict[str, float]:
    """The root mean square of log(direct M / estimate), for each estimator of M."""
    linf, k, age = then["linf_mm"] / 10, then["k_per_yr"], then["tmax_yr"]
    fish = SimpleNamespace(linf_and_k=lambda: (linf, k))
    errors = {}
    for kind in get_args(FromGrowth | Hoenig | Then | HamelCope):
        block = kind.model_construct(longevity_yr=age, temperature_c=then["temp_c"].clip(lower=1))
        misses = np.log(then["m_per_yr"] / block.rate(fish))
        errors[block.curve] = round(float(np.sqrt((misses**2).mean())), 2)
    return errors


def shark_constant(then: pd.DataFrame) -> Record:
    """The geometric mean of M times the maximum age in sharks and rays, and its error."""
    taxon = then["order"] + " " + then["family"]  # The table puts the porbeagle in Perciformes
    sharks = then[taxon.str.contains("Carcharhin|Lamn|Squal|Raj|Myliobat")]
    logs = np.log(sharks["m_per_yr"] * sharks["tmax_yr"])
    sd = logs.std() * np.sqrt(1 + 1 / len(logs))  # For a new species
    return {"m_times_age": round(np.exp(logs.mean()), 2), "sd": round(sd, 2), "species": len(logs)}


def traits(folder: Path) -> Record:
    """The chain of regressions that fills in a species."""
    then = pd.read_csv(folder / "then2015.csv").eval("linf_cm = linf_mm / 10")
    then = log_means(
        then, {"linf_cm": "linf", "tmax_yr": "max_age", "k_per_yr": "k", "m_per_yr": "m"}
    )
    gislason = log_means(pd.read_csv(folder / "gislason2010.csv"), {"linf": "linf", "k": "k"})
    notes = pd.read_csv(folder / "myers_stocks.csv").query("order not in @NOT_BONY_FISH")
    myers = log_means(notes, {"tmat": "a50", "natmort": "m", "k": "k"})
    females = pd.read_csv(folder / "barneche2018_fecundity.csv").groupby("species")["female_mm"]
    gap = (then.combine_first(gislason)["linf"] - np.log(females.max() / 10)).dropna()
    start = notes[["species"]].join(notes[["t0", "k"]].apply(pd.to_numeric, errors="coerce"))
    start = (
        start.query("abs(t0) < 20").eval("product = t0 * k").groupby("species")["product"].mean()
    )
    return {
        "source": "Then et al. 2015; Gislason et al. 2010; Barneche et al. 2018; R. A. Myers; ICES",
        "links": {
            "linf": {"slopes": {}, "sd": prediction_sd(gap), "species": len(gap)},
            "max_age": link(then, "max_age", ["linf"]),
            "k": link(then, "k", ["linf", "max_age"]),
            "m": link(then, "m", ["linf", "max_age", "k"]),
            "a50": link(myers.combine_first(then).combine_first(gislason), "a50", ["m", "k"]),
            "width": link(maturity_curves(folder.parent / "stock_recruitment"), "width", ["a50"]),
        },
        "estimators": estimator_errors(pd.read_csv(folder / "then2015.csv")),
        "sharks": shark_constant(pd.read_csv(folder / "then2015.csv")),
        "t0_times_k": {"mean": round(start.mean(), 3), "sd": round(start.std(), 3)},
    }


def main() -> None:
    for name, fit, data in [
        ("stock_prior", stock_prior, "stock_recruitment"),
        ("traits", traits, "traits"),
    ]:
        folder = public_data(data) or sys.exit(f"{data} is absent: see nbs/guide/data.md")
        (FILES / f"{name}.json").write_text(json.dumps(fit(folder), indent=1) + "\n", "utf-8")


if __name__ == "__main__":
    main()
