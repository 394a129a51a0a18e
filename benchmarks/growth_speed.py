"""The growth fit beside the same model in JAGS, on simulated tags. Needs Debian's jags."""

import sys
import warnings

import numpy as np
from jags import least_ess, run_jags
from measure import gradient_seconds, machine, verdict

import lifehist
from lifehist.growth.fit.sampling import prepare
from lifehist.growth.model.density import model
from lifehist.growth.model.settings import choose_settings, defaults

# The median and log-SD of each lognormal prior. The medians, where JAGS starts, are near the truth.
PRIORS = {
    "Linf": (146, 0.5),
    "k1": (0.2, 1),
    "k2": (0.8, 1),
    "alpha": (3.2, 0.8),
    "beta": (16, 0.8),
    "sd_release": (3, 0.7),
    "sd_recapture": (5, 0.7),
    "release_age": (2.5, 1),
    "release_age_spread": (0.2, 0.7),
}
LIKELIHOOD = """
  start <- log(1 + exp(-beta * alpha))
  for (i in 1:length(years)) {
    t[i, 1] ~ dlnorm(log(release_age), 1 / release_age_spread^2)
    t[i, 2] <- t[i, 1] + years[i]
    for (j in 1:2) {
      bend[i, j] <- log(1 + exp(beta * (t[i, j] - alpha))) - start
      L[i, j] <- Linf * (1 - exp(-k1 * t[i, j] - (k2 - k1) / beta * bend[i, j]))
    }
    release[i] ~ dnorm(L[i, 1], 1 / sd_release^2)
    recapture[i] ~ dnorm(L[i, 2], 1 / sd_recapture^2)
  }
"""


def against_jags() -> list[bool]:
    data, watch = (
        lifehist.read_growth(tags=lifehist.simulate_growth(tags=2000).tags),
        list(PRIORS)[:5],
    )
    settings = {name: f"lognormal(median={m}, sigma={s})" for name, (m, s) in PRIORS.items()}
    fit = lifehist.fit_growth(data, "vblogk", settings=settings | {"cv_linf": "0"})  # As in JAGS
    ours, seconds = fit.summary().set_index("quantity").loc[watch], fit.run["cpu_seconds"]
    priors = "".join(f"{name} ~ dlnorm(log({m}), 1 / {s}^2)\n" for name, (m, s) in PRIORS.items())
    values = dict(data.sources["tags"][["release", "recapture", "years"]])
    start = {name: median for name, (median, _) in PRIORS.items()}
    draws, peer = run_jags(
        f"model {{{priors}{LIKELIHOOD}}}", values, start, watch, 500, 3000, chains=2
    )
    print(ours[["q50", "sd"]].assign(jags=[np.median(draws[name]) for name in watch]).round(3))
    print(f"lifehist: ESS {ours['ess'].min():,.0f}; seconds {seconds}")
    print(f"JAGS: ESS {least_ess(draws):.1f} in {peer:.0f} s")
    rate = ours["ess"].min() / sum(seconds.values())
    return [verdict("Speed over JAGS, with compilation", rate * peer / least_ess(draws), low=200)]


def gradient(count: int) -> float:
    sources = lifehist.read_growth(tags=lifehist.simulate_growth(tags=count).tags).sources
    problem = prepare(
        sources, choose_settings(defaults(sources, "vblogk", True), {}, None), "vblogk", False
    )
    return gradient_seconds(model, problem.starts[0], problem.data, 100)


if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    met = [
        verdict(
            "Gradient time at 20,000 tags over 2,000", gradient(20_000) / gradient(2000), high=12
        ),
        *against_jags(),
    ]
    sys.exit(not all(met))
