"""Untidy tables of ages, tags, readings and lengths, all made up."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from openpyxl import Workbook
from openpyxl.utils.datetime import CALENDAR_MAC_1904

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
AGES = pd.DataFrame({"age": [1, 2, 2, 3, 5, 5, 7, 9], "length": [18.5, 29, 31, 40, 52, 55, 61, 66]})
TAGS = pd.DataFrame(
    {"release_length": [31, 35, 42, 47, 50, 58], "recapture_length": [44, 41, 57, 52, 63, 64]}
)
DAYS = np.array([410, 195, 640, 230, 720, 380])
RELEASED = pd.to_datetime("1967-03-14") + pd.to_timedelta(np.arange(6), "D")
RECAPTURED = RELEASED + pd.to_timedelta(DAYS, "D")


def rows_of(kind, table, **options):
    data = lifehist.read_growth(**{kind: table}, **options)
    return data.sources[kind], " ".join(data.notes)


@pytest.mark.parametrize(
    "table",
    [
        AGES.assign(length=[f"{x:g} cm" for x in AGES.length]),
        AGES.assign(length=AGES.length * np.tile([1, 10], 4), unit=["cm", "mm"] * 4),
        AGES.assign(age=12 * AGES.age, age_unit="months"),
        AGES.assign(haul=[3, 3, 4, 4, 5, 5, 8, 8], sex=list("FM") * 4, lat=-5.3),
        AGES.set_axis(range(1001, 1009)).reset_index(names=""),
    ],
)
def test_ages_in_other_forms(table):
    rows, notes = rows_of("ages", table)
    assert np.allclose(rows[["age", "length"]], AGES) and notes == ""


def test_a_count_stands_for_that_many_fish():
    counts = [3, 0, 5, 1, 2, 2, 0, 4]
    rows, notes = rows_of("ages", AGES.assign(count=counts))
    assert len(rows) == 17 and notes == ""
    assert rows.length.mean() == pytest.approx(np.average(AGES.length, weights=counts))
    assert len(rows_of("ages", AGES.assign(no=range(1, 9)))[0]) == 8


@pytest.mark.parametrize(
    "columns, words",
    [
        ({"scale_age": AGES.age + 1}, "age was taken for the age"),
        ({"species": ["cod", "ling"] * 4}, "cod, ling"),
        ({"kind": ["TL", "SL"] * 4}, "TL, SL"),
        ({"fish": list("abbcdefg"), "length": [18, 30, 30, 40, 52, 55, 61, 66]}, "rows 2, 3"),
    ],
)
def test_what_may_matter_is_named(columns, words):
    assert words in rows_of("ages", AGES.assign(**columns))[1]


def test_any_column_can_be_given_its_role():
    table = pd.DataFrame({"Edad": 12 * AGES.age, "Talla": 10 * AGES.length, "length": 4.2})
    rows, notes = rows_of(
        "ages", table, columns={"edad": "age_months", "Talla": "length_mm", "length": "ignore"}
    )
    assert np.allclose(rows[["age", "length"]], AGES) and notes == ""


def test_merged_groups_are_filled_down(tmp_path):
    book = Workbook()
    book.active.append(["age", "length", "sex"])
    for row in [*AGES.values, *AGES.values]:
        book.active.append(list(row))
    book.active["C2"], book.active["C10"] = "F", "M"
    book.active.merge_cells("C2:C9")
    book.active.merge_cells("C10:C17")
    book.save(tmp_path / "ages.xlsx")
    assert rows_of("ages", tmp_path / "ages.xlsx", by="sex")[0].group.tolist() == [
        *"F" * 8,
        *"M" * 8,
    ]


@pytest.mark.parametrize(
    "columns",
    [
        {"year": 1967, "month": 3, "day": RELEASED.day, "days_at_liberty": DAYS},
        {
            "release_date": RELEASED.strftime("%d/%m/%y"),
            "recapture_date": RECAPTURED.strftime("%d/%m/%y"),
        },
        {"release_date": RELEASED, "recapture_date": RECAPTURED, "days": DAYS},
        {"liberty": [f"{days} days" for days in DAYS]},
    ],
)
def test_the_time_at_liberty(columns):
    rows, notes = rows_of("tags", TAGS.assign(**columns))
    assert np.allclose(rows.years * 365.25, DAYS) and notes == ""


def test_two_statements_of_the_time_must_agree():
    table = TAGS.assign(release_date=RELEASED, recapture_date=RECAPTURED, days=DAYS)
    table.loc[2, "days"] += 365
    with pytest.raises(lifehist.InputError, match='row 3.*columns={"days": "ignore"}'):
        rows_of("tags", table)
    assert np.allclose(rows_of("tags", table, columns={"days": "ignore"})[0].years * 365.25, DAYS)


def test_one_small_fish_is_no_mix_of_units():
    table = TAGS.assign(days=DAYS)
    table.loc[0, ["release_length", "recapture_length"]] = [8, 38]
    assert len(rows_of("tags", table)[0]) == 6


def test_scores_are_not_readings():
    table = pd.DataFrame({"reader1_age": AGES.age, "reader1_quality": 3, "reader2_age": AGES.age})
    rows, notes = rows_of("readings", table)
    assert len(rows) == 16 and "reader1_quality" in notes


def test_ids_that_restart_are_refused():
    table = pd.DataFrame({"haul": [1] * 4 + [2] * 4, "fish": [1, 1, 2, 2] * 2, "age": AGES.age})
    with pytest.raises(lifehist.InputError, match="two values of 'haul'"):
        rows_of("readings", table)


LENGTHS = np.arange(10, 31)
MODES = [17, 19.5, 22]
DATES = ["2020-02-03", "2020-02-24", "2020-05-10"]
COUNTS = pd.DataFrame(
    (200 * np.exp(-0.5 * ((LENGTHS[:, None] - MODES) / 1.5) ** 2)).round(),
    pd.Index(LENGTHS, name="length"),
    pd.Index(DATES, name="date"),
)
LONG = COUNTS.stack().reset_index(name="count")


@pytest.mark.parametrize(
    "table",
    [
        LONG,
        COUNTS,
        COUNTS.T,
        COUNTS.set_axis(["X03.02.2020", "X24.02.2020", "X10.05.2020"], axis=1),
        LONG.rename(columns={"count": "Anzahl", "date": "Datum"}),
        LONG.assign(length=[f"{x - 0.5}-{x + 0.5}" for x in LONG.length]),
    ],
)
def test_length_frequencies_in_each_layout(table):
    modes = lifehist.find_modes(table, 1).summary()
    assert np.allclose(modes.length, MODES, atol=0.02) and np.allclose(modes.fish, COUNTS.sum())
    assert modes[["month", "day"]].values.tolist() == [[2, 3], [2, 24], [5, 10]]


def test_quarters_are_samples_and_other_times_are_named():
    rows = LONG.drop(columns="date").assign(year=2020)
    quarters = LONG.date.map(dict(zip(DATES, [1, 2, 4], strict=True)))
    assert lifehist.find_modes(rows.assign(quarter=quarters), 1).summary().month.tolist() == [
        2,
        5,
        11,
    ]
    seasons = lifehist.find_modes(
        rows.assign(season=quarters.map({1: "wet", 2: "dry", 4: "cold"})), 1
    )
    assert "wet, dry, cold were pooled" in seasons.run["warnings"][0]


def test_running_sums_are_refused():
    with pytest.raises(lifehist.InputError, match="running sums"):
        lifehist.find_modes(COUNTS.cumsum())


def test_bare_day_numbers_in_a_1904_workbook(tmp_path):
    book = Workbook()
    book.epoch = CALENDAR_MAC_1904
    days = (pd.to_datetime(LONG.date) - pd.Timestamp("1904-01-01")).dt.days
    for row in [list(LONG), *LONG.assign(date=days).values]:
        book.active.append(list(row))
    book.save(tmp_path / "lengths.xlsx")
    modes = lifehist.find_modes(tmp_path / "lengths.xlsx", 1).summary()
    assert modes[["year", "month", "day"]].values[0].tolist() == [2020, 2, 3]


def test_the_command_prints_the_account_and_the_report_shows_it(cli):
    LONG.rename(columns={"count": "Anzahl"}).assign(boat=7).to_csv("lengths.csv", index=False)
    done = cli("modes", "--lengths", "lengths.csv", "--column", "Anzahl=count", "--out", "modes")
    assert "Anzahl as count" in done.stdout and "boat ignored" in done.stdout
    account = lifehist.load("modes").account().set_index("name")
    assert account.role.to_dict() == {
        "length": "length",
        "date": "time",
        "Anzahl": "count",
        "boat": "ignored",
    }
    with open("modes/report.html", encoding="utf-8") as report:
        assert "Anzahl" in report.read()
    assert "NAME=ROLE" in cli("modes", "--lengths", "lengths.csv", "--column", "boat").stderr


@settings(max_examples=30)
@given(
    name=st.sampled_from(["n", "no", "x", "age2", "size_class", "w", "freq", "len2", "Age_old"]),
    values=st.lists(st.integers(1, 40), min_size=8, max_size=8),
    first=st.booleans(),
    footer=st.booleans(),
)
def test_the_same_ages_or_a_message_that_names_the_change(name, values, first, footer):
    table = AGES.copy()
    table.insert(0 if first else 2, name, values)
    if footer:
        table = pd.concat([table, table.sum().to_frame().T]).assign(id=[*"abcdefgh", "Σ"])
        table = table[["id", *table.columns[:-1]]]
    data = lifehist.read_growth(ages=table)
    role = data.account.set_index("name").role[name]
    expected = AGES.loc[AGES.index.repeat(values)] if role == "count" else AGES
    assert np.allclose(data.sources["ages"][["age", "length"]], expected)
    assert role == ("count" if name == "freq" else role) and (
        role == "count" or name in str(data.notes)
    )
