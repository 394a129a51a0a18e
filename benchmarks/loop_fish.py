"""The simulated fish of the closed-loop tests: six to tune the advice on, and six to score it.

Their figures are round ones, typical of each kind of fish. What is not given is filled in from
other fish, with its error. The gear takes each a little before it matures.
"""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import lifehist
from lifehist.biomass.evaluate.procedures import AnyProcedure


class Kind(NamedTuple):
    family: str
    max_age_yr: float
    linf_cm: float
    k_per_yr: float
    maturity_age_yr: float
    selected50_yr: float
    sigma_R: float
    pups: float | None = None
    m_per_yr: float | None = None


TUNING = {
    "sprat": Kind("Clupeidae", 7, 14, 0.6, 1.8, 1.2, 0.6),
    "plaice": Kind("Pleuronectidae", 30, 55, 0.15, 3, 2.5, 0.5),
    "redfish": Kind("Sebastidae", 60, 50, 0.08, 12, 9, 0.6),
    "sardine": Kind("Clupeidae", 9, 22, 0.45, 1.5, 1, 0.6),
    "slow cod": Kind("Gadidae", 25, 125, 0.15, 5, 3.5, 0.6),
    "large ray": Kind("Rajidae", 15, 130, 0.14, 7, 4, 0.3, pups=30, m_per_yr=0.25),
}
SCORING = {
    "sardinella": Kind("Clupeidae", 10, 30, 0.4, 2, 1.3, 0.6),
    "cod": Kind("Gadidae", 20, 115, 0.22, 3.5, 2.5, 0.6),
    "ray": Kind("Rajidae", 14, 105, 0.17, 6, 3.5, 0.3, pups=35, m_per_yr=0.28),
}
UNSEEN = {  # Never run until the advice was settled
    "herring": Kind("Clupeidae", 12, 33, 0.35, 3, 2, 0.6),
    "hake": Kind("Merlucciidae", 18, 110, 0.17, 4, 2.5, 0.6),
    "small ray": Kind("Rajidae", 12, 75, 0.22, 5, 3, 0.3, pups=40, m_per_yr=0.3),
}
KINDS = TUNING | SCORING | UNSEEN


def about(median: float, sigma: float) -> str:
    return f"lognormal(median={median}, sigma={sigma})"


def species(name: str) -> lifehist.Species:
    kind = KINDS[name]
    fish = lifehist.new_species(
        name,
        kind.family,
        max_age_yr=kind.max_age_yr,
        linf_cm=about(kind.linf_cm, 0.1),
        k_per_yr=about(kind.k_per_yr, 0.15),
        m_per_yr=kind.m_per_yr and about(kind.m_per_yr, 0.2),
        maturity_age_yr=kind.maturity_age_yr,
        pups=kind.pups,
    )
    gear = {"selected50_yr": kind.selected50_yr, "selected95_yr": 1.5 * kind.selected50_yr}
    return lifehist.load_species(fish, {f"fishery.{key}": age for key, age in gear.items()})


def run_fish(
    name: str,
    procedures: Sequence[AnyProcedure],
    replicates: int,
    seed: int,
    folder: Path,
    histories: Sequence[str] = (),
    **errors: float,
) -> pd.DataFrame:
    """The performance of some procedures on one fish, in these histories or all three."""
    result = lifehist.evaluate(
        species(name),
        procedures,
        histories=histories,
        replicates=replicates,
        settings={"sigma_R": KINDS[name].sigma_R, **errors},
        seed=seed,
        resume=folder,
    )
    return result.performance().merge(result.histories()).assign(fish=name)


def headline(found: pd.DataFrame) -> pd.DataFrame:
    """Over all scenarios: the mean risk under 0.5 SSBmsy, the worst under 0.3, and the yield."""
    measures = {
        "mean risk": ("risk_0.5", "mean"),
        "worst risk": ("risk_0.3", "max"),
        "yield": ("yield", "mean"),
        "change": ("change", "mean"),
    }
    return found.groupby("procedure", sort=False).agg(**measures)
