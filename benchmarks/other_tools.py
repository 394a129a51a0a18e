"""Three stocks against SPiCT and two against JABBA, each with the priors that the peer was given."""

import sys
import warnings
from pathlib import Path

import pandas as pd
from measure import verdict

import lifehist
from lifehist.biomass.model.steps import biomass_column
from lifehist.core.public_data import public_data

RAY = {"r": "lognormal(median=0.22, sigma=0.5)", "process_var": "lognormal(median=0.0225, sigma=1)"}
# For each: its table, its settings, and the time of our biomass nearest to the end of SPiCT's data.
SPICT = {
    "blonde_ray_iberia": ("observations.csv", RAY, 2023),
    "baltic_cod_quarterly": (
        "observations.csv",
        {"m": "lognormal(median=1.729, sigma=0.54)"},
        2018.12,
    ),
    "south_atlantic_albacore": (
        "catch_and_cpue.csv",
        {"m": "lognormal(median=2, sigma=2, low=0.1, high=10)"},  # SPiCT's own, less its far tails
        1990,
    ),
}
RAY_START = {"initial_depletion": 0.21}  # The first index value, over SPiCT's q times its K
RAY_ADVICE = 260  # Tonnes in 2024, from the ICES benchmark
SWORDFISH = {
    "m": 1.188,
    "r_jabba": "lognormal(median=0.42, sigma=0.37)",
    "K": "lognormal(median=200000, cv=1)",
    "initial_depletion": "lognormal(median=1, cv=0.25)",
    "process_var": "invgamma(shape=4, scale=0.01)",
    "obs_var": "invgamma(shape=0.001, scale=0.001)",
    "added_obs_var": 0.04,
    "q": "uniform",
}
JABBA = {"K": 105_000, "MSY": 14_150, "B_Bmsy": 0.73}  # JABBA 2.3.5, with those settings
BLUE_SHARK = {  # IOTC-2017-WPM08-11, scenario 1
    "r": "lognormal(median=0.267, sigma=0.075)",
    "K": "lognormal(median=600000, cv=2)",
    "initial_depletion": "lognormal(median=1, cv=0.25)",
    "process_var": 0.005,
    "process_start": 1992,  # The first year with an index
    "obs_var": "invgamma(shape=0.001, scale=0.001)",
    "added_obs_var": 0.0625,
    "q": "uniform",
    "B_K_high": 1,
}
PUBLISHED_SHARK = {"MSY": 44_781, "B_Bmsy": 1.32, "F_Fmsy": 0.93}


def data(name: str) -> Path:
    return public_data(name) or sys.exit(f"{name} is absent: see nbs/guide/data.md")


def beside_spict(name: str, fit: lifehist.BiomassFit) -> pd.DataFrame:
    """Our medians beside SPiCT's estimates and 95% intervals."""
    theirs = pd.read_csv(data("../reference/spict.csv")).query("stock == @name")
    patterns = {"B_Bmsy": "/Bmsy", "F_Fmsy": "/Fmsy", "MSY": "MSYd"}
    rows = {
        ours: theirs[theirs["quantity"].str.endswith(end)].iloc[0] for ours, end in patterns.items()
    }
    at_end = fit.draws[biomass_column(SPICT[name][2])] / fit.draws["Bmsy"]
    table = pd.DataFrame(rows).T[["estimate", "low95", "high95"]].astype(float)
    return table.assign(ours=fit.draws.assign(B_Bmsy=at_end)[list(patterns)].median())


def against_spict(name: str) -> list[bool]:
    file, settings, _ = SPICT[name]
    stock = lifehist.read_stock(data(name) / file)
    fit = lifehist.fit_biomass(stock, settings=settings, peels=0, rule="ices-ray")
    print(f"\n{name}, converged: {fit.converged}, CPU seconds: {fit.run['cpu_seconds']}")
    met = [fit.converged]
    for row in beside_spict(name, fit).itertuples():
        label = f"{row.Index} (SPiCT {row.estimate:.3g}, {row.ours / row.estimate - 1:+.0%})"
        met.append(verdict(label, row.ours, row.low95, row.high95))
    if name == "blonde_ray_iberia":
        met.append(
            verdict("Advice, t", fit.advice()["catch"][0], 0.75 * RAY_ADVICE, 1.25 * RAY_ADVICE)
        )
        print(fit.verdict(), *fit.recommendation())
        free = lifehist.fit_biomass(stock, settings=settings | {"F_var": "none"}, peels=0)
        print(f"With F_var=none: F_Fmsy {free.draws['F_Fmsy'].median():.2f}, advice", end=" ")
        print(f"{free.advice('ices-ray')['catch'][0]:.0f} t")
        low = lifehist.fit_biomass(stock, settings=settings | RAY_START, peels=0)
        print(f"With {RAY_START}:", beside_spict(name, low), sep="\n")
    return met


def swordfish(folder: Path) -> lifehist.BiomassFit:
    stock = lifehist.read_stock(*(folder / f"{name}.csv" for name in ("catch", "cpue", "se")))
    return lifehist.fit_biomass(stock, settings=SWORDFISH, peels=0)


def blue_shark(folder: Path) -> lifehist.BiomassFit:
    indices = ["JPN_LL2", "Por_LL1", "FRA_REU_LL1"]
    tables = folder / "catch.csv", folder / "cpue.csv"
    stock = lifehist.read_stock(*tables, catch_column="GAM", index_name=indices)
    return lifehist.fit_biomass(stock, settings=BLUE_SHARK, peels=0)


def against_jabba() -> list[bool]:
    met = []
    for name, assess, theirs, gap in [
        ("south_atlantic_swordfish", swordfish, JABBA, 0.1),
        ("indian_ocean_blue_shark", blue_shark, PUBLISHED_SHARK, 0.06),
    ]:
        fit = assess(data(name))
        print(f"\n{name}, converged: {fit.converged}")
        ours = fit.draws[list(theirs)].median()
        met.append(fit.converged)
        met += [verdict(n, ours[n], (1 - gap) * x, (1 + gap) * x) for n, x in theirs.items()]
    return met


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    met = against_jabba() + [ok for name in SPICT for ok in against_spict(name)]
    sys.exit(not all(met))
