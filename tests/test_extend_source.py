"""A source of growth data defined outside the package is read, fitted, reported and reopened."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.growth.sources.base import GrowthSource, Read
from lifehist.growth.sources.packing import Packed, padded, take
from lifehist.growth.sources.registry import SOURCES, register_source
from lifehist.readers.columns import complete, open_table
from lifehist.readers.declaring import ages, lengths

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def lognormal_lengths(curve, p, arrays, grid, robust):
    from lifehist.growth.curves import log_error
    from lifehist.growth.model.quadrature import Term

    age, length = arrays
    mean = curve.length(age)
    error = curve.xp.log(length / mean)
    return Term(log_error(error, p["sd_spine"], robust), age, mean, p["sd_spine"] * mean)


class Spines(GrowthSource):
    label = "spine sections"

    def read(self, source, request):
        table = open_table(source, ["age", "length_cm"], "spines", request.options)
        table.use(["age"], "age")
        table.use(["length_cm"], "length")
        found = {"age": ages(table, "age"), "length": lengths(table, "length_cm")}
        return Read(table, complete(table, found, ["age", "length"], request.options.by))

    def priors(self, rows, context):
        return {"sd_spine": lifehist.distribution("lognormal(median=0.1, sigma=1)")}

    def pack(self, rows, context):
        places = padded(np.arange(len(rows)))
        arrays = tuple(take(rows, "age length", places))
        return Packed(lognormal_lengths, arrays, places, places, points=1)


@pytest.fixture
def spines():
    register_source("spines", Spines())
    age = np.linspace(1, 12, 100)
    error = np.random.default_rng(1).lognormal(0, 0.04, 100)
    yield pd.DataFrame({"age": age, "length_cm": 80 * (1 - np.exp(-0.3 * age)) * error})
    SOURCES.pop("spines", None)


def test_it_is_read_by_keyword(spines):
    assert len(lifehist.read_growth(spines=spines).sources["spines"]) == 100
    with pytest.raises(lifehist.InputError, match="Did you mean 'spines'"):
        lifehist.read_growth(spine=spines)


@pytest.mark.fit
def test_from_the_command_line_to_a_report_and_back(spines, cli):
    spines.to_csv("spines.csv", index=False)
    done = cli("growth", "--source", "spines=spines.csv", "--quick", "--draws", 100, "--out", "fit")
    assert done.returncode == 0, done.stderr
    assert "100 spine sections" in Path("fit/report.html").read_text("utf-8")

    del SOURCES["spines"]  # Whoever opens the folder need not have the source
    fit = lifehist.load("fit")
    found = fit.summary().set_index("quantity").loc[["Linf", "k", "t0", "sd_spine"]]
    assert (abs(found["mean"] - [80, 0.3, 0, 0.04]) < 3.5 * found["sd"]).all()
    assert set(fit.residuals().source) == {"spines"} and len(fit.tables["spines"]) == 100
    assert "Mean residual, spines" in set(fit.checklist().check)


def test_reading_does_not_import_jax():
    code = (
        "import sys, lifehist; fish = lifehist.simulate_growth(tags=20, otoliths=20, cohorts=2); "
        "lifehist.read_growth(tags=fish.tags, readings=fish.readings, modes=fish.modes); "
        "lifehist.read_growth(ages=fish.ages); assert 'jax' not in sys.modules"
    )
    subprocess.run([sys.executable, "-c", code], check=True, capture_output=True)
