"""The default assessment, as a user waits for it, beside the last release in the same run."""

import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from measure import machine, verdict
from real_stocks import inputs, read_set
from release import COMMAND, Version, versions

import lifehist
from lifehist.core.results.records import read_record

EASY = [(23, 1), (68, 2), (45, 7), (30, 1)]  # Years and indices. The first meets an empty cache
# The ten that the release is slowest to fit, as quick_fit.py lists them
SLOWEST = """cmsy_med_Sard_pil_AD ices_survey_cod_27_6a cmsy_med_MULLBAR_CY cmsy_med_ENGRENC_BA
ices_survey_ple_27_7h-k cmsy_med_ENGRENC_LI cmsy_eu_ENGRENC_SA cmsy_med_MERLMER_SA
cmsy_med_MICMPOU_BA cmsy_med_MULLBAR_IS"""
PATIENCE = 6  # The release is stopped at this many times our time


def command(scratch: Path, catch: pd.DataFrame, index: pd.DataFrame) -> list[str]:
    catch.to_csv(scratch / "catch.csv", index=False)
    index.to_csv(scratch / "index.csv", index=False)
    return [
        "biomass",
        f"--catch={scratch / 'catch.csv'}",
        f"--index={scratch / 'index.csv'}",
        "--out=fit",
    ]


def agreement(release: Version, now: Version) -> list[bool]:
    """Judge the effective draws of r and K, and how far their means are from the release's."""
    old, new = (
        pd.read_csv(version.folder / "fit" / "summary.csv", index_col="quantity").loc[["r", "K"]]
        for version in (release, now)
    )
    error = np.sqrt(old["sd"] ** 2 / old["ess"] + new["sd"] ** 2 / new["ess"])
    shift = ((new["mean"] - old["mean"]).abs() / error).max()
    return [
        verdict("  Effective draws of r and K", new["ess"].min(), low=1000),
        verdict("  Shift in their means, in Monte Carlo errors", shift, high=4),
    ]


def easy(scratch: Path, release: Version, now: Version) -> list[bool]:
    met = []
    for i, (years, indices) in enumerate(EASY):
        harvest = np.interp(np.linspace(0, 39, years), [0, 27, 31, 39], [0.01, 0.32, 0.13, 0.12])
        words = command(
            scratch, *lifehist.simulate_stock(harvest=harvest, obs_var=[0.03] * indices)[:2]
        )
        quick, ours, theirs = (
            version.run(COMMAND, *words, *more)[0]
            for version, more in [(now, ["--quick"]), (now, []), (release, [])]
        )
        print(
            f"{years} years by {indices}: {ours:.1f} s, {quick:.1f} quick, {theirs:.1f} in the release"
        )
        if i:
            met.append(verdict("  Share of the release's time", ours / theirs, high=0.6))
        met += agreement(release, now)
    return met


def hard(scratch: Path, release: Version, now: Version) -> list[bool]:
    met, series = [], read_set("survey_stocks")[1].groupby("stock")
    for name in SLOWEST.split():
        words = command(scratch, **inputs(series.get_group(name)))
        for version in (release, now):  # So that both have compiled all that they need
            version.run(
                COMMAND, *words, "--draws=10", "--chains=2", "--peels=0", "--no-report", limit=15
            )
        ours, run = now.run(COMMAND, *words)[0], read_record(now.folder / "fit")
        theirs, printed = release.run(COMMAND, *words, limit=PATIENCE * ours)
        over = "" if "checks pass" in printed else "over "
        print(
            f"{name}: by {run['method']}, converged {run['converged']}. The release: {over}{theirs:.0f} s"
        )
        met += [run["converged"], verdict("  CPU seconds", ours, high=60)]
        met.append(verdict("  Share of the release's time", ours / theirs, high=0.3))
    return met


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as temporary:
        both = versions(Path(temporary))
        sys.exit(not all([*easy(Path(temporary), *both), *hard(Path(temporary), *both)]))
