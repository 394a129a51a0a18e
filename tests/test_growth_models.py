"""Variation between fish, seasons, length frequencies and what is asked of a growth fit."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def quick(curve=(), *, options=None, **tables):
    data = lifehist.read_growth(**tables)
    return lifehist.fit_growth(data, curve, quick=True, draws=100, **options or {})


def assert_holds(fit, sds=3.5, **truth):
    draws = fit.draws[list(truth)]
    off = (draws.mean() - pd.Series(truth)) / draws.std()
    assert (off.abs() < sds).all(), (draws.mean(), off)


def assert_near(fit, **references):
    """Each reference is a published value with its standard error."""
    for name, (value, error) in references.items():
        assert fit.draws[name].median() == pytest.approx(value, abs=error), name


def kinds(fit):
    return {note.kind for note in fit.run["warnings"]}


def season(time):
    return 0.8 * np.sin(2 * np.pi * (time - 0.6)) / (2 * np.pi)


def varied_tags(
    share=lambda age: 1 - np.exp(-0.3 * age), recaptures=1, seasons=False, luck=0.0, fish=300
):
    rng = np.random.default_rng(1)
    linf, age = rng.normal(100, 9, fish), 4 * rng.lognormal(0, 0.4, fish)
    released, first = rng.uniform(2000, 2001, fish), rng.normal(linf * share(age), 1.5).round()
    rows = []
    for years in rng.uniform(0.2, 3 / recaptures, (recaptures, fish)).cumsum(axis=0):
        later = age + years + seasons * (season(released + years) - season(released))
        growth = linf * (share(later) - share(age)) * rng.normal(1, luck, fish)
        second = rng.normal(linf * share(age) + growth, 1.5).round()
        columns = {"tag": range(fish), "L1": first, "L2": second, "years": years}
        rows.append(pd.DataFrame(columns).assign(T1=released, T2=released + years))
    return pd.concat(rows, ignore_index=True)


@pytest.mark.fit
def test_variation_between_fish_removes_the_bias_of_tags():
    tags = varied_tags()
    varied = quick(tags=tags)
    assert_holds(varied, Linf=100, k=0.3, cv_linf=0.09)
    assert varied.draws.cv_growth.median() < 0.1
    alike = quick(tags=tags, options={"settings": {"cv_linf": 0}}).draws.median()
    assert alike.Linf > 106 and alike.k < 0.25


@pytest.mark.fit
def test_it_serves_another_curve_and_seasons():
    tags = varied_tags(lambda age: np.exp(-3 * np.exp(-0.45 * age)), seasons=True)
    fit = quick("gompertz", tags=tags, options={"seasonal": True})
    assert_holds(fit, Linf=100, k=0.45, cv_linf=0.09, amplitude=0.8, peak=0.6)


@pytest.mark.fit
def test_residuals_that_fan_out_get_their_own_term(data):
    tags = pd.read_csv(data("indian_ocean_tuna_tags/yellowfin.csv"))[::8]
    fit = quick("vblogk", tags=tags, filters="paper")
    assert fit.draws.cv_growth.quantile(0.05) > 0.1
    assert fit.checklist().set_index("check").passed["Fan of the tags' residuals"]


@pytest.mark.fit
def test_luck_is_not_taken_for_a_difference_in_size():
    tags = varied_tags(luck=0.35)
    assert_holds(quick(tags=tags), Linf=100, k=0.3, cv_growth=0.35)
    assert quick(tags=tags, options={"settings": {"cv_growth": 0}}).draws.k.quantile(0.05) > 0.33


@pytest.mark.fit
def test_recaptures_of_one_fish_are_one_term_however_they_are_written():
    restated = varied_tags(recaptures=2).drop(columns=["T1", "T2"])
    chained = restated.copy()
    chained.loc[300:, "L1"] = restated.L2[:300].to_numpy()
    chained.loc[300:, "years"] -= restated.years[:300].to_numpy()
    one, other = (quick(tags=tags) for tags in (restated, chained))
    assert_holds(one, Linf=100, k=0.3, cv_linf=0.09)
    assert np.allclose(one.residuals().expected, other.residuals().expected, atol=0.1)
    assert len(one.residuals()) == 600
    assert "share one Linf" in one.account().to_string()


@pytest.mark.fit
def test_back_calculated_lengths_are_not_independent():
    rng, age = np.random.default_rng(1), np.tile(np.arange(1, 11), 40)
    length = np.repeat(rng.normal(50, 5, 40), 10) * (1 - np.exp(-0.3 * age))
    fish = pd.DataFrame(
        {"fish": np.repeat(range(40), 10), "age": age, "length": rng.normal(length, 0.5)}
    )
    linked = quick(ages=fish.sample(frac=1, random_state=1))
    assert_holds(linked, Linf=50, k=0.3, cv_linf=0.1)
    assert linked.draws.Linf.std() == pytest.approx(5 / 40**0.5, rel=0.3)
    unlinked = quick(ages=fish.drop(columns="fish"))
    assert quick(ages=fish, options={"settings": {"cv_linf": 0}}).draws.k.equals(unlinked.draws.k)


def test_ids_that_were_used_again_are_not_one_fish():
    fish = lifehist.simulate_growth().ages.assign(
        id=lambda t: t.index % 20, age_yr=lambda t: t.age_yr.round()
    )
    data = lifehist.read_growth(ages=fish)
    assert "fish" not in data.sources["ages"] and any("'id' repeats" in n for n in data.notes)


@pytest.mark.fit
@pytest.mark.parametrize("whole", [False, True])
def test_seasons_from_ages_and_dates(whole):
    rng = np.random.default_rng(1)
    date = pd.Timestamp("2020-01-01") + pd.to_timedelta(rng.integers(365, size=400), "D")
    time = date.day_of_year.to_numpy() / 366
    born = 0.3 if whole else rng.uniform(size=400)
    age = rng.integers(1, 6, 400) + (time - born) % 1
    length = rng.normal(40 * (1 - np.exp(-0.5 * (age + season(time) - season(born)))), 1)
    fish = pd.DataFrame({"date": date, "age": age // 1 if whole else age, "length": length})
    fit = quick(
        ages=fish, options={"seasonal": True, "settings": {"birth_time": 0.3} if whole else {}}
    )
    assert_holds(fit, Linf=40, k=0.5, t0=0, amplitude=0.8, peak=0.6)
    assert fit.curve().query("age >= 1").q50.diff().diff().max() > 0  # The winters show


@pytest.mark.fit
def test_unaged_fish_correct_for_sampling_by_length():
    rng = np.random.default_rng(1)
    age = np.minimum(rng.geometric(0.35, 4000), 10)
    fish = pd.DataFrame(
        {"age": age, "length": rng.normal(60 * (1 - np.exp(-0.3 * age)), 4).round()}
    )
    fish = fish[fish.length > 0]
    fish["age"] = fish.age.where(fish.groupby(fish.length // 2).cumcount() < 10)
    whole = quick(ages=fish, any_lengths=True)
    assert_holds(whole, Linf=60, k=0.3, t0=0, sd_length=4)
    assert "assumed" in kinds(whole) and len(whole.residuals()) == fish.age.count()
    assert quick(ages=fish, aged_only=True, any_lengths=True).draws.Linf.quantile(0.05) > 61


@pytest.mark.fit
def test_a_length_at_birth_gives_tags_their_ages():
    fit = quick(tags=varied_tags(), options={"settings": {"L0": 20}})
    assert fit.curve().q50[0] == pytest.approx(20) and "no_ages" not in kinds(fit)
    assert np.allclose(fit.draws.t0, np.log(1 - 20 / fit.draws.Linf) / fit.draws.k)


@pytest.mark.fit
def test_two_cohorts_a_year():
    lengths = lifehist.simulate_lengths(lifehist.growth_curve("vb", Linf=60, k=0.6), months=24)
    months = (12 * (lengths.year - 2020) + lengths.month - 1).to_numpy()
    twice_as_fast = pd.Timestamp("2020-01-08") + pd.to_timedelta(months * 365.25 / 24, "D")
    lengths = lengths.drop(columns=["year", "month"]).assign(date=twice_as_fast.date)
    fit = quick(lengths=lengths, options={"settings": {"cohorts_per_year": 2}})
    assert_near(fit, Linf=(60, 4), k=(1.2, 0.15))
    with pytest.raises(lifehist.InputError, match="cohorts_per_year: must be a whole number"):
        quick(lengths=lengths, options={"settings": {"cohorts_per_year": 1.5}})


@pytest.mark.fit
def test_a_fast_grower_whose_cohorts_narrow_with_age():
    """With this sample, rounding error makes a false peak if `effective_fish` has no limit."""
    lengths = lifehist.simulate_lengths(lifehist.growth_curve("vb", Linf=20, k=2), seed=4)
    assert_holds(quick(lengths=lengths), Linf=20, k=2, spawning_sd=0.04)


@pytest.mark.fit
def test_lengths_with_no_modes_are_not_taken_for_a_curve():
    rng = np.random.default_rng(1)
    fish = {
        "year": 2020,
        "month": np.repeat([2, 6, 10], 60),
        "length": rng.normal(40, 7, 180).round(),
    }
    assert "no_cohort" in kinds(quick(lengths=pd.DataFrame(fish)))


@pytest.mark.fit
def test_lengths_from_the_command_line_to_a_species(cli):
    lifehist.simulate_lengths().to_csv("lengths.csv", index=False)
    done = cli("growth", "--lengths", "lengths.csv", "--quick", "--draws", 100, "--out", "fit")
    assert done.returncode == 0, done.stderr
    fit = lifehist.load("fit")
    assert_near(fit, Linf=(60, 3), k=(0.6, 0.07), spawning_time=(0.25, 0.1))
    assert (
        fit.length_fit().fish.sum()
        == 18 * 400
        == round(pd.read_csv("fit/modes.csv").fish.sum(), -1)
    )
    assert "Length frequencies" in Path("fit/report.html").read_text("utf-8")
    growth = {"curve": "fit", "folder": "fit", "t0_yr": 0}
    fish = lifehist.load_species("atlantic-bluefin", {"growth": growth})
    drawn = fish.growth.model_copy(update={"posterior_draw": np.linspace(0, 1, 99)})
    at_two = np.median(drawn.length(np.array(2.0)))
    assert at_two == pytest.approx(60 * (1 - np.exp(-1.2)), abs=1.5)


@pytest.mark.parametrize(
    "options, words",
    [
        ("--seasonal", "ages.csv: cannot show seasons"),
        ("--ss-ages 1", "Give two ages"),
        ("--ss-ages one,six", "two ages with a comma"),
        ("--ss-ages 1,6 --curve gompertz", "those of the vb curve"),
        ("--set peak=0.5", "needs --seasonal"),
    ],
)
def test_what_the_data_cannot_give_is_refused(cli, options, words):
    pd.DataFrame({"age": range(1, 7), "length": range(20, 50, 5)}).to_csv("ages.csv", index=False)
    done = cli("growth", "--ages", "ages.csv", *options.split())
    assert done.returncode == 2 and words in done.stderr, done.stderr


def test_stray_lengths_and_single_samples_are_pointed_out():
    lengths = lifehist.simulate_lengths(months=4)
    in_mm = lengths.assign(length_cm=lengths.length_cm * np.where(lengths.month == 2, 10, 1))
    with pytest.raises(lifehist.InputError, match="mix mm and cm"):
        lifehist.read_growth(lengths=in_mm)
    typo = pd.concat([lengths, lengths[:1].assign(length_cm=250.5, count=1)])
    with pytest.raises(lifehist.InputError, match="far longer than the rest"):
        lifehist.read_growth(lengths=typo)
    assert "has one sample" in lifehist.read_growth(lengths=lengths.query("month == 1")).notes[0]


def test_unaged_fish_are_counted_and_give_way_to_readings():
    _, ages, readings, *_ = lifehist.simulate_growth()
    unaged = pd.DataFrame({"length_cm": [60, 70, 80], "count": 100})
    fish = pd.concat([ages.round().assign(count=1).reset_index(names="fish"), unaged])
    assert lifehist.read_growth(ages=fish).sources["ages"].age.isna().sum() == 300
    assert (
        "ages"
        not in lifehist.read_growth(ages=fish.astype({"fish": "Int64"}), readings=readings).sources
    )


def test_one_slip_in_the_ids_does_not_change_the_model():
    fish = lifehist.simulate_growth().ages.sort_values("age_yr").assign(id=[0, *range(1, 187), 0])
    data = lifehist.read_growth(ages=fish)
    assert "fish" not in data.sources["ages"] and "rows 1, 188: 'id' repeats" in data.notes[0]


def test_a_seasonal_fit_says_why_it_has_no_dates():
    fish = pd.DataFrame({"age": range(1, 7), "length": range(20, 50, 5), "date": "01/02/2015"})
    with pytest.raises(lifehist.InputError, match="with dates dmy or mdy"):
        quick(ages=fish, options={"seasonal": True})
    in_days = {"L1": fish.length, "L2": fish.length + 5, "T1": fish.age * 3.5, "T2": 400}
    with pytest.raises(lifehist.InputError, match="needs a release_date"):
        quick(tags=pd.DataFrame(in_days), liberty_unit="days", options={"seasonal": True})


@pytest.fixture
def example(data):
    return lambda name: data(f"growth_examples/{name}.csv")


@pytest.mark.fit
def test_laslett_eveson_and_polacheck(example):
    fit = quick(tags=example("lep_simulated_bluefin_tags"))
    assert_near(fit, Linf=(99.15, 0.77), k=(0.5175, 0.014), cv_linf=(5.01 / 99.15, 0.0041))


@pytest.mark.fit
def test_francis(example):
    settings = {
        "cv_linf": 0,
        "cv_growth": "uniform(low=0, high=2)",
        "recapture_offset": "normal(mean=0, sd=2)",
    }
    options = {"seasonal": True, "tag_model": "lambda", "settings": settings}
    fit = quick(tags=example("pacific_bonito_seasonal_tags"), options=options)
    fit.draws["at_35"] = (fit.draws.Linf - 35) * (1 - np.exp(-fit.draws.k))
    assert_near(fit, at_35=(11.0, 0.8), amplitude=(0.66, 0.13), peak=(0.65, 0.03))


@pytest.mark.fit
def test_an_offset_moves_only_the_recaptures():
    tags = varied_tags(recaptures=2)
    shrunk = quick(tags=tags.assign(L2=tags.L2 - 2), options={"settings": {"recapture_offset": -2}})
    assert shrunk.draws.k.mean() == pytest.approx(quick(tags=tags).draws.k.mean(), rel=0.02)


@pytest.mark.fit
def test_somers(example):
    fit = quick(ages=example("anchoveta_seasonal_ages"), options={"seasonal": True})
    assert_near(
        fit, Linf=(21.96, 1.01), k=(0.367, 0.043), amplitude=(0.955, 0.157), peak=(0.29, 0.02)
    )


@pytest.mark.fit
def test_synlfq4_beats_elefan(example):
    fit = quick(lengths=example("synlfq4_length_freq"), options={"seasonal": True})
    assert_near(fit, Linf=(80, 4), k=(0.5, 0.06), amplitude=(0.75, 0.06), peak=(0.5, 0.05))


@pytest.mark.fit
def test_a_fish_that_lives_under_a_year(data):
    fit = quick(lengths=data("../cases/modes-fast-growth/lengths.csv"))
    assert_near(fit, Linf=(20, 1), k=(3, 0.3))
    assert "no_cohort" not in kinds(fit)


@pytest.mark.fit
def test_catches_that_follow_the_boats_and_not_the_cohorts(data):
    lengths = data("indian_ocean_yellowfin_length_freq/release_lengths_monthly.csv")
    assert "no_cohort" in kinds(quick(lengths=lengths))


@pytest.mark.fit
def test_a_shark_and_its_young_alone(example):
    sharks = pd.read_csv(example("indonesian_blacktip_ages"))
    fit = quick(ages=sharks)
    assert_near(fit, Linf=(244, 5), k=(0.125, 0.007), L0=(65.9, 1.4))
    assert "extrapolation" not in kinds(fit)
    assert "extrapolation" in kinds(quick(ages=sharks.query("age <= 3")))


@pytest.mark.fit
def test_stock_synthesis(example):
    fit = quick(ages=example("pinfish_ages"), options={"ss_ages": (1, 6)})
    found = fit.stock_synthesis().set_index("parameter")
    assert (abs(found.INIT - [10.905, 19.479, 0.401, 0.192, 0.150]) < found.PR_SD).all()


@pytest.mark.fit
def test_hake_sexes_differ_in_linf(example):
    fit = quick(ages=example("hake_kimura_by_sex"), by="sex")
    p = fit.differences().set_index("quantity").p
    assert p.Linf < 0.05 < p.t0 and "differ in Linf" in fit.headline()
