"""Bias and coverage of growth from simulated tags: three studies, each with three kinds of fish.

With `--others`, it varies the first study instead: in the model, and in ways that break it.
"""

import sys
import warnings
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
from measure import machine, verdict

import lifehist

Draw = Callable[[np.random.Generator, int], np.ndarray]
SEEDS = range(201, 241)  # The default priors were chosen on earlier ones


class Study(NamedTuple):
    linf: float
    k: float
    cv: float  # Of Linf, when the fish vary
    fish: int
    age: Draw  # At release
    liberty: Draw
    errors: tuple[float, float]  # At release and at recapture
    cv_k: float = 0.0
    luck: float = 0.0  # The CV of each fish's growth at liberty


STUDIES = {
    "Tagged near age 4": Study(
        100, 0.3, 0.09, 300,
        lambda rng, n: 4 * rng.lognormal(0, 0.4, n),
        lambda rng, n: rng.uniform(0.3, 4, n),
        (1.5, 2),
    ),
    "Fast, tagged young": Study(
        70, 0.8, 0.1, 300,
        lambda rng, n: rng.gamma(6, 1 / 6, n),
        lambda rng, n: 0.05 + rng.exponential(0.8, n),
        (1, 2),
    ),
    "Slow, long at liberty": Study(
        250, 0.1, 0.12, 200,
        lambda rng, n: 5 * rng.lognormal(0, 0.6, n),
        lambda rng, n: rng.gamma(2, 2.5, n),
        (3, 5),
    ),
}  # fmt: skip
FIRST = STUDIES["Tagged near age 4"]
UNLIKE_THE_MODEL = {
    "k varies by 15% too": FIRST._replace(cv_k=0.15),
    "Ages at release even, 1 to 8": FIRST._replace(age=lambda rng, n: rng.uniform(1, 8, n)),
}


def simulate(study: Study, seed: int) -> pd.DataFrame:
    """Tags of von Bertalanffy fish, written out here so as to share no code with the fit."""
    rng, n = np.random.default_rng(seed), study.fish
    linf = rng.normal(study.linf, study.cv * study.linf, n)
    k = study.k * rng.lognormal(0, study.cv_k, n)
    age, years = study.age(rng, n), study.liberty(rng, n)
    before, after = (linf * (1 - np.exp(-k * a)) for a in (age, age + years))
    first, second = rng.normal(before, study.errors[0]), rng.normal(after, study.errors[1])
    second += (after - before) * rng.normal(0, study.luck, n)
    return pd.DataFrame({"L1": first.round(), "L2": second.round(), "years": years})


def one_fit(study: Study, seed: int, options: dict) -> dict[str, float]:
    data = lifehist.read_growth(tags=simulate(study, seed), any_lengths=True)
    fit = lifehist.fit_growth(data, draws=250, seed=seed, **options)
    found, scores = fit.summary().set_index("quantity"), {}
    for name, truth in {"Linf": study.linf, "k": study.k}.items():
        scores[f"{name} bias"] = found["q50"][name] / truth - 1
        scores[f"{name} cover"] = found["q05"][name] < truth < found["q95"][name]
        scores[f"{name} width"] = (found["q95"][name] - found["q05"][name]) / truth
    return scores | {"weighted": fit.run["method"] == "importance"}


def score(label: str, study: Study, options: dict, seeds: range = range(1, 41)) -> pd.Series:
    """The mean bias and the coverage, in per cent."""
    fits = pd.DataFrame(one_fit(study, seed, options) for seed in seeds)
    print(label, (100 * fits.mean()).round(1).to_dict(), flush=True)
    return 100 * fits.mean()


def others() -> None:
    score("With cv_linf=0", FIRST, {"settings": {"cv_linf": 0}})
    score("With cv_growth=0", FIRST, {"settings": {"cv_growth": 0}})
    score("The same, with luck", FIRST._replace(luck=0.3), {"settings": {"cv_growth": 0}})
    for label, study in UNLIKE_THE_MODEL.items():
        score(label, study, {})


if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    if "--others" in sys.argv:
        others()
        sys.exit()
    met = []
    for label, varied in STUDIES.items():
        for study in (varied, varied._replace(cv=0), varied._replace(luck=0.3)):
            found = score(f"{label}, CV {study.cv}, luck {study.luck}", study, {}, SEEDS)
            for name, most in [("Linf", 3), ("k", 7)]:
                met.append(
                    verdict(f"  Bias in {name}", abs(float(found[f"{name} bias"])), high=most)
                )
                met.append(verdict(f"  Cover of {name}", float(found[f"{name} cover"]), 80, 97))
    sys.exit(not all(met))
