"""Maturity and weight, from a table to a species."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import lifehist
from lifehist import InputError, fit_maturity, fit_weight
from lifehist.core.reading.roles import Roles
from lifehist.maturity.reading import read_maturity
from lifehist.readers.columns import Options
from lifehist.species.life_table import life_table
from lifehist.weight.reading import read_weights

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
FIXTURES = Path(__file__).with_name("fixtures")
QUICK = {"chains": 2, "draws": 500}
FISH = lifehist.simulate_fish()
STAGED, WEIGHED = FISH[["length_cm", "mature"]], FISH[["length_cm", "weight_g"]]
SEX = np.where(FISH.index % 2, "F", "M")


def kinds(fit):
    return {note.kind for note in fit.run["warnings"]}


def medians(fit):
    return fit.summary().set_index("quantity")["q50"]


def coded(immature, mature):
    return STAGED.assign(mature=np.where(FISH.mature, mature, immature))


# The estimates


@pytest.mark.fit
@pytest.mark.parametrize(
    "fit, file, reference",
    [
        (
            fit_maturity,
            "silky_shark_maturity",
            {"A50": (13.95, 0.30), "A95": (16.53, 0.53), "L50": (204.2, 2.0), "L95": (218.9, 3.3)},
        ),
        (
            fit_weight,
            "ruffe_length_weight",
            {"log_a_g_mm": (-10.888, 0.051), "b": (2.9225, 0.011), "sigma": (0.164, 0.0043)},
        ),
    ],
)
def test_real_fish_give_the_estimates_of_r(data, fit, file, reference):
    """R gives no standard error for sigma, so that is sigma / sqrt(2 n)."""
    result = fit(data(f"growth_examples/{file}.csv"))
    found = result.summary().set_index("quantity")
    assert result.converged
    for name, (value, se) in reference.items():
        assert abs(found.q50[name] - value) < se and abs(found.sd[name] / se - 1) < 0.15, name


@pytest.mark.fit
@pytest.mark.parametrize("rows", [STAGED[:60], STAGED.assign(mature=1 * (FISH.length_cm > 35))])
def test_an_ogive_agrees_with_its_posterior_on_a_grid(rows):
    middle, width = np.meshgrid(np.linspace(20, 50, 601), np.geomspace(0.02, 80, 300))
    mean = rows.length_cm.mean()
    height = stats.lognorm.logpdf(middle, 1, scale=mean) + stats.norm.logpdf(
        np.log(4 * width / mean)
    )
    for length, mature in rows.values:
        height += special.log_expit((2 * mature - 1) * np.log(19) * (length - middle) / width)
    weight, draws = special.softmax(height), fit_maturity(rows).draws
    for name, grid in [("L50", middle), ("L95", middle + width)]:
        centre = (weight * grid).sum()
        sd = np.sqrt((weight * (grid - centre) ** 2).sum())
        assert abs(draws[name].mean() - centre) < 0.12 * sd
        assert abs(draws[name].std() / sd - 1) < 0.12


@pytest.mark.fit
def test_weight_agrees_with_least_squares_in_any_units():
    line = stats.linregress(np.log(FISH.length_cm), np.log(FISH.weight_g))
    odd = pd.DataFrame({"FL (in)": FISH.length_cm / 2.54, "Wt (lb)": FISH.weight_g / 453.59237})
    draws = fit_weight(odd).draws
    assert abs(draws.b.mean() - line.slope) < 0.1 * line.stderr
    assert abs(draws.b.std() / line.stderr - 1) < 0.1
    assert abs(np.log(draws.a_g_cm).mean() - line.intercept) < 0.1 * line.intercept_stderr
    assert np.allclose(draws.a_lb_in * 10**draws.b * 0.45359237, draws.a_kg_cm * 25.4**draws.b)


@pytest.mark.fit
def test_intervals_cover_the_truth_of_simulated_fish():
    truth, held = pd.Series({"L50": 35, "L95": 43, "a_g_cm": 0.01, "b": 3.05, "sigma": 0.1}), []
    for seed in range(60):
        fish = lifehist.simulate_fish(150, seed).drop(columns="age")
        draws = pd.concat([fit(fish, **QUICK).draws for fit in (fit_maturity, fit_weight)], axis=1)
        low, high = draws[truth.index].quantile([0.05, 0.95]).values
        held.append(truth.between(low, high))
    assert (np.mean(held, axis=0) > 0.77).all() and np.mean(held) < 0.97


@pytest.mark.fit
def test_groups_are_fitted_apart_and_a_setting_can_name_one():
    both = pd.concat([STAGED.assign(sex="F"), STAGED.assign(sex="m", length_cm=FISH.length_cm / 2)])
    both.iloc[:9, 2] = "Female"
    found = fit_maturity(both, by="sex", **QUICK).draws.median()
    assert abs(found["L50[F]"] / found["L50[m]"] - 2) < 0.02
    assert "pooled_sexes" in kinds(fit_maturity(both, **QUICK))
    draws = fit_weight(WEIGHED.assign(sex=SEX), by="sex", settings={"b[F]": 3}, **QUICK).draws
    assert set(draws["b[F]"]) == {3} and draws["b[M]"].std() > 0


@pytest.mark.fit
def test_a_great_many_sizes_are_gathered_without_moving_the_curve():
    fish = lifehist.simulate_fish(30_000)[["length_cm", "mature"]]
    jittered = fish.assign(length_cm=fish.length_cm + fish.index / 1e7)
    plain, gathered = (fit_maturity(rows, **QUICK) for rows in (fish, jittered))
    assert len(gathered.tables["fish"]) == 1000
    assert (abs(medians(plain) - medians(gathered)) < 0.05).all()


# Warnings


@pytest.mark.fit
@pytest.mark.parametrize(
    "fit, rows, expected",
    [
        (fit_maturity, STAGED, set()),
        (fit_maturity, STAGED.assign(mature=FISH.length_cm > 35), {"separation"}),
        (fit_maturity, FISH[["age"]].assign(mature=FISH.age > 3), {"separation"}),
        (fit_maturity, STAGED.assign(mature=1), {"one_sided"}),
        (fit_maturity, STAGED.assign(mature="no"), {"one_sided"}),
        (fit_maturity, coded(1, 0), {"reversed", "misfit"}),
        (fit_maturity, STAGED.assign(mature=FISH.mature * (FISH.length_cm < 56)), {"misfit"}),
        (fit_maturity, STAGED.rename(columns={"length_cm": "length"}), {"units"}),
        (fit_weight, FISH, set()),
        (fit_weight, WEIGHED.rename(columns={"weight_g": "weight"}), {"units"}),
        (fit_weight, WEIGHED.rename(columns={"weight_g": "weight_kg"}), {"condition"}),
        (fit_weight, WEIGHED.assign(weight_g=0.01 * FISH.length_cm**3), {"no_scatter"}),
        (fit_weight, WEIGHED.assign(weight_g=FISH.weight_g**0.5), {"exponent"}),
    ],
)
def test_a_doubtful_sample_gets_its_warning_and_no_other(fit, rows, expected):
    assert kinds(fit(rows)) == expected


@pytest.mark.fit
def test_a_bent_line_is_noticed():
    bent = FISH.weight_g * np.exp(np.log(FISH.length_cm / 35) ** 2)
    assert "misfit" in kinds(fit_weight(WEIGHED.assign(weight_g=bent), **QUICK))


@pytest.mark.fit
def test_outliers_are_named_by_their_rows_in_the_file(tmp_path):
    slipped = WEIGHED.assign(weight_g=FISH.weight_g * np.where(FISH.index.isin([8, 98]), 10, 1))
    slipped.to_csv(file := tmp_path / "fish.csv", index=False)
    kept, dropped = (fit_weight(file, drop_outliers=drop, **QUICK) for drop in (False, True))
    assert "rows 10, 100: the weight is far" in kept.run["warnings"][0]
    assert kept.residuals().query("outlier").row.tolist() == [10, 100]
    pd.testing.assert_frame_equal(dropped.draws, fit_weight(WEIGHED.drop([8, 98]), **QUICK).draws)


@pytest.mark.fit
def test_a_forgotten_stage_is_noticed():
    stage = np.select([FISH.mature == 0, FISH.length_cm > 55], ["II", "VI"], "IV")
    fit = fit_maturity(FISH[["length_cm"]].assign(stage=stage), mature="IV", **QUICK)
    assert any("stage VI was counted as immature" in note for note in fit.run["warnings"])


# Tables

BY_SIZE = STAGED.groupby("length_cm").mature.agg(n="size", n_mature="sum").reset_index()
PERCENT = (100 * BY_SIZE.n_mature / BY_SIZE.n).round()
ROMAN = np.where(FISH.mature, np.where(SEX == "F", "III", "iv"), np.where(SEX == "F", "I", "II"))


@pytest.mark.parametrize(
    "rows, stages, roles",
    [
        (coded("Immature", "MATURE"), (), {}),
        (coded("no", "Yes"), (), {}),
        (coded(False, True), (), {}),
        (coded(0.0, 1.0), (), {}),
        (coded("I", "M"), (), {}),
        (coded(1, 2), (2,), {}),
        (FISH[["length_cm"]].assign(Stage=ROMAN), ("III,IV",), {}),
        (STAGED.assign(stage=ROMAN), (), {"stage": "ignore"}),
        (STAGED.value_counts().reset_index(), (), {}),
        (BY_SIZE, (), {}),
        (BY_SIZE.rename(columns={"n": "Total"}), (), {}),
        (
            BY_SIZE.assign(n=BY_SIZE.n - BY_SIZE.n_mature).set_axis(
                ["length_cm", "Immature", "Mature"], axis=1
            ),
            (),
            {},
        ),
        (BY_SIZE.drop(columns="n_mature").assign(**{"% mature": PERCENT}), (), {}),
        (BY_SIZE.rename(columns={"n_mature": "maduros"}), (), {"maduros": "n_mature"}),
        (
            pd.DataFrame({"Talla": 10 * FISH.length_cm, "Mat": FISH.mature}),
            (),
            {"Talla": "length_mm"},
        ),
    ],
)
def test_each_form_of_maturity_gives_the_same_fish(rows, stages, roles):
    table, found = read_maturity(rows, Options(roles=Roles(roles)), stages)
    pd.testing.assert_frame_equal(found, read_maturity(STAGED, Options())[1])
    assert table.close() and not table.notes


def test_unstaged_fish_are_left_out_and_not_counted_as_immature():
    rows = coded("1", "2")
    rows.loc[:2, "mature"] = ["", "Unknown", "9"]
    table, found = read_maturity(rows, Options(missing=[9]), ("2",))
    assert found.fish.sum() == 297 and "rows 1, 2, 3: left out" in table.notes[0]


def test_a_tiny_juvenile_is_not_taken_for_a_wrong_unit():
    rows = STAGED.copy()
    rows.loc[0] = [4, 0]
    assert read_maturity(rows, Options())[1].x.min() == 4


def test_untidy_files_give_the_same_weights(tmp_path):
    text = WEIGHED.to_csv(index=False, header=False, sep=";", decimal=",")
    (tmp_path / "a.csv").write_text(f"Survey\n\nLength;Weight\ncm;g\n{text}", "utf-16")
    heavy = FISH.weight_g > 2000
    mixed = (FISH.weight_g / np.where(heavy, 1000, 1)).astype(str) + np.where(heavy, " kg", " g")
    FISH[["length_cm"]].assign(Mass=mixed).to_excel(tmp_path / "b.xlsx", index=False)
    FISH[["length_cm"]].assign(Peso=FISH.weight_g).to_csv(tmp_path / "c.csv")
    for name, roles in [("a.csv", {}), ("b.xlsx", {}), ("c.csv", {"Peso": "weight_g"})]:
        found = read_weights(tmp_path / name, Options(roles=Roles(roles)))
        assert found[2:] == ("cm", "g") and np.allclose(found.rows[["length", "weight"]], WEIGHED)


@pytest.mark.fit
def test_a_count_repeats_its_row():
    counted = fit_weight(WEIGHED.assign(n=3), **QUICK).draws
    assert np.allclose(counted.b.std(), fit_weight(pd.concat([WEIGHED] * 3)).draws.b.std(), 0.15)


MIXED = FISH.length_cm * np.where(FISH.index < 290, 1, 10)


@pytest.mark.parametrize(
    "fit, rows, options, words",
    [
        (fit_maturity, coded(1, 2), {}, r"mature=\[3,4,5\]"),
        (fit_maturity, coded("I", "V"), {}, r"mature=\[3,4,5\]"),
        (fit_maturity, coded("F", "M"), {}, "not certain"),
        (fit_maturity, FISH[["age"]].assign(stage=1), {}, "not certain"),
        (fit_maturity, STAGED.assign(mature=FISH.mature.mask(FISH.index == 4, 7)), {}, "row 5: "),
        (fit_maturity, coded(1, 2), {"mature": [3]}, "none of the stages"),
        (fit_maturity, FISH[["mature"]], {}, "no lengths and no ages"),
        (fit_maturity, WEIGHED, {}, "no column for maturity"),
        (fit_maturity, BY_SIZE.drop(columns="n"), {}, "number of fish examined"),
        (fit_maturity, BY_SIZE.assign(n=1), {}, "more than the number"),
        (fit_maturity, STAGED.assign(n=-1), {}, "must be a number of fish"),
        (fit_maturity, STAGED.assign(length_cm=MIXED), {}, "mix mm and cm"),
        (fit_maturity, STAGED[:4], {}, "5 or more fish"),
        (fit_maturity, STAGED, {"by": "sex"}, "no column 'sex'"),
        (fit_maturity, STAGED, {"settings": {"L95": 40}}, "L_width"),
        (fit_maturity, STAGED, {"settings": {"L50": 30, "L_width": 5}}, "nothing to estimate"),
        (fit_weight, STAGED, {}, "no column for the weight"),
        (fit_weight, WEIGHED.assign(length_cm=30), {}, "not all of one size"),
        (fit_weight, WEIGHED.assign(length_cm=MIXED), {}, "mix mm and cm"),
        (fit_weight, WEIGHED.assign(weight_g=0), {}, "with missing"),
        (fit_weight, WEIGHED.assign(id=FISH.index), {"by": "id"}, "up to 20 groups"),
        (fit_weight, WEIGHED, {"settings": {"a": 0.01}}, "a_g_cm"),
        (fit_weight, WEIGHED, {"columns": {"peso": "weight"}}, "no table has that column"),
    ],
)
def test_bad_input_is_refused(fit, rows, options, words):
    with pytest.raises(InputError, match=words):
        fit(rows, **options)


@pytest.mark.fit
@pytest.mark.parametrize("command", ["maturity", "weight"])
def test_names_of_groups_stay_text(cli, command):
    FISH.assign(sex=np.where(SEX == "F", "<b>$x^$", "=1+1")).to_csv("fish.csv", index=False)
    done = cli(command, "fish.csv", "--by", "sex", "--chains", 2, "--draws", 100, "--out", "fit")
    assert done.returncode == 0, done.stderr
    assert "<b>" not in Path("fit/report.html").read_text("utf-8")
    assert set(pd.read_csv("fit/summary.csv").subset) == {"<b>$x^$", "'=1+1"}
    assert set(lifehist.load("fit").summary().subset) == {"<b>$x^$", "=1+1"}


# Species


@pytest.fixture(scope="module")
def fits():
    in_mm = FISH.assign(length_mm=10 * FISH.length_cm).drop(columns="length_cm")
    return {"maturity": fit_maturity(in_mm, **QUICK), "weight": fit_weight(in_mm, **QUICK)}


def bream(**settings):
    return lifehist.load_species(lifehist.new_species("Bream", None, 65, 14), settings)


@pytest.mark.fit
def test_a_prior_takes_whole_draws_and_outlives_the_fits(fits, tmp_path):
    folders = {name: str(lifehist.save(fit, tmp_path / name, False)) for name, fit in fits.items()}
    prior = lifehist.prior(bream(**folders), 3000)
    for ours, theirs, fit in [
        (["maturity.a50_yr", "maturity.a95_yr"], ["A50", "A95"], fits["maturity"]),
        (["weight.b", "weight.a_kg"], ["b", "a_kg_cm"], fits["weight"]),
    ]:
        partner = fit.draws.groupby(theirs[0])[theirs[1]].first()
        assert np.allclose(partner[prior.draws[ours[0]]], prior.draws[ours[1]], atol=0)
        assert prior.draws[ours[0]].nunique() > 700
    lifehist.save(prior, tmp_path / "weight", report=False)
    assert lifehist.load(tmp_path / "weight").species.to_toml() == prior.species.to_toml()


@pytest.mark.fit
@pytest.mark.parametrize("ogive", ["age", "length"])
def test_the_life_table_follows_the_fitted_curves(fits, ogive):
    table = life_table(bream(**fits, **{"maturity.ogive": ogive}).central()).to_frame()
    line = fits["maturity"].curve().query("ogive == @ogive")
    assert np.allclose(table.maturity, np.interp(table[ogive], line.x, line.q50), atol=0.1)
    assert np.allclose(table.weight, 1e-5 * table.length**3.05, rtol=0.06)


@pytest.mark.fit
def test_a_species_never_guesses_a_unit_of_weight_or_a_group(fits):
    bare = fit_weight(WEIGHED.rename(columns={"weight_g": "weight"}), **QUICK)
    with pytest.raises(InputError, match="weight.kg_per_unit: is needed"):
        bream(weight=bare)
    assert 5e-6 < bream(weight=bare, kg_per_unit=0.001).weight.drawn()["a_kg"] < 2e-5
    for settings, words in [
        ({"maturity": str(FIXTURES / "maturity1/maturity")}, "must name the females' group"),
        ({"maturity": str(FIXTURES / "weight1/weight")}, "not a maturity result"),
        ({"maturity": fits["maturity"], "maturity.length_cv": 0.1}, "for an ogive of length"),
        ({"weight": fits["weight"], "weight.cm_per_unit": 1}, "were in mm"),
        ({"weight": fits["weight"], "growth": ""}, "weight depends on length"),
    ]:
        with pytest.raises(InputError, match=words):
            bream(**settings)


@pytest.mark.fit
def test_a_doubt_about_a_fit_reaches_the_species():
    fit = fit_maturity(STAGED.assign(mature=1), **QUICK)
    with pytest.warns(lifehist.LifehistWarning, match="none of the fish is immature"):
        bream(maturity=fit)


def test_fits_make_a_species_file_that_can_be_moved_with_them(cli):
    for name in ["format1/growth", "maturity1/maturity", "weight1/weight"]:
        lifehist.save(lifehist.load(FIXTURES / name), Path("a", Path(name).name), report=False)
    line = "species --new Fish --growth a/growth --maturity a/maturity --weight a/weight"
    line += " --max-age-yr 14 --out a/species/fish.toml"
    assert "--subset" in cli(*line.split()).stderr
    assert "not both" in cli(*line.split(), "--linf-cm", 60).stderr
    assert cli(*line.split(), "--subset", "female").returncode == 0
    Path("a").rename("b")
    fish = lifehist.load_species("b/species/fish.toml")
    assert fish.maturity.draws["A50"] == sorted(lifehist.load("b/maturity").draws["A50[F]"])
    assert fish.growth.curve == fish.weight.curve == "fit"


@pytest.mark.fit
def test_a_shark_needs_no_age_at_maturity_beside_a_fit(fits):
    shark = lifehist.new_species("Dogfish", "Squalidae", 65, 14, pups=6, **fits)
    assert shark.maturity.curve == "fit" and shark.early_life.curve == "live_birth"


def test_a_prior_from_fits_needs_no_jax():
    files = [str(FIXTURES / name) for name in ("maturity1/fitted.toml", "weight1/fitted.toml")]
    code = f"import sys, lifehist; [lifehist.prior(x, 99) for x in {files}]"
    subprocess.run([sys.executable, "-c", f"{code}; assert 'jax' not in sys.modules"], check=True)


@pytest.mark.fit
def test_a_batch_fits_both_and_hands_them_to_a_prior(cli):
    cli("example", "fish")
    runs = [
        f'name = "{x}"\ncommand = "{x}"\nfile = "simulated_fish.csv"'
        for x in ("maturity", "weight")
    ]
    runs.append(
        'name = "prior"\ncommand = "prior"\nspecies = "blacktip-shark"\n'
        'set = { maturity = "maturity", weight = "weight" }'
    )
    text = "".join(f"[[run]]\n{run}\ndraws = 300\nno_report = true\n" for run in runs)
    Path("runs.toml").write_text(text)
    done = cli("batch", "runs.toml", "--out", "all")
    assert done.returncode == 0, done.stderr
    assert {"L50", "A50", "b", "r"} <= set(lifehist.load("all").shown().quantity)
    assert lifehist.load("all/prior").species.weight.curve == "fit"
