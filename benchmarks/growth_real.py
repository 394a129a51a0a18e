"""The default fit on all the public Indian Ocean tags."""

import sys
import warnings

from measure import machine, verdict

import lifehist
from lifehist.core.public_data import public_data

RUNS = [("yellowfin", {"cv_linf": 0}), ("yellowfin", {}), ("bigeye", {})]

if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    folder, met = public_data("indian_ocean_tuna_tags") or sys.exit("See nbs/guide/data.md"), []
    for name, settings in RUNS:
        data = lifehist.read_growth(tags=folder / f"{name}.csv", filters="paper")
        fit = lifehist.fit_growth(data, "vblogk", settings=settings)
        found = fit.summary().set_index("quantity")
        print(name, settings, fit.run["cpu_seconds"])
        print(found[["q05", "q50", "q95", "ess", "rhat"]].round(3))
        met.append(fit.converged)
        if settings:  # As in the paper, all fish share one Linf
            met.append(verdict("Linf", found["q50"]["Linf"], 135, 152))
            met.append(verdict("Transition", found["q50"]["transition_length"], 60, 78))
    sys.exit(not all(met))
