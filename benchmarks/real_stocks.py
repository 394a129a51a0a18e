"""Assess every real stock with the default settings, through `lifehist batch`.

Usage: python benchmarks/real_stocks.py FOLDER [SET...]. Running it again resumes. Each stock is
also fitted to its catches alone.
"""

import subprocess
import sys
import warnings
from pathlib import Path

import pandas as pd
import tomli_w
from measure import verdict

import lifehist
from lifehist.core.public_data import public_data
from lifehist.core.results.records import read_record

SETS = ("survey_stocks", "assessed_stocks")
US_SET = "us_survey_stocks"  # Its 16 stocks are too few for a target of 97%


def read_set(name: str) -> tuple[pd.DataFrame, pd.DataFrame]:
    """A data set's stocks, and their series. Each stock's name is made fit to be a folder's."""
    folder = public_data(name) or sys.exit(f"{name} is absent: see nbs/guide/data.md")
    stocks, series = (pd.read_csv(folder / f"{table}.csv") for table in ("stocks", "series"))
    for table in (stocks, series):
        table["stock"] = table["stock"].str.replace(r"[^\w-]", "_", regex=True)
    return stocks.set_index("stock"), series


def inputs(rows: pd.DataFrame) -> dict[str, pd.DataFrame]:
    """One stock's catches and indices, with nothing of its official assessment."""
    if "index" in rows:
        index = rows[["year", "index"]].dropna()
    else:
        index = rows[["index_name", "year", "share_of_year", "value"]].query("value > 0")
    return {"catch": rows[["year", "catch"]].drop_duplicates(), "index": index}


def assess_set(name: str, folder: Path) -> pd.Series:
    """Whether each stock's fit converged. Its result is in a folder of its name."""
    (folder / "tables").mkdir(parents=True, exist_ok=True)
    runs = []
    for stock, rows in read_set(name)[1].groupby("stock"):
        run = {"name": stock, "command": "biomass", "peels": 0, "no_report": True}
        for kind, table in inputs(rows).items():
            run[kind] = f"tables/{stock}_{kind}.csv"
            table.to_csv(folder / run[kind], index=False)
        runs.append(run)
    (batch := folder / f"{name}.toml").write_text(tomli_w.dumps({"run": runs}), "utf-8")
    program = Path(sys.executable).with_name("lifehist")
    words = [program, "batch", batch, "--out", folder / name, "--no-report"]
    subprocess.run(list(map(str, words)), stdout=subprocess.DEVNULL)
    done = pd.read_csv(folder / name / "runs.csv", index_col="run")["kind"] != "failed"
    return pd.Series(
        {s: ok and read_record(folder / name / s)["converged"] for s, ok in done.items()}
    )


def assess_catches(name: str, folder: Path) -> None:
    """Fit each stock with no index. The draws are independent, so a few are enough."""
    for stock, rows in read_set(name)[1].groupby("stock"):
        if not (out := folder / f"{name}_catch_only" / str(stock)).exists():
            with warnings.catch_warnings(action="ignore", category=lifehist.LifehistWarning):
                data = lifehist.read_stock(inputs(rows)["catch"])
                lifehist.fit_biomass(data, peels=0, draws=150).save(out, report=False)


if __name__ == "__main__":
    met = []
    for name in sys.argv[2:] or (*SETS, US_SET):
        converged = assess_set(name, Path(sys.argv[1]))
        print(f"{name}: {converged.sum()} of {len(converged)} converged.")
        print("These did not:", *converged.index[~converged])
        if name in SETS:
            met.append(verdict("Converged, per cent", 100 * converged.mean(), low=97))
        assess_catches(name, Path(sys.argv[1]))
    sys.exit(not all(met))
