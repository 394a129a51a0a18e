"""The priors beside the papers' method, and beside their random numbers alone."""

import os

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Idle BLAS threads would count against the loop

import sys
import tempfile

import numpy as np
from measure import cpu_seconds, machine, peak_megabytes, verdict

import lifehist

AGE, DAY = np.arange(1, 31), np.arange(1, 181)
LENGTH = 314.9 * (1 - np.exp(-0.089 * (AGE + 1.13)))
M = np.r_[0.49, 0.24, 0.24, 0.24, 0.24, 0.2, 0.175, 0.125, [0.1] * 22]
MATURE = np.r_[0, 0, 0, 0.5, [1] * 26]


def one_m0(rng: np.random.Generator) -> float:
    """One draw of M0, written straight from Simon et al. (2012), with NumPy over the days."""
    yolk, first = rng.uniform(2, 4), rng.normal(21.7e-6, 4e-6)
    d = DAY - rng.uniform(0.77, 2) - yolk
    a = 0.15 * rng.normal(1.92e-6, 1.92e-7)
    w20, w60 = first * 21**1.851, a * (41.2 + 2.37 * 60) ** 3.39
    w = np.interp(d, [-yolk, 0], [42.8e-6, first])
    power, late, juvenile = (d > 0) & (d <= 20), (d > 20) & (d < 60), d >= 60
    w[power] = first * (d[power] + 1) ** 1.851
    w[late] = w20 * (w60 / w20) ** ((d[late] - 20) / 40)
    w[juvenile] = a * (41.2 + 2.37 * d[juvenile]) ** 3.39
    z = rng.standard_normal(180)
    larval, older = 2.2e-4 * w**-0.85 * np.exp(0.8 * z), 5.26e-3 * w**-0.25 * np.exp(0.86 * z)
    return np.where(w < 0.00504, larval, older).sum() - np.log(rng.normal(0.5, 0.05))


def papers_method(draws: int) -> np.ndarray:
    """r and h, with one Leslie matrix and one eigenvalue problem for each draw."""
    rng, results = np.random.default_rng(1), np.empty((draws, 2))
    for i in range(draws):
        while (eggs_per_g := rng.normal(61.44, 48.33)) < 0:
            pass
        grams = 1.96e-2 * (LENGTH * rng.normal(1, 0.1, 30)) ** 3.0092
        eggs = 0.5 * MATURE * grams * eggs_per_g * rng.uniform(2, 10) / rng.integers(1, 5)
        survival = np.exp(-M * rng.normal(1, 0.1, 30))[:-1]
        matrix = np.diag(survival, k=-1)
        matrix[0] = np.exp(-one_m0(rng)) * eggs
        r0 = matrix[0] @ np.r_[1, survival.cumprod()]
        results[i] = np.log(np.abs(np.linalg.eigvals(matrix)).max()), r0 / (4 + r0)
    return results


def random_numbers(draws: int, per_draw: int) -> None:
    """Generate as many standard normal numbers as a prior needs, into one reused buffer."""
    rng, buffer = np.random.default_rng(1), np.empty((100, per_draw))
    for _ in range(draws // 100):
        rng.standard_normal(out=buffer)


def bluefin() -> list[bool]:
    loop, ours = papers_method(5000), lifehist.prior("atlantic-bluefin").draws
    print(f"Median r: loop {np.median(loop[:, 0]):.3f}, lifehist {ours.r.median():.3f}")
    jobs = {
        "loop": lambda: papers_method(2000),
        "lifehist": lambda: lifehist.prior("atlantic-bluefin", 100_000),
        "random": lambda: random_numbers(100_000, 180 + 30 + 30 + 8),  # Days, ages twice, inputs
    }
    took = cpu_seconds(jobs)
    rates = {"loop": 2000 / took["loop"], "lifehist": 100_000 / took["lifehist"]}
    print("Draws per CPU second:", {name: round(rate) for name, rate in rates.items()})
    sizes = {
        "ten small": lambda: [jobs["lifehist"]() for _ in range(10)],
        "one large": lambda: lifehist.prior("atlantic-bluefin", 10**6),
    }
    small, large = cpu_seconds(sizes, repeats=3).values()
    with tempfile.TemporaryDirectory() as folder:
        run = f"import lifehist as lh; lh.save(lh.prior('atlantic-bluefin', 10**6), {folder!r})"
        memory = peak_megabytes(run)
    return [
        verdict("Speed over the papers' method", rates["lifehist"] / rates["loop"], low=25),
        verdict("Time over that of the random numbers", took["lifehist"] / took["random"], high=4),
        verdict("Time per draw at a million, over that at 100,000", large / small, high=1.2),
        verdict("MB for a million draws, saved with a report", memory, high=500),
    ]


def marlin() -> list[bool]:
    jobs = {
        "lifehist": lambda: lifehist.prior("striped-marlin", 125_000),
        "random": lambda: random_numbers(125_000, 2 * 281 + 16 + 12),  # Days twice, ages, inputs
    }
    ours, random = cpu_seconds(jobs).values()
    memory = peak_megabytes("import lifehist; lifehist.prior('striped-marlin', 125_000)")
    return [
        verdict("Marlin: time over that of the random numbers", ours / random, high=4),
        verdict("Marlin: MB for 125,000 populations", memory, high=500),
    ]


if __name__ == "__main__":
    print(machine())
    sys.exit(not all(bluefin() + marlin()))
