"""Run each analysis of the installed lifehist once, with its report, and check the answers.

This tests an environment, so it needs none of the development tools but openpyxl.
"""

import subprocess
import sys
import tempfile
from contextlib import chdir
from pathlib import Path

import numpy as np
import pandas as pd
from distributed import LocalCluster

import lifehist
from lifehist.core.datasets.catalogue import CATALOGUE
from lifehist.core.datasets.fetching import MissingData

BATCH = '[[run]]\nname = "shark"\ncommand = "prior"\nspecies = "blacktip-shark"\ndraws = 2000\n'


def command(line: str) -> str:
    """Run the command line, and give what it printed."""
    print("lifehist", line, flush=True)
    program = [sys.executable, "-P", "-c", "from lifehist.cli.main import main; main()"]
    return subprocess.check_output([*program, *line.split()], encoding="utf-8", errors="replace")


def priors() -> None:
    command("prior atlantic-bluefin --draws 20000 --out tuna")
    assert abs(lifehist.load("tuna").draws["r"].median() - 0.54) < 0.05  # Simon et al. (2012)
    command("sensitivity blacktip-shark --draws 512 --out sensitivity")
    Path("runs.toml").write_text(BATCH, encoding="utf-8")
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        command(f"batch runs.toml --dask {cluster.scheduler_address} --out batch")


def assessment() -> None:
    catch, index, _ = lifehist.simulate_stock(r=0.3)
    with pd.ExcelWriter("stock.xlsx") as book:
        catch.to_excel(book, sheet_name="catch", index=False)
        index.to_excel(book, sheet_name="index", index=False)
    tables = "--catch stock.xlsx#catch --index stock.xlsx#index"
    command(f"biomass {tables} --peels 1 --out stock")
    fit = lifehist.load("stock")
    assert fit.converged and fit.draws["r"].quantile(0.01) < 0.3 < fit.draws["r"].quantile(0.99)
    assert np.allclose(fit.tables["catch"]["catch"], catch["catch"])
    posterior = fit.to_arviz(integer_years=True).posterior
    assert np.array_equal(posterior["B"].sel(B_of=2000).values.ravel(), fit.draws["B[2000]"])
    command(
        f"biomass {tables} --peels 0 --draws 300 --prior batch/shark --prior-as joint --out joint"
    )


def growth() -> None:
    tags, _, readings, modes, curve = lifehist.simulate_growth(tags=300, otoliths=60, cohorts=6)
    for name, table in {"tags": tags, "readings": readings, "modes": modes}.items():
        table.to_csv(f"{name}.csv", index=False)
    tables = "--tags tags.csv --readings readings.csv --modes modes.csv"
    command(f"growth {tables} --curve vblogk --draws 300 --out growth")
    assert abs(lifehist.load("growth").draws["Linf"].median() / curve.longest() - 1) < 0.15

    month = np.repeat(np.arange(1, 7), 200)
    length = np.random.default_rng(1).normal(20 + month, 1.5).round()
    pd.DataFrame({"year": 2020, "month": month, "length": length}).to_csv("fish.csv", index=False)
    command("modes --lengths fish.csv --mode-count 1 --out modes")
    assert np.allclose(lifehist.load("modes").summary()["length"], np.arange(21, 27), atol=1)


def measured_fish() -> None:
    command("example fish")
    command("maturity simulated_fish.csv --out maturity")
    command("weight simulated_fish.csv --out weight")
    assert abs(lifehist.load("maturity").draws["L50"].median() - 35) < 3
    assert abs(lifehist.load("weight").draws["b"].median() - 3.05) < 0.1


def samples() -> None:
    command("example sample")
    command("example fecundity")
    command(
        "species --new Fish --linf-cm 60 --k-per-yr 0.2 --m-per-yr 0.3 --max-age-yr 18 --out fish.toml"
    )
    command("mortality --ages simulated_sample.csv --species fish.toml --out mortality")
    command("spr --lengths simulated_sample.csv --species fish.toml --draws 200 --out spr")
    command("per-recruit fish.toml --selectivity spr --draws 200 --out per-recruit")
    command("evaluate fish.toml --history light --replicates 10 --years 4 --out evaluate")
    command("synthesis fish.toml --out synthesis")
    command("fecundity simulated_fecundity.csv --out fecundity")
    assert abs(lifehist.load("spr").draws["F_M"].median() - 1) < 0.4


def public_data() -> None:
    for name in CATALOGUE:
        try:
            assert all(len(table) > 10 for table in lifehist.load_dataset(name).values())
        except MissingData:
            print(f"Skipped {name}, which could not be had.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        assert "--catch" in command("biomass --help")
        public_data()
        priors()
        assessment()
        growth()
        measured_fish()
        samples()
        command("compare tuna stock growth --out comparison")
        for record in Path().rglob("run.json"):
            assert record.with_name("report.html").stat().st_size > 1000
            repr(lifehist.load(record.parent))
