"""Times within the year, errors of catches, relative weights, and catches with no index."""

import numpy as np
import pandas as pd
import pytest

from lifehist import InputError, read_stock

YEARS = np.arange(2001, 2007)
CATCH = np.array([1250, 1420, 1800, 2105, 2600, 2310.0])
CPUE = np.array([3.1, 2.8, 2.9, 2.2, 1.9, 1.7])
RNG = np.random.default_rng(1)
BY_QUARTER, RATES = RNG.lognormal(5, 0.6, 24).round(1), RNG.lognormal(1, 0.4, 24).round(3)
QUARTERS = 2001 + np.arange(24) / 4
NUMBERS = np.tile([1, 2, 3, 4], 6)


def years(**columns):
    return pd.DataFrame({"year": YEARS, **columns})


def quarters(**columns):
    return pd.DataFrame({"year": YEARS.repeat(4), **columns})


def timed(times, **columns):
    return pd.DataFrame({"time": times, "catch": BY_QUARTER[: len(times)], **columns})


def dates(frequency):
    return pd.date_range("2001-01-01", periods=24, freq=frequency)


def read(catch=None, index=None, **options):
    catch = years(catch=CATCH) if catch is None else catch
    return read_stock(catch, years(cpue=CPUE) if index is None else index, **options)


def log_sd(cv):
    return np.sqrt(np.log1p(np.square(cv)))


def tiles(stock):
    periods, first, last = stock.periods, *stock.catch.year.iloc[[0, -1]]
    edges = [first, *(periods.time + periods.duration)]
    sums = periods.groupby(np.floor(periods.time)).catch.sum()
    meet = np.allclose(edges, [*periods.time, last + 1], rtol=0, atol=1e-9)
    return meet and np.allclose(sums, stock.catch.catch)


# Indices


def test_plain_years_gain_nothing():
    stock = read(years(catch=CATCH, dtc=1, sd_factor=1), years(cpue=CPUE, timing=0, sd_factor=1))
    assert list(stock.index) == ["name", "year", "value", "se"] and stock.periods is None
    assert list(stock.catch) == ["year", "catch"] and stock.notes == []


@pytest.mark.parametrize(
    "columns, roles, share",
    [
        ({"year": YEARS + 0.75}, {}, 0.75),
        ({"year": [f"{year}-10-01" for year in YEARS]}, {}, 0.75),
        ({"year": [f"{year}-03" for year in YEARS]}, {}, 0.2083),
        ({"date": [f"16 Apr {year}" for year in YEARS]}, {}, 0.2917),
        ({"time": YEARS + 0.3}, {}, 0.3),
        ({"month": 10}, {}, 0.7917),
        ({"Month": "Oct", "quarter": 4}, {}, 0.7917),
        ({"survey_month": 10}, {}, 0.7917),
        ({"quarter": "Q1"}, {}, 0.125),
        ({"timing": 0.5}, {}, 0.5),
        ({"kk": 10}, {"kk": "month"}, 0.7917),
        ({"when": 0.5}, {"when": "share_of_year"}, 0.5),
    ],
)
def test_the_time_of_an_index(columns, roles, share):
    index = years(cpue=CPUE, se=CPUE[::-1] / 10).assign(**columns)
    apart = read(index=index[::-1], columns=roles)
    together = read_stock(index.assign(catch=CATCH), columns=roles)
    for stock in (apart, together):
        assert (
            stock.notes == []
            and stock.periods is None
            and stock.catch.catch.equals(pd.Series(CATCH))
        )
        assert np.allclose(stock.index.time - YEARS, share) and (stock.index.year == YEARS).all()
        assert np.allclose(stock.index.se, CPUE[::-1] / 10)
    yearly = read(index=index, columns=roles, yearly=True)
    assert yearly.index.equals(apart.index.drop(columns="time")) and yearly.notes == []
    assert "moved to the start of their year" in set(yearly.account.role)


def test_each_index_may_have_its_own_month():
    index = years(
        spring=CPUE, autumn=RATES[:6], spring_month=4, autumn_month=10, spring_cv=0.2, autumn_cv=0.3
    )
    stock = read(index=index)
    assert np.allclose(stock.index.time % 1, np.repeat([0.7917, 0.2917], 6)) and stock.notes == []
    assert np.allclose(stock.index.se, log_sd(np.repeat([0.3, 0.2], 6)))


