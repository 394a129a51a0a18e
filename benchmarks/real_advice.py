"""The recommended catch beside the bare ICES rule's, on stocks whose status is known.

Usage: python benchmarks/real_advice.py FOLDER [--draw], on the results of real_stocks.py.
The verdict's limits were chosen on the European survey stocks. The US stocks, the RAM Legacy
stocks and the simulated ones test them afresh. The last are fitted here, and kept in FOLDER.
"""

import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from measure import verdict
from real_status import ROOT
from real_stocks import read_set
from survey_fits import surveyed

import lifehist
from lifehist.biomass.checks.verdict import fishing_pressure
from lifehist.biomass.index_rules import catch_without_index, two_over_three
from lifehist.biomass.scale import span
from lifehist.core.arrays import Record
from lifehist.core.figures import grid, styled

SIMULATED, SURVEY_YEARS = 20, 15


def advised(fit: lifehist.BiomassFit) -> Record:
    """Each kind of advice, as a multiple of the recent catch."""
    bare, recommended = fit.advice("ices")["times_recent"]
    r = fit.history().trend().r()
    fallback = min(bare, catch_without_index(1) if r is None else two_over_three(1, r, True))
    tenfold = fit.converged and span(fishing_pressure(fit.draws)) < 10
    return {
        "accepted": fit.verdict().accepted,
        "bare rule": bare,
        "one limit of 10": bare if tenfold else fallback,
        "recommended": recommended,
    }


def survey_stocks(folder: Path) -> pd.DataFrame:
    rows = {}
    for stock in surveyed(folder):
        rows[stock.name] = {"region": stock.region, "official": stock.official} | advised(stock.fit)
    return pd.DataFrame.from_dict(rows, orient="index")


def assessed_stocks(folder: Path) -> pd.DataFrame:
    rows = []
    for stock, series in read_set("assessed_stocks")[1].groupby("stock"):
        fit = lifehist.BiomassFit.load(folder / "assessed_stocks" / str(stock))
        rows.append({"official": series["official_B_Bmsy"].iloc[-1]} | advised(fit))
    return pd.DataFrame(rows)


def simulated_stocks(folder: Path) -> pd.DataFrame:
    """Stocks fished at 1.6 times Fmsy for 30 years, with an index for only the last 15."""
    rows, r = [], 0.35
    harvest = np.interp(range(40), [0, 10], [0.1, 1.6]) * r / 2
    for seed in range(SIMULATED):
        if not (saved := folder / "simulated" / str(seed)).exists():
            catch, index, _ = lifehist.simulate_stock(
                r, harvest=harvest, process_var=0.1**2, obs_var=0.25**2, seed=seed
            )
            stock = lifehist.read_stock(catch, index.tail(SURVEY_YEARS))
            lifehist.fit_biomass(stock, peels=0).save(saved, report=False)
        rows.append(advised(lifehist.BiomassFit.load(saved)))
    return pd.DataFrame(rows)


def tally(groups: dict[str, pd.DataFrame]) -> pd.DataFrame:
    rows = {}
    for name, stocks in groups.items():
        for advice in ("bare rule", "one limit of 10", "recommended"):
            multiple = stocks[advice]
            rows[f"{name} ({len(stocks)}, {stocks['accepted'].sum()} accepted)", advice] = {
                "raised": (multiple > 1).sum(),
                "doubled": (multiple >= 2).sum(),
                "median": multiple.median(),
                "largest": multiple.max(),
            }
    return pd.DataFrame.from_dict(rows, orient="index")


@styled
def draw(stocks: pd.DataFrame) -> None:
    figure, panels = grid(2, height=3.0)
    top = 1.5 * stocks["bare rule"].max()
    for ax, advice in zip(panels, ("bare rule", "recommended"), strict=True):
        for accepted, rows in stocks.groupby("accepted"):
            label, colour = ("Accepted", "C0") if accepted else ("Not accepted", "C1")
            ax.plot(rows["official"], rows[advice].clip(0.1), "o", ms=3, color=colour, label=label)
        ax.axhline(1, color="grey", lw=0.8)
        ax.plot(
            [0.01, 20], [100, 0.05], color="black", ls=":", lw=0.8, label="At the official Fmsy"
        )
        ax.set(xscale="log", yscale="log", xlim=(0.01, 20), ylim=(0.08, top))
        ax.set(
            title=advice.capitalize(), xlabel="Official F / Fmsy", ylabel="Advice / recent catch"
        )
        for axis in (ax.xaxis, ax.yaxis):
            axis.set_major_formatter("{x:g}")
    figure.legend(*panels[0].get_legend_handles_labels(), loc="outside upper center", ncols=3)
    figure.savefig(ROOT / "nbs/guide/real_advice.png", dpi=110)


def main(folder: Path) -> bool:
    every, assessed = survey_stocks(folder), assessed_stocks(folder)
    europe = every.query("region != 'United States'")
    overfished = europe.query("official > 1.5")
    groups = {
        "Europe, F/Fmsy over 1.5": overfished,
        "Europe, 1 to 1.5": europe.query("1 < official <= 1.5"),
        "Europe, up to 1": europe.query("official <= 1"),
        "United States, all under 1": every.query("region == 'United States'"),
        "RAM Legacy, B/Bmsy under 0.5": assessed.query("official < 0.5"),
        "RAM Legacy, B/Bmsy over 1": assessed.query("official > 1"),
        "Simulated, long overfished": simulated_stocks(folder),
    }
    print(tally(groups).round(2).to_string())
    print(f"Accepted: {europe['accepted'].sum()} of {len(europe)} European stocks.")
    for name in ("Europe, up to 1", "United States, all under 1"):
        light = groups[name]
        at_fmsy = light[["bare rule", "recommended"]].mul(light["official"], axis=0).median()
        kept = (light["recommended"] / light["bare rule"]).median()
        print(f"{name}: the median stock keeps {kept:.0%} of the bare rule's catch.")
        print(
            "  As a share of the recent catch over the official F/Fmsy:", at_fmsy.round(2).to_dict()
        )
    print(overfished.query("recommended > 1").round(2))
    if "--draw" in sys.argv:
        draw(every)
    raised, doubled = (overfished["recommended"] > 1).sum(), (overfished["recommended"] >= 2).sum()
    return all(
        [verdict("Overfished and raised", raised, high=4), verdict("Doubled", doubled, high=0)]
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    sys.exit(not main(Path(sys.argv[1])))
