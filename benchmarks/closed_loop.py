"""The recommended advice and its rivals, managing simulated fish that it was not tuned on.

Usage: python benchmarks/closed_loop.py FOLDER. FOLDER keeps finished work, so a run can resume.
It prints the tables of the validation page, and takes a quarter of an hour or more on two cores.
"""

import sys
import warnings
from collections.abc import Iterable
from pathlib import Path

import pandas as pd
from loop_fish import SCORING, UNSEEN, headline, run_fish
from measure import verdict

import lifehist

SEED = 2
BIASED = {"hyperstability": 0.7, "creep": 0.01}
NO_MODEL = ["level", "level:lengths=false", "2-over-3", "rb", "rfb", "chr", "constant", "true-fmsy"]


def scored(
    procedures: list[str],
    folder: Path,
    replicates: int = 100,
    fish: Iterable[str] = SCORING,
    **errors: float,
) -> pd.DataFrame:
    runs = (run_fish(name, procedures, replicates, SEED, folder, (), **errors) for name in fish)
    found = pd.concat(runs)
    print(headline(found).round(3).to_string(), flush=True)
    measures = ["not_reached", "risk_0.5", "risk_0.3", "yield", "yield_se", "change"]
    for name in {"recommended", "ices", "true-fmsy"}.intersection(procedures):
        own = found[found["procedure"] == name].set_index(["fish", "history"])
        print(name, own[measures].round(2).to_string(), sep="\n", flush=True)
    return headline(found)


def main(folder: Path) -> bool:
    print("With a sound index")
    ours = scored(["recommended", *NO_MODEL], folder).loc["recommended"]
    print(f"With a biased index: {BIASED}")
    scored(["recommended", "level", "2-over-3", "rfb", "chr"], folder, 100, SCORING, **BIASED)
    print("The bare rule, with a sound index and 25 replicates")
    scored(["ices"], folder, replicates=25)
    print("Three more fish, with a sound index")
    scored(["recommended"], folder, fish=UNSEEN)
    return all(
        [
            verdict("Mean risk of SSB under 0.5 SSBmsy", ours["mean risk"], high=0.15),
            verdict("Worst risk of SSB under 0.3 SSBmsy", ours["worst risk"], high=0.25),
            verdict("Mean yield over MSY", ours["yield"], low=0.62),
        ]
    )


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    sys.exit(not main(Path(sys.argv[1])))
