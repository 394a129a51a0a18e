"""The assessment beside the same model in JAGS. Needs Debian's jags and the public data."""

import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pandas as pd
from jags import least_ess, run_jags
from measure import child_seconds, gradient_seconds, machine, peak_megabytes, verdict

import lifehist
from lifehist.biomass.model.arrays import as_arrays
from lifehist.biomass.model.density import model
from lifehist.biomass.model.description import describe_model
from lifehist.biomass.model.settings import choose_settings
from lifehist.core.public_data import public_data

# Each q is flat on the log scale. The states are sampled, as in JABBA.
JAGS = """model {
  r ~ dlnorm(r_prior[1], 1 / r_prior[2]^2)
  K ~ dlnorm(K_prior[1], 1 / K_prior[2]^2)
  process ~ dgamma(process_prior[1], process_prior[2])
  for (i in 1:indices) { obs[i] ~ dgamma(obs_prior[1], obs_prior[2]); logq[i] ~ dnorm(0, 1e-6) }
  P[1] ~ dlnorm(0, process)
  for (t in 2:length(C)) {
    P[t] ~ dlnorm(log(max(P[t-1] + r * P[t-1] * (1 - P[t-1]) - C[t-1] / K, 0.001)), process)
  }
  for (n in 1:length(y)) {
    y[n] ~ dnorm(logq[which[n]] + log(K * P[year[n]]), 1 / (1 / obs[which[n]] + se2[n]))
  }
}"""
# The catch file, the index file, and the parameters of the priors on r, K and the two variances
STOCKS = {
    "south_atlantic_albacore": (
        ["catch_and_cpue.csv", "catch_and_cpue.csv"],
        [(-1.38, 0.51), (5.043, 0.5157), (3.786, 0.01022), (1.709, 0.008614)],
    ),
    "namibian-hake": ([], [(-1.0, 0.5), (15, 0.8), (4, 0.01), (2, 0.02)]),
    "atlantic_bigeye": (["catch.csv", "cpue.csv"], [(-1.6, 0.5), (14, 0.8), (4, 0.01), (2, 0.02)]),
}


def settings_of(name: str) -> dict[str, str]:
    forms = ["lognormal(mu={}, sigma={})"] * 2 + ["invgamma(shape={}, scale={})"] * 2
    priors = (form.format(*pair) for form, pair in zip(forms, STOCKS[name][1], strict=True))
    return dict(
        zip(["r", "K", "process_var", "obs_var"], priors, strict=True), initial_depletion="1"
    )


def jags_rate(name: str, files: list[Path]) -> float:
    catch, index, _ = lifehist.read_stock(files[0], files[1])
    which, priors = pd.factorize(index["name"])[0] + 1, STOCKS[name][1]
    data: dict = dict(
        zip(["r_prior", "K_prior", "process_prior", "obs_prior"], priors, strict=True)
    )
    data |= {"C": catch["catch"], "y": np.log(index["value"]), "se2": index["se"] ** 2}
    data |= {"which": which, "indices": which.max(), "year": index["year"] - catch["year"][0] + 1}
    K = np.exp(priors[1][0] + 0.4)
    start = {"r": 0.25, "K": K, "P": np.linspace(1, 0.4, len(catch))}
    start["logq"] = np.log(index.groupby("name")["value"].mean() / K / 0.7)
    draws, seconds = run_jags(JAGS, data, start, ["r", "K"], warm_up=5000, draws=50_000)
    print(
        f"  JAGS: median r {np.median(draws['r']):.3f}, ESS {least_ess(draws):,.0f} in {seconds:.0f} s"
    )
    return least_ess(draws) / seconds


def files_of(name: str, scratch: Path) -> list[Path]:
    """The tables of catches and indices. A data set that is known by name is written out."""
    if STOCKS[name][0]:
        folder = public_data(name) or sys.exit(f"{name} is absent: see nbs/guide/data.md")
        return [folder / file for file in STOCKS[name][0]]
    for kind in ("catch", "index"):
        lifehist.load_dataset(name)[kind].to_csv(scratch / f"{kind}.csv", index=False)
    return [scratch / "catch.csv", scratch / "index.csv"]


def against_jags(name: str, tables: Path) -> list[bool]:
    print(name)
    files, settings = files_of(name, tables), settings_of(name)
    with tempfile.TemporaryDirectory() as scratch:
        words = [
            "biomass",
            "--catch",
            str(files[0]),
            "--index",
            str(files[1]),
            f"--out={scratch}/fit",
        ]
        words += [f"--set={key}={value}" for key, value in settings.items()]
        cold = {**os.environ, "XDG_CACHE_HOME": f"{scratch}/cache"}
        whole = child_seconds([str(Path(sys.executable).with_name("lifehist")), *words], env=cold)
        first = lifehist.load(f"{scratch}/fit")
        run = f"import os; os.environ['XDG_CACHE_HOME'] = '{scratch}/other'\n"
        run += f"from lifehist.cli.main import app; app({words}, standalone_mode=False)"
        memory = peak_megabytes(run)
    fit = lifehist.fit_biomass(lifehist.read_stock(files[0], files[1]), settings=settings, peels=0)
    slowest = [f.convergence().set_index("quantity")["ess"][["r", "K"]].min() for f in (fit, first)]
    seconds = fit.run["cpu_seconds"]["sampling"]
    method, r = fit.run["method"], fit.draws["r"].median()
    print(f"  lifehist, by {method}: median r {r:.3f}, ESS {slowest[0]:,.0f} in {seconds:.1f} s")
    print(f"  The whole command, with five peels and the report: {whole:.0f} s")
    peer = jags_rate(name, files)
    return [
        verdict("  Speed over JAGS, compiled", slowest[0] / seconds / peer, low=30),
        verdict("  Speed over JAGS, whole command, empty cache", slowest[1] / whole / peer, low=5),
        verdict("  MB for the whole command", memory, high=1500),
    ]


def gradient(years: int, indices: int) -> float:
    stock = lifehist.read_stock(
        *lifehist.simulate_stock(harvest=[0.1] * 40, obs_var=[0.03] * indices)[:2]
    )
    data = as_arrays(describe_model(stock, choose_settings(stock)))
    by_year = ("catch", "log_index", "seen", "se2", "pinned", "guide")
    longer: dict = {name: np.tile(getattr(data, name), years // 40) for name in by_year}
    data = data._replace(**longer, details=None)
    return gradient_seconds(model, np.r_[data.parameters.start, np.zeros(indices + years)], data)


if __name__ == "__main__":
    print(machine())
    with tempfile.TemporaryDirectory() as tables:
        met = [ok for name in STOCKS for ok in against_jags(name, Path(tables))]
    base = gradient(40, 2)
    met.append(verdict("Gradient time at ten times the years", gradient(400, 2) / base, high=12))
    met.append(verdict("Gradient time at ten times the indices", gradient(40, 20) / base, high=12))
    sys.exit(not all(met))
