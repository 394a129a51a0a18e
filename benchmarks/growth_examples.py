"""Every public growth example with the default sampler: convergence, time, and the references."""

import sys
import time
import warnings
from collections.abc import Callable
from pathlib import Path

import numpy as np
import pandas as pd
from measure import machine, verdict

import lifehist
from lifehist.core.arrays import Record
from lifehist.core.public_data import public_data
from lifehist.core.results.fit import Fit
from lifehist.core.sampling.cache import compile_seconds

Job = Callable[[Path], Fit]


def growth(source: str, reading: Record | None = None, options: Record | None = None) -> Job:
    def job(file: Path) -> Fit:
        tables: Record = {source: file, **(reading or {})}
        return lifehist.fit_growth(lifehist.read_growth(**tables), **options or {})

    return job


SEASONAL: Record = {"seasonal": True}
BY_SEX = {"by": "sex"}
DEFAULT: dict[str, Job] = {
    "lep_simulated_bluefin_tags": growth("tags"),
    "rig_tags": growth("tags", BY_SEX),
    "abalone_tags": growth("tags"),
    "anchoveta_seasonal_ages": growth("ages", options=SEASONAL),
    "mosquitofish_seasonal_ages": growth("ages", options=SEASONAL),
    "pacific_bonito_seasonal_tags": growth("tags", options=SEASONAL),
    "alba_length_freq": growth("lengths"),
    "synlfq4_length_freq": growth("lengths", options=SEASONAL),
    "indonesian_blacktip_ages": growth("ages"),
    "pinfish_ages": growth("ages", options={"ss_ages": (1, 6)}),
    "hake_kimura_by_sex": growth("ages", BY_SEX),
    "rock_bass_stratified_ages": growth("ages"),
    "smallmouth_back_calculated": growth("ages"),
    "silky_shark_maturity": lifehist.fit_maturity,
    "ruffe_length_weight": lifehist.fit_weight,
}

# Fits that come closer to a reference's own model, and so explain a difference from it
SCATTER: Record = {"cv_linf": 0, "cv_growth": "uniform(low=0, high=2)"}
GROTAG: Record = {"tag_model": "lambda", "settings": SCATTER}
WITH_OFFSET: Record = {"settings": SCATTER | {"recapture_offset": "normal(mean=0, sd=2)"}}
LIKE_THE_REFERENCE: dict[str, Job] = {
    "lep_simulated_bluefin_tags": growth(
        "tags", options={"settings": {"cv_linf": 0}, "quick": True}
    ),
    "rig_tags": growth("tags", BY_SEX, GROTAG),
    "pacific_bonito_seasonal_tags": growth("tags", options=SEASONAL | GROTAG | WITH_OFFSET),
    "mosquitofish_seasonal_ages": growth("ages", {"columns": {"date": "ignore"}}, SEASONAL),
    "alba_length_freq": growth("lengths", options=SEASONAL | {"quick": True}),
    "rock_bass_stratified_ages": growth("ages", {"aged_only": True}),
    "smallmouth_back_calculated": growth("ages", options={"settings": {"cv_linf": 0}}),
}
YEARLY_GROWTH_AT = {"rig_tags": (70, 100), "pacific_bonito_seasonal_tags": (35, 55)}


def show(name: str, fit: Fit) -> None:
    rows = fit.summary().query("sd > 1e-9")
    for group, own in rows.groupby("subset"):
        print(" ", group, *(f"{r.quantity} {r.q50:.4g} ({r.sd:.2g});" for r in own.itertuples()))
        suffix = "" if group == "all" else f"[{group}]"
        for length in YEARLY_GROWTH_AT.get(name, ()):
            grown = (fit.draws[f"Linf{suffix}"] - length) * -np.expm1(-fit.draws[f"k{suffix}"])
            print(f"    A year's growth at {length} cm: {grown.median():.2f} ({grown.std():.2f})")
    if not isinstance(fit, lifehist.GrowthFit):
        return
    if name.startswith("hake"):
        print(fit.differences().round(4))
    if name.startswith("rock"):
        print(fit.curve().query("age in (4, 8)").round(2))
    if name.startswith("alba"):
        print(fit.peaks().round(2))


def bootstrap_k(file: Path, resamples: int = 50) -> float:
    """The SD of our own estimate of k, when whole fish are drawn with replacement."""
    fish, rng = [rows for _, rows in pd.read_csv(file).groupby("fish")], np.random.default_rng(1)
    found = []
    for _ in range(resamples):
        picked = rng.integers(len(fish), size=len(fish))
        data = lifehist.read_growth(
            ages=pd.concat(fish[j].assign(fish=i) for i, j in enumerate(picked))
        )
        found.append(lifehist.fit_growth(data, quick=True, draws=25).draws["k"].median())
    return float(np.std(found, ddof=1))


if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    folder, met = public_data("growth_examples") or sys.exit("See nbs/guide/data.md"), []
    for name, job in DEFAULT.items():
        started, compiled = time.process_time(), compile_seconds()
        fit = job(folder / f"{name}.csv")
        seconds = time.process_time() - started - (compile_seconds() - compiled)
        label = f"{name}, {'converged' if fit.converged else 'NOT CONVERGED'}, CPU seconds"
        met += [fit.converged, verdict(label, seconds, high=60)]
        show(name, fit)
    print("\nWith models closer to the references'")
    for name, job in LIKE_THE_REFERENCE.items():
        print(name)
        show(name, job(folder / f"{name}.csv"))
    spread = bootstrap_k(folder / "smallmouth_back_calculated.csv")
    print(f"Smallmouth: the SD of k over resampled fish is {spread:.4f}")
    sys.exit(not all(met))
