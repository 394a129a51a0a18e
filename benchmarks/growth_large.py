"""Default fits of large tag studies, beside the last release in the same run."""

import json
import sys
import tempfile
from pathlib import Path

from measure import machine, verdict
from release import versions

from lifehist.core.public_data import public_data

FIT = """import json, resource, lifehist as lh
fit = lh.fit_growth(lh.read_growth({tags}), "{curve}")
peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1000
found = [fit.run["cpu_seconds"]["sampling"], fit.mixing()["ess"].min(), fit.converged, peak]
print(json.dumps(found))"""
SIMULATED = "tags=lh.simulate_growth({}tags={}).tags"
PATIENCE = 100  # CPU seconds, after which the release is stopped

if __name__ == "__main__":
    print(machine())
    real = public_data("indian_ocean_tuna_tags/yellowfin.csv") or sys.exit("See nbs/guide/data.md")
    studies = {
        "5,000 simulated tags": (
            SIMULATED.format("lh.growth_curve('vb', Linf=100, k=0.4), ", 5000),
            "vb",
            30,
        ),
        "The yellowfin": (f"tags={str(real.resolve())!r}, filters='paper'", "vblogk", 120),
        "20,000 simulated tags": (SIMULATED.format("", 20_000), "vblogk", 120),
    }
    met = []
    with tempfile.TemporaryDirectory() as temporary:
        release, now = versions(Path(temporary))
        for label, (tags, curve, most) in studies.items():
            program = FIT.format(tags=tags, curve=curve)
            seconds, ess, converged, megabytes = json.loads(now.run(program)[1])
            met += [converged, verdict(f"{label}, CPU seconds once compiled", seconds, high=most)]
            met += [
                verdict("  Effective draws", ess, low=800),
                verdict("  MB", megabytes, high=2000),
            ]
            spent, printed = release.run(program, limit=PATIENCE)
            theirs = f"{json.loads(printed)[0]:.0f}" if printed else f"stopped at {spent:.0f}"
            print(f"  The release: {theirs} s", flush=True)
    sys.exit(not all(met))