def test_a_name_alone_does_not_make_a_time():
    catch = years(first_quarter=CATCH - RATES[:6], second_quarter=RATES[:6])
    stock = read(catch, years(cpue=CPUE, update_date="2020-01-15"))
    assert np.allclose(stock.catch.catch, CATCH) and stock.periods is None
    assert np.allclose(stock.index.value, CPUE) and "time" not in stock.index


def test_a_quarterly_index_keeps_its_errors_and_weights():
    index = quarters(quarter=NUMBERS, cpue=RATES, cv=BY_QUARTER / 1000, sd_factor=NUMBERS)
    stock = read(index=index.sample(frac=1, random_state=0))
    assert list(stock.index) == ["name", "year", "value", "se", "time", "sd_factor"]
    expected = np.column_stack([RATES, log_sd(BY_QUARTER / 1000), QUARTERS + 0.125, NUMBERS])
    assert np.allclose(stock.index.iloc[:, 2:], expected, rtol=1e-9) and stock.notes == []
    assert read(index=stock.index).index.equals(stock.index)
    with pytest.raises(InputError, match="twice.*yearly=True"):
        read(index=index, yearly=True)


def test_a_table_of_errors_is_matched_by_time_or_else_by_year():
    index = quarters(quarter=NUMBERS, cpue=RATES)
    by_time = read(index=index, se=quarters(quarter=NUMBERS, cpue=NUMBERS / 10)[::-1])
    assert np.allclose(by_time.index.se, NUMBERS / 10) and by_time.notes == []
    by_year = read(index=index, se=years(cpue=CPUE / 10))
    assert np.allclose(by_year.index.se, CPUE.repeat(4) / 10) and by_year.notes == []


def test_a_survey_after_the_last_catch():
    table = pd.DataFrame({"year": [*YEARS, 2007], "catch": [*CATCH, None], "cpue": [*CPUE, 2]})
    stock = read_stock(table)
    assert stock.catch.year.max() == 2006 and stock.index.year.max() == 2007 and stock.notes == []
    assert "row 7" in set(stock.account.name)
    for options in ({"last_year": 2006}, {"yearly": True}):
        stock = read_stock(table, **options)
        assert stock.index.year.max() == 2006 and stock.notes == []
    late = read(index=years(cpue=CPUE).assign(year=YEARS + 2.5))
    assert late.index.time.max() == 2007.5 and "row 6: left out" in late.notes[0]


def test_effort_is_divided_into_the_catch_of_its_own_period():
    table = quarters(quarter=NUMBERS, catch=BY_QUARTER, trips=BY_QUARTER / RATES)
    assert np.allclose(read_stock(table, columns={"trips": "effort"}).index.value, RATES)
    with pytest.raises(InputError, match="not for the same periods"):
        read(index=table.drop(columns="catch"), columns={"trips": "effort"})
    late = years(trips=CPUE).assign(year=YEARS + 1)
    assert read(index=late, columns={"trips": "effort"}).index.year.max() == 2006


@pytest.mark.parametrize(
    "index, words",
    [
        (years(cpue=CPUE, month=[1, 2, 3, 4, 5, None]), "row 6: 'month' gives no time"),
        (years(cpue=CPUE).assign(year=[f"01/07/{year}" for year in YEARS]), "read as 2001-07-01"),
        (quarters(quarter=NUMBERS, cpue=CPUE.repeat(4)), "one value for all the times"),
        (years(cpue=CPUE, month="May-June"), "'month' names no single month"),
        (years(cpue=CPUE, duration=0.5), "'duration' was ignored"),
    ],
)
def test_a_doubtful_time_is_named(index, words):
    assert words in " ".join(read(index=index).notes)


# Periods


