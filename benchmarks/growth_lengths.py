"""Bias and coverage of growth from simulated length frequencies, which are rougher than the model."""

import sys
import warnings

import pandas as pd
from measure import machine, verdict

import lifehist

FISH = {"Moderate": (60, 0.6), "Fast": (20, 2.0), "Slow": (100, 0.25)}
COHORT_CVS = (0.0, 0.08)
SEEDS = range(201, 231)  # The model was chosen on earlier ones


def one_fit(linf: float, k: float, cohort_cv: float, seed: int) -> dict[str, float]:
    curve = lifehist.growth_curve("vb", Linf=linf, k=k)
    lengths = lifehist.simulate_lengths(curve, seed=seed, cohort_cv=cohort_cv)
    fit = lifehist.fit_growth(
        lifehist.read_growth(lengths=lengths), quick=True, draws=100, seed=seed
    )
    found, scores = fit.summary().set_index("quantity"), {}
    for name, truth in {"Linf": linf, "k": k}.items():
        scores[f"{name} bias"] = found["q50"][name] / truth - 1
        scores[f"{name} cover"] = found["q05"][name] < truth < found["q95"][name]
    return scores


if __name__ == "__main__":
    print(machine(), "\nMeans, in per cent")
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    met = []
    for cv in COHORT_CVS:
        for label, (linf, k) in FISH.items():
            found = 100 * pd.DataFrame(one_fit(linf, k, cv, seed) for seed in SEEDS).mean()
            print(f"{label}, cohort CV {cv}", found.round(1).to_dict(), flush=True)
            met += [verdict(f"  Cover of {x}", found[f"{x} cover"], 80, 97) for x in ("Linf", "k")]
    sys.exit(not all(met))
