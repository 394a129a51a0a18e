"""`lifehist growth` and its readers, as a user meets them."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("default::lifehist.LifehistWarning")
TAGS = pd.DataFrame({"L1": [40.5, 42, 47, 50, 55], "L2": [50.0, 61, 58, 75, 70]})
YEARS = np.array([0.5, 1.25, 0.75, 2, 1.5])


@pytest.mark.parametrize(
    "columns",
    [
        {"lenRel": TAGS.L1, "lenRec": TAGS.L2, "liberty": YEARS},
        {**TAGS, "dt": YEARS},
        {**TAGS, "T1": 1981.5, "T2": 1981.5 + YEARS},
        {
            "Release length (mm)": TAGS.L1 * 10,
            "Recapture length (cm)": TAGS.L2,
            "Days": YEARS * 365.25,
        },
        {"release_length": TAGS.L1, "recapture_length": TAGS.L2, "months_at_large": YEARS * 12},
    ],
)
def test_other_packages_column_names(columns):
    rows = lifehist.read_growth(tags=pd.DataFrame(columns)).sources["tags"]
    assert np.allclose(rows[["release", "recapture", "years"]], TAGS.assign(years=YEARS))


@pytest.mark.parametrize(
    "columns, words",
    [
        ({"days": [90, 80, -5, 70, 60]}, "tags.csv, row 4: the recapture comes before"),
        ({"days": 100, "L2": [50, 61, 580, 75, 70]}, "tags.csv, row 4: the lengths seem to mix"),
        ({"liberty": [90, 80, 200, 70, 60]}, "--liberty-unit"),
        ({"release_date": "01/02/2005", "recapture_date": "03/04/2006"}, "--dates"),
    ],
)
def test_bad_tags_are_named(cli, columns, words):
    TAGS.assign(**columns).to_csv("tags.csv", index=False)
    done = cli("growth", "--tags", "tags.csv")
    assert done.returncode == 2 and words in done.stderr, done.stderr


def test_groups_are_matched_across_tables_and_small_counts_are_queried():
    tags, ages, *_ = lifehist.simulate_growth(tags=20, otoliths=20)
    data = lifehist.read_growth(tags=tags.assign(sex="Female"), ages=ages.assign(sex="f"), by="sex")
    assert data.sources["tags"].group[0] == data.sources["ages"].group[0] and data.in_cm
    with pytest.raises(lifehist.InputError, match="days or years"):
        lifehist.read_growth(readings=pd.DataFrame({"fish": range(6), "count": range(1, 7)}))


@pytest.mark.fit
def test_a_fit_by_sex(cli):
    curves = {
        "=F<b>": lifehist.growth_curve("vb", Linf=90, k=0.3),
        "M": lifehist.growth_curve("vb", Linf=70, k=0.3),
    }
    fish = pd.concat(lifehist.simulate_growth(c).ages.assign(Sex=sex) for sex, c in curves.items())
    fish.iloc[:2, 2] = ["", "m"]
    fish.to_csv("ages.csv", index=False)
    done = cli("growth", "--ages", "ages.csv", "--by", "sex", "--out", "fit")
    assert done.returncode == 0 and "row 2: left out, having no sex" in done.stderr
    linf = pd.read_csv("fit/summary.csv").query("quantity == 'Linf'").set_index("subset")
    assert np.allclose(linf.q50[["'=F<b>", "M"]], [90, 70], atol=7) and (linf.rhat < 1.01).all()
    curve = pd.read_csv("fit/curve.csv")
    assert list(curve) == ["subset", "age", "q05", "q50", "q95"] and curve.age[1] == 0.05
    assert (
        curve.age.max() >= fish.age_yr.max() and "F<b>" not in Path("fit/report.html").read_text()
    )
    assert lifehist.load("fit").to_arviz().posterior["Linf"].shape == (4, 1000, 2)


@pytest.mark.fit
def test_from_lengths_to_a_table_of_modes_and_back(cli):
    rng, curve = np.random.default_rng(1), lifehist.growth_curve("vb", Linf=60, k=0.6)
    months = np.repeat(np.arange(18), [3] + [300] * 17)
    age = 0.8 + months % 12 / 12 + rng.integers(2, size=len(months))
    when = {"year": 2010 + months // 12, "month": months % 12 + 1}
    fish = pd.DataFrame(
        {**when, "length": (curve.length(age) * rng.normal(1, 0.05, len(age))).round()}
    )
    fish.to_csv("lengths.csv", index=False)
    done = cli(
        "growth", "--lengths", "lengths.csv", "--criterion", "bic", "--quick", "--out", "one"
    )
    assert done.returncode == 0 and "rows 2, 3, 4: under 20 fish" in done.stderr
    assert (
        cli(
            "growth", "--modes", "one/modes.csv", "--quick", "--no-report", "--out", "two"
        ).returncode
        == 0
    )
    one, two = (lifehist.load(name).summary().set_index("quantity").q50 for name in ("one", "two"))
    assert np.allclose(one, two) and abs(one.Linf - 60) < 3 and abs(one.k - 0.6) < 0.08


def test_one_sample_gives_its_modes(cli):
    Path("lengths.csv").write_text("length,n\n20,5\n21,30\n22,40\n23,25\n24,4\n")
    done = cli("growth", "--lengths", "lengths.csv", "--out", "fit")
    assert "no cohort" in done.stderr and lifehist.load(
        "fit"
    ).summary().length.round().tolist() == [22]