@pytest.mark.parametrize(
    "catch",
    [
        timed(QUARTERS),
        timed(QUARTERS + 0.125),
        timed(QUARTERS, dtc=0.25),
        timed(dates("QS")),
        timed(dates("QE")),
        pd.DataFrame(
            {"date": (dates("QS") - pd.Timestamp("1899-12-30")).days, "catch": BY_QUARTER}
        ),
        timed(dates("QS").strftime("%Y Q") + NUMBERS.astype(str)),
        quarters(quarter=NUMBERS, catch=BY_QUARTER),
        quarters(Qtr=[f"Q{n}" for n in NUMBERS], catch=BY_QUARTER),
        quarters(season=NUMBERS, catch=BY_QUARTER),
        quarters(date=dates("QS"), catch=BY_QUARTER),
        quarters(month=3 * NUMBERS - 2, duration=0.25, catch=BY_QUARTER),
        quarters(quarter=NUMBERS, a=BY_QUARTER - RATES, b=RATES).melt(
            ["year", "quarter"], var_name="fleet", value_name="catch"
        ),
    ],
)
def test_quarterly_catches(catch):
    stock = read(catch.sample(frac=1, random_state=0))
    assert list(stock.periods) == ["time", "duration", "catch", "se", "sd_factor"]
    assert np.allclose(stock.periods.catch, BY_QUARTER) and (stock.periods.time == QUARTERS).all()
    assert tiles(stock) and stock.notes == []
    yearly = read(catch, yearly=True)
    assert yearly.periods is None and yearly.catch.equals(stock.catch) and yearly.notes == []
    assert read(catch, first_year=2002).periods.time[0] == 2002


@pytest.mark.parametrize("digits", [2, 3, 8])
@pytest.mark.parametrize("with_durations", [False, True])
def test_months_that_were_rounded(digits, with_durations):
    catch = pd.DataFrame({"time": 2001 + np.arange(72) / 12, "catch": np.tile(BY_QUARTER, 3)})
    stock = read((catch.assign(dtc=1 / 12) if with_durations else catch).round(digits))
    assert np.allclose(stock.periods.duration, 1 / 12) and tiles(stock) and stock.notes == []


@pytest.mark.parametrize(
    "durations",
    [[1] * 4 + [0.25] * 8, [0.5] * 8 + [0.25] * 8, [0.25] * 16 + [1] * 2, [0.3, 0.7] * 6],
)
@pytest.mark.parametrize("with_durations", [False, True])
def test_periods_of_several_lengths(durations, with_durations):
    catch = timed((2001 + np.cumsum(durations) - durations).round(4))
    stock = read(catch.assign(dtc=durations) if with_durations else catch)
    assert np.allclose(stock.periods.duration, durations) and tiles(stock) and stock.notes == []


@pytest.mark.parametrize(
    "catch, words",
    [
        (timed(QUARTERS), "from 2002.25, 2006.5, 2006.75"),
        (timed(QUARTERS, duration=0.25), "from 2002.25, 2006.5, 2006.75"),
        (quarters(quarter=NUMBERS, catch=BY_QUARTER), "quarter 3, 4 in 2006"),
    ],
)
def test_a_missing_period_is_no_catch(catch, words):
    stock = read(catch.drop(index=[5, 22, 23]))
    assert list(np.flatnonzero(stock.periods.catch == 0)) == [5, 22, 23] and tiles(stock)
    assert words in " ".join(stock.notes)


def test_seasons_of_unknown_order_are_added_up():
    catch = years(wet=CATCH - RATES[:6], dry=RATES[:6]).melt(
        "year", var_name="season", value_name="catch"
    )
    stock = read(catch)
    assert stock.periods is None and np.allclose(stock.catch.catch, CATCH) and stock.notes == []
    assert "order and length are not known" in " ".join(stock.account.reason)


def test_a_quarterly_catch_on_the_row_of_each_index():
    table = quarters(quarter=NUMBERS, catch=BY_QUARTER, a=RATES, b=RATES[::-1])
    stock = read_stock(table.melt(["year", "quarter", "catch"], var_name="index_name"))
    assert np.allclose(stock.periods.catch, BY_QUARTER) and len(stock.index) == 48
    assert stock.notes == []


def test_the_month_of_each_fleets_index_does_not_divide_the_catch():
    fleets = [
        years(fleet="a", month=3, catch=CATCH, cpue=CPUE),
        years(fleet="b", month=9, catch=BY_QUARTER[:6], cpue=RATES[:6]),
    ]
    stock = read_stock(pd.concat(fleets))
    assert stock.periods is None and stock.index.time.nunique() == 12 and stock.notes == []


# Errors and weights


