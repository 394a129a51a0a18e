"""The quick assessment's time, and its F/Fmsy beside the sampler's on real stocks.

Usage: python benchmarks/quick_fit.py FOLDER. The sampler is the release's, which shares no code
with the weighted fit. Its answers take half an hour, and are kept in the folder.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
from measure import cpu_seconds, machine, verdict
from real_stocks import inputs, read_set
from release import versions

import lifehist

SAMPLED = """import json, lifehist
fit = lifehist.fit_biomass(lifehist.read_stock("../catch.csv", "../index.csv"), peels=0)
print(json.dumps([fit.draws["F_Fmsy"].median(), fit.run["cpu_seconds"]["sampling"]]))"""


def compared(folder: Path) -> pd.DataFrame:
    release, kept = versions(folder)[0], folder / "sampled.json"
    sampled, rows = json.loads(kept.read_text()) if kept.exists() else {}, {}
    for name, series in read_set("survey_stocks")[1].groupby("stock"):
        tables = inputs(series)
        if name not in sampled:
            for kind, table in tables.items():
                table.to_csv(folder / f"{kind}.csv", index=False)
            sampled[name] = json.loads(release.run(SAMPLED)[1])
            kept.write_text(json.dumps(sampled))
        fit = lifehist.fit_biomass(
            lifehist.read_stock(tables["catch"], tables["index"]), peels=0, quick=True
        )
        ratio = fit.draws["F_Fmsy"].median() / sampled[name][0]
        rows[name] = (ratio, not fit.converged, sampled[name][1])
    return pd.DataFrame.from_dict(rows, "index", columns=["ratio", "flagged", "sampler_seconds"])


if __name__ == "__main__":
    print(machine())
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    job = {
        "fit": lambda: lifehist.fit_biomass(
            stock, peels=0, quick=True, rule="ices"
        ).recommendation()
    }
    met = [verdict("CPU seconds for 40 years, with advice", cpu_seconds(job, 10)["fit"], high=0.15)]
    found = compared(Path(sys.argv[1]))
    gap = (found["ratio"] - 1).abs()
    print("The sampler's slowest:", *found.nlargest(10, "sampler_seconds").index)
    print(found[(gap > 0.1) | found["flagged"]].round(2))
    print(
        f"{found['flagged'].sum()} of {len(found)} are flagged. The median gap is {np.median(gap):.1%}."
    )
    met.append(
        verdict(
            "Within 10% or flagged, per cent", 100 * ((gap <= 0.1) | found["flagged"]).mean(), 97
        )
    )
    sys.exit(not all(met))
