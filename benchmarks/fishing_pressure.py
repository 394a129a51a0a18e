"""How well samples give SPR, F/M and an assessment's F/Fmsy, on simulated fisheries.

Each fishery's true life history is one draw from the species that the fit is given. Run
`python benchmarks/fishing_pressure.py [cover] [bias] [scale]`.
"""

import sys
import warnings
from collections.abc import Iterator

import numpy as np
import pandas as pd

import lifehist
from lifehist.core.arrays import Record
from lifehist.life.histories import draw_histories
from lifehist.pressure.biology import draw_biology, selectivity_at_age
from lifehist.pressure.catch_curves import mean_numbers
from lifehist.pressure.simulator import true_spr
from lifehist.species.model import Species
from lifehist.steepness.reference_points import msy_reference_points

MEASURED: Record = {
    "linf_cm": "lognormal(median=60, sigma=0.05)",
    "k_per_yr": "lognormal(median=0.2, sigma=0.1)",
    "m_per_yr": "lognormal(median=0.3, sigma=0.2)",
    "maturity_length_cm": "lognormal(median=35, sigma=0.05)",
}
DRAWS = 300


def species() -> dict[str, Species]:
    return {
        "measured": lifehist.new_species("Measured", "Gadidae", 65, 18, **MEASURED),
        "filled in": lifehist.new_species("Filled in", "Gadidae", 65, 18),
    }


def fisheries(fish: Species, count: int) -> Iterator[tuple[Record, Record]]:
    """The arguments of each simulated sample, and its L50 and L95."""
    rng, lives = (
        np.random.default_rng(1),
        pd.DataFrame(draw_biology(fish, {}, [], count, 12345).values),
    )
    for life in lives.to_dict("records"):
        SL50 = life["Linf"] * rng.uniform(0.3, 0.55)
        fishery = {"F": life["M"] * rng.uniform(0.25, 2.5), "SL50": SL50, "SL95": 1.2 * SL50}
        yield (
            {k: life[k] for k in ("Linf", "k", "M")} | fishery,
            {k: life[k] for k in ("L50", "L95")},
        )


def holds(draws: pd.Series, truth: float) -> bool:
    return bool(draws.quantile(0.05) < truth < draws.quantile(0.95))


def cover(count: int = 200) -> None:
    for name, fish in species().items():
        rows = []
        for seed, (stock, maturity) in enumerate(fisheries(fish, count)):
            sample = lifehist.simulate_catch_sample(**stock, seed=seed)
            truth = {"SPR": true_spr(**stock, **maturity), "F_M": stock["F"] / stock["M"]}
            carried = lifehist.fit_spr(sample, fish, draws=DRAWS, seed=seed).draws
            medians = carried[["Linf", "M_k", "L50", "L95"]].median().to_dict()
            exact = lifehist.fit_spr(sample, settings=medians, draws=DRAWS, seed=seed).draws
            ages = lifehist.fit_mortality(ages=sample, species=fish, draws=DRAWS, seed=seed).draws
            row = {key: holds(carried[key], truth[key]) for key in truth}
            row |= {f"{key}, taken as exact": holds(exact[key], truth[key]) for key in truth}
            row |= {"Z by ages": holds(ages["Z"], stock["F"] + stock["M"])}
            rows.append(row | {"F_M by ages": holds(ages["F_M"], truth["F_M"])})
        print(
            f"Cover of 90% intervals, {name}:",
            pd.DataFrame(rows).mean().round(3).to_string(),
            sep="\n",
            flush=True,
        )


CONDITIONS: dict[str, Record] = {
    "steady": {},
    "variable recruits": {"sigma_R": 0.6},
    "dome": {"dome": 0.5},
}


def bias(count: int = 100) -> None:
    """With the life history known, so that only the condition is at work."""
    for name, condition in CONDITIONS.items():
        rows = []
        for seed, (stock, maturity) in enumerate(fisheries(species()["measured"], count)):
            sample = lifehist.simulate_catch_sample(**stock, **condition, seed=seed)
            known = {key: stock[key] for key in ("Linf", "k", "M")}
            spr = lifehist.fit_spr(
                sample, settings=known | maturity, draws=100, seed=seed
            ).draws.median()
            Z, truth = (
                stock["F"] + stock["M"],
                true_spr(**stock, **maturity, dome=condition.get("dome", 0)),
            )
            row = {"SPR": spr["SPR"] / truth, "F_M": spr["F_M"] * stock["M"] / stock["F"]}
            for kind in ("ages", "lengths"):
                fit = lifehist.fit_mortality(**{kind: sample}, settings=known, draws=100)
                row[f"Z by {kind}"] = fit.draws["Z"].median() / Z
            rows.append(row)
        print(
            f"Estimate over truth, {name}:",
            pd.DataFrame(rows).quantile([0.05, 0.5, 0.95]).round(2),
            sep="\n",
            flush=True,
        )


def settled_stock(fish: Species, seed: int) -> tuple[float, pd.DataFrame]:
    """The F/Fmsy of an age-structured stock that has settled, and 1,000 ages from its catch."""
    rng, life = np.random.default_rng(seed), draw_histories(fish, 1, 1000 + seed)
    v = selectivity_at_age(life.table, {"SA50": np.array(3.0), "SA95": np.array(4.0)})
    f = float(np.exp(rng.uniform(np.log(0.3), np.log(2.5))))
    Fmsy = msy_reference_points(life.table, life.h, v)["Fmsy"].item()
    years = np.append(np.ones(len(v) - 1), 1e4)[:, None]
    caught = (v * mean_numbers(life.table.mortality + f * Fmsy * v, years)).ravel()
    caught *= rng.lognormal(0, 0.4, len(caught))
    ages = rng.choice(life.table.age.ravel(), 1000, p=caught / caught.sum())
    return f, pd.DataFrame({"year": 2020, "age": ages})


def scale(count: int = 24) -> None:
    for name, fish in {"known": species()["measured"].central(), **species()}.items():
        rows = []
        for seed in range(count):
            rng, (truth, ages) = np.random.default_rng([seed, 1]), settled_stock(fish, seed)
            catch = pd.DataFrame({"year": range(1991, 2021), "catch": rng.lognormal(7, 0.1, 30)})
            index = pd.DataFrame({"year": range(2006, 2021), "cpue": rng.lognormal(0, 0.2, 15)})
            sample = lifehist.fit_mortality(
                ages=ages, species=fish, plus_group=ages["age"].max() == 18
            )
            for label, samples in [("index alone", None), ("with 1,000 ages", sample)]:
                stock = lifehist.read_stock(catch, index)
                draws = lifehist.fit_biomass(
                    stock, peels=0, seed=seed, samples=samples, quick=True
                ).draws
                error = np.log(draws["F_Fmsy"].median() / truth)
                covers = (holds(draws[ratio], truth) for ratio in ("F_Fmsy", "F_Fmsy_calibrated"))
                rows.append((label, error**2, error, *covers))
        table = (
            pd.DataFrame(rows, columns=["fit", "rmse", "bias", "cover", "calibrated"])
            .groupby("fit")
            .mean()
        )
        print(
            f"Log F/Fmsy, {name}:",
            table.assign(rmse=table["rmse"] ** 0.5).round(2),
            sep="\n",
            flush=True,
        )


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    for part in (cover, bias, scale):
        if part.__name__ in sys.argv or len(sys.argv) == 1:
            part()