@pytest.mark.parametrize(
    "columns, roles, se",
    [
        ({"cv": 0.2}, {}, log_sd(0.2)),
        ({"CV (%)": 20}, {}, log_sd(0.2)),
        ({"se": 0.2}, {}, 0.2),
        ({"cv_catch": 0.2}, {}, log_sd(0.2)),
        ({"err": 20}, {"err": "catch_cv_percent"}, log_sd(0.2)),
        ({"err": 0.2 * CATCH}, {"err": "se_natural"}, log_sd(0.2)),
    ],
)
def test_the_error_of_a_catch(columns, roles, se):
    catch = years(catch=CATCH, **columns)
    for stock in (read(catch, columns=roles), read_stock(catch, columns=roles)):
        assert np.allclose(stock.periods.se, se) and (stock.periods.duration == 1).all()
        assert tiles(stock) and (stock.index.se == 0).all() and stock.notes == []


def test_a_bare_cv_beside_an_index_is_the_indexs():
    table = years(catch=CATCH, cpue=CPUE, cv=0.3)
    assert read_stock(table).periods is read_stock(table, catch_only=True).periods is None
    stock = read_stock(table.assign(catch_cv=0.1, stdevfacC=2))
    assert np.allclose(stock.index.se, log_sd(0.3)) and np.allclose(stock.periods.se, log_sd(0.1))
    assert (stock.periods.sd_factor == 2).all() and "sd_factor" not in stock.index
    assert np.allclose(read_stock(table, columns={"catch:cv": "cv"}).periods.se, log_sd(0.3))


def test_errors_are_combined_when_catches_are_added_up():
    stock = read(quarters(quarter=NUMBERS, catch=BY_QUARTER, cv=0.2), yearly=True)
    sds = np.linalg.norm(0.2 * BY_QUARTER.reshape(6, 4), axis=1)
    assert np.allclose(stock.periods.se, log_sd(sds / stock.catch.catch)) and tiles(stock)


@pytest.mark.parametrize("order", [list, sorted])
def test_spicts_names(order):
    columns = {"timeC": QUARTERS, "obsC": BY_QUARTER, "dtc": [0.25] * 24, "stdevfacC": NUMBERS}
    columns |= {"timeI1": YEARS + 0.25, "obsI1": CPUE, "timeI2": YEARS + 1.75, "obsI2": RATES[:6]}
    columns |= {"stdevfacI1": [1] * 6, "stdevfacI2": CPUE[::-1]}
    stock = read_stock(pd.DataFrame({name: pd.Series(columns[name]) for name in order(columns)}))
    assert stock.notes == [] and tiles(stock) and (stock.periods.sd_factor == NUMBERS).all()
    assert list(stock.index.time) == [*(YEARS + 0.25), *(YEARS + 1.75)]
    assert list(stock.index.sd_factor) == [*[1] * 6, *CPUE[::-1]]


def changed(table, column, value):
    return table.assign(**{column: table[column].astype(object).mask(table.index == 2, value)})


@pytest.mark.parametrize(
    "catch, index, words",
    [
        (None, changed(years(cpue=CPUE, month=3), "month", 13), "row 3: 'month' must be 1 to 12"),
        (None, changed(years(cpue=CPUE, month="May"), "month", "Mya"), "row 3: 'month' must be"),
        (None, changed(years(cpue=CPUE, timing=0.5), "timing", 1.5), "row 3: 'timing' must be"),
        (None, changed(years(cpue=CPUE, sd_factor=1), "sd_factor", 0), "row 3: 'sd_factor'"),
        (changed(quarters(quarter=NUMBERS, catch=BY_QUARTER), "quarter", 5), None, "row 3.*1 to 4"),
        (changed(timed(QUARTERS, dtc=0.25), "dtc", 0.5), None, "rows 3, 4: .* overlap"),
        (changed(timed(QUARTERS, dtc=0.25), "dtc", 0.75), None, "row 3: .* into the next year"),
        (changed(timed(YEARS, dtc=1), "dtc", 2), None, "row 3: 'dtc' must be above 0"),
        (changed(timed(YEARS, dtc=1), "dtc", 0), None, "row 3: 'dtc' must be above 0"),
        (changed(timed(YEARS, cv=0.1), "cv", -0.1), None, "row 3: 'cv' is negative"),
        (changed(timed(YEARS, sd_factor=1), "sd_factor", -1), None, "row 3: 'sd_factor'"),
        (timed(YEARS, cv=20), None, '"cv": "catch_cv_percent"'),
        (timed(YEARS, cv=0.1, se=0.1), None, "could each describe"),
    ],
)
def test_bad_values_are_refused(catch, index, words):
    with pytest.raises(InputError, match=words):
        read(catch, index)


def test_too_many_times_are_refused():
    steps, values = np.arange(6000), np.resize(BY_QUARTER, 6000)
    with pytest.raises(InputError, match="rows 5001, .* over 5,000 periods"):
        read(pd.DataFrame({"time": 1901 + steps / 50, "catch": values}))
    with pytest.raises(InputError, match="rows 5001, .* over 5,000 different times"):
        read(index=pd.DataFrame({"time": 2001 + steps / 1000, "cpue": values}))


# Catches alone


@pytest.mark.parametrize(
    "catch",
    [
        years(catch=CATCH),
        years(landings=CATCH, stock="hake", area=27),
        years(a=CATCH - 300 * CPUE, b=300 * CPUE).melt(
            "year", var_name="fleet", value_name="catch"
        ),
        years(a=CATCH / 2, b=CATCH / 2).melt("year", var_name="fleet", value_name="catch"),
    ],
)
def test_catches_alone_need_no_option(catch):
    stock = read_stock(catch)
    assert stock.index.empty and stock.index.dtypes.equals(read().index.dtypes)
    assert np.allclose(stock.catch.catch, CATCH) and stock.notes == []


@pytest.mark.parametrize(
    "table",
    [
        years(catch=CATCH, mareas=CPUE),
        years(catch=CATCH, trips=CPUE),
        years(catch=CATCH, q=CPUE),
        years(catch=CATCH, cpue=None),
        years(catch=CATCH, effort=CPUE).melt("year"),
    ],
)
def test_what_might_be_an_index_needs_the_option(table):
    with pytest.raises(InputError, match="catch_only=True"):
        read_stock(table)
    stock = read_stock(table, catch_only=True)
    assert stock.index.empty and np.allclose(stock.catch.catch, CATCH)
    assert set(table) <= set(stock.account.name)


def test_unnamed_columns_are_not_taken_for_catches_alone():
    with pytest.raises(InputError, match="catch_only=True"):
        read_stock(years(hake=CATCH, acoustic=BY_QUARTER[:6]))


@pytest.mark.parametrize(
    "given", [{"index": years(cpue=CPUE)}, {"se": years(cpue=0.2)}, {"index_name": "cpue"}]
)
def test_catch_only_takes_no_index(given):
    with pytest.raises(InputError, match="catch_only=True uses no index"):
        read_stock(years(catch=CATCH, cpue=CPUE), catch_only=True, **given)


def test_an_index_table_must_hold_an_index():
    with pytest.raises(InputError, match="has no index"):
        read(index=years(catch=CATCH))


# Public data


@pytest.mark.parametrize("name", ["blonde_ray_iberia", "baltic_cod_quarterly"])
def test_spicts_inputs(data, name):
    path = data(f"{name}/observations.csv")
    kinds = dict(list(pd.read_csv(path).groupby("kind")))
    catch, index = kinds["catch"], kinds["index"]
    for stock in (read_stock(path), read_stock(catch, index)):
        assert stock.notes == [] and tiles(stock)
        assert np.allclose(
            stock.periods.drop(columns="se"), catch[["time", "duration", "value", "sd_factor"]]
        )
        assert np.allclose(stock.index.time, index.time, rtol=0, atol=1e-4)
        assert np.allclose(stock.index.get("sd_factor", 1), index.sd_factor)


@pytest.mark.parametrize("name", ["cmsy_eu:anb-8c9a", "ices_survey:whg.27.47d"])
def test_survey_stocks(data, name):
    rows = pd.read_csv(data("survey_stocks/series.csv")).query("stock == @name")
    stock, seen = read_stock(rows), rows.dropna(subset="value").sort_values(["index_name", "year"])
    assert np.allclose(stock.catch.catch, rows.groupby("year").catch.first()) and stock.notes == []
    times = stock.index.get("time", stock.index.year)
    assert list(times) == list(seen.year + seen.share_of_year.fillna(0)) and stock.periods is None
