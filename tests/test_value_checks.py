"""Each kind of fault, in each fitting column of every reader, on simulated tables.

A fault passes in silence if it brings no error, warning or line of the account that the clean table lacks.
"""

import io
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import pandas as pd
import pytest

import lifehist
from lifehist.core.reading.account import account_table
from lifehist.core.reading.tables import read_table
from lifehist.maturity.reading import read_maturity
from lifehist.pressure.samples import age_samples
from lifehist.readers.columns import Options
from lifehist.readers.declaring import declare
from lifehist.readers.frequencies import read_lengths
from lifehist.recruitment.reading import read_series
from lifehist.weight.fecundity.reading import read_eggs
from lifehist.weight.reading import read_weights

SEEDS = range(4)


def fish(rng, size=90):
    age = rng.integers(1, 10, size)
    length = 60 * (1 - np.exp(-0.3 * (age + 0.5))) * rng.lognormal(0, 0.06, size)
    table = pd.DataFrame({"year": np.repeat([2018, 2019, 2020], size // 3), "age": age})
    table["sex"] = np.tile(np.repeat(["Female", "Male"], size // 6), 3)
    table["length"] = length.round(1)
    table["weight"] = (0.01 * length**3 * rng.lognormal(0, 0.08, size)).round(1)
    table["mature"] = (rng.logistic(42, 2, size) < length).astype(int)
    return table


def tags(rng, size=60):
    release = np.repeat(rng.uniform(25, 45, size // 3), 3)
    days = np.tile([200, 500, 800], size // 3) + rng.integers(0, 150, size)
    recapture = 60 - (60 - release) * np.exp(-0.3 * days / 365) + rng.normal(0, 0.7, size)
    table = {"tag": np.repeat([f"T{n}" for n in range(size // 3)], 3), "days_at_liberty": days}
    return pd.DataFrame(table | {"release_length": release, "recapture_length": recapture}).round(1)


def readings(rng):
    table = fish(rng)[["age", "length"]].assign(fish=[f"F{n}" for n in range(90)])
    table = table.loc[table.index.repeat(2)].reset_index(drop=True)
    return table.assign(reader=["North lab", "South lab"] * 90)


def frequencies(rng):
    months = np.repeat(np.arange(1, 7), 150)
    length = rng.normal(20 + months + 12 * rng.integers(0, 2, 900), 2).round()
    table = pd.DataFrame({"date": [f"2020-{m:02}-15" for m in months], "length": length})
    return table.value_counts(sort=False).reset_index()


def modes(rng):
    month, born = np.tile(np.arange(1, 11), 4), np.repeat(np.arange(4), 10)
    length = 60 * (1 - np.exp(-0.4 * (1 + month / 12))) * rng.lognormal(0, 0.02, 40)
    cohort = [f"Class {name}" for name in np.array(list("ABCD"))[born]]
    return pd.DataFrame(
        {"cohort": cohort, "year": 2010 + born, "month": month, "length": length.round(1)}
    )


def smooth(rng, level, size=30):
    return (level * np.exp(np.cumsum(rng.normal(0, 0.04, size)))).round(1)


def catches(rng):
    return pd.DataFrame({"year": range(1991, 2021), "catch": smooth(rng, 300)})


def fleets(rng):
    years, names = np.repeat(np.arange(1991, 2021), 2), ["Bottom trawl", "Long line"] * 30
    both = np.column_stack([smooth(rng, 300), smooth(rng, 200)]).ravel()
    return pd.DataFrame({"year": years, "fleet": names, "catch": both})


def indices(rng):
    names, years = np.repeat(["Spring survey", "Port cpue"], 30), np.tile(np.arange(1991, 2021), 2)
    return pd.DataFrame(
        {"name": names, "year": years, "value": np.r_[smooth(rng, 40), smooth(rng, 90)]}
    )


def recruits(rng):
    table = {"year": range(1991, 2021), "ssb": smooth(rng, 200)}
    return pd.DataFrame(table | {"recruits_as_spawners": smooth(rng, 300)})


def said(account, notes):
    """The warnings, and the rows that the account says were read in some plain but special way."""
    return [*notes, *account.query("part == 'rows' and role != 'left out'")["reason"]]


def closed(read):
    def notes_and_rows(table):
        opened, rows, *_ = read(table)
        return said(account_table(opened.close()), opened.notes), rows

    return notes_and_rows


def growth(source, **options):
    def notes_and_rows(table):
        data = lifehist.read_growth(**{source: table}, **options)
        return said(data.account, data.notes), data.sources[source]

    return notes_and_rows


def catch_reader(table):
    stock = lifehist.read_stock(table, indices(np.random.default_rng(0)))
    return said(stock.account, stock.notes), stock.catch


def index_reader(table):
    stock = lifehist.read_stock(catches(np.random.default_rng(0)), table)
    return said(stock.account, stock.notes), stock.index


def catch_at_age(table):
    return age_samples(table, BY_SEX, plus_group=False)


def females(rng):
    length = fish(rng)["length"]
    return pd.DataFrame({"length": length, "eggs": (length**3 * rng.lognormal(0, 0.2, 90)).round()})


def new_reader(source):
    """All that a new reader needs to do to be covered."""
    table = read_table(source, "age|length|weight", "fish")
    kinds = {"year": "time", "sex": "label", "age": "age", "length": "length", "weight": "weight"}
    return table, pd.DataFrame({c: declare(table, table.take(c, c), k) for c, k in kinds.items()})


class Reader(NamedTuple):
    simulate: Callable
    read: Callable
    columns: dict  # The kind of each column that the fit depends on
    others: tuple = ()


def with_units(read, **names):
    return lambda table: read(table.rename(columns=names))


BY_SEX = Options("sex")
MEASURED = {"length": "length", "sex": "label"}
READERS = {
    "ages": Reader(fish, growth("ages", by="sex"), MEASURED | {"age": "age"}, ("year",)),
    "tags": Reader(
        tags,
        growth("tags"),
        {
            "tag": "id",
            "release_length": "length",
            "recapture_length": "length",
            "days_at_liberty": "days",
        },
    ),
    "readings": Reader(
        readings,
        growth("readings"),
        {"fish": "id", "reader": "alternating", "age": "age", "length": "length"},
    ),
    "modes": Reader(
        modes, growth("modes"), {"cohort": "label", "year": "time", "length": "length"}, ("month",)
    ),
    "lengths": Reader(
        frequencies,
        closed(lambda t: read_lengths(t, Options())),
        {"date": "time", "length": "class", "count": "count"},
    ),
    "maturity": Reader(
        fish,
        with_units(closed(lambda t: read_maturity(t, BY_SEX, (), False)), length="length_cm"),
        MEASURED | {"age": "age", "mature": "stage"},
        ("year",),
    ),
    "weight": Reader(
        fish,
        with_units(
            closed(lambda t: read_weights(t, BY_SEX)), length="length_cm", weight="weight_g"
        ),
        MEASURED | {"weight": "weight"},
        ("year",),
    ),
    "catch": Reader(catches, catch_reader, {"catch": "series"}, ("year",)),
    "fleets": Reader(
        fleets, catch_reader, {"year": "time", "fleet": "alternating", "catch": "series"}
    ),
    "index": Reader(indices, index_reader, {"name": "label", "value": "series"}, ("year",)),
    "recruitment": Reader(
        recruits,
        closed(read_series),
        {"ssb": "series", "recruits_as_spawners": "series"},
        ("year",),
    ),
    "catch at age": Reader(fish, closed(catch_at_age), MEASURED | {"age": "age", "year": "time"}),
    "fecundity": Reader(
        females,
        with_units(closed(lambda t: read_eggs(t, Options())), length="length_cm"),
        {"length": "length", "eggs": "eggs"},
    ),
    "new": Reader(
        fish, closed(new_reader), MEASURED | {"age": "age", "weight": "weight", "year": "time"}
    ),
}


def scaled(factor):
    """A block of rows in another unit: a whole year or sample, where the table has them."""

    def fault(table, column, rng):
        third = len(table) // 3
        rows = table.index // third == rng.integers(3)
        if "date" in table:
            rows = table["date"] == rng.choice(table["date"].unique())
        if "cohort" in table:
            rows = table["cohort"] == rng.choice(table["cohort"].unique())
        return table[column].mask(rows, (table[column] * factor).round(4))

    return fault


def coded(code):
    def fault(table, column, rng):
        return table[column].mask(table.index.isin(rng.choice(len(table), 5, replace=False)), code)

    return fault


def unaged(table, column, rng):
    return table[column].mask(
        table.index.isin(table["length"].nlargest(30).sample(6, random_state=rng).index), 0
    )


def respelt(change):
    def fault(table, column, rng):
        return table[column].mask(rng.random(len(table)) < 0.4, table[column].map(change))

    return fault


def only_first(table, column, rng):
    return table[column].astype(str).mask(table[column] == table[column].shift(), "")


def marked(mark):
    def fault(table, column, rng):
        text = table[column].astype(str)
        return text.mask(table[column] >= table[column].quantile(0.9), text + mark)

    return fault


def ranges(table, column, rng):
    return table[column].map(lambda x: f"{x // 2 * 2:g}-{x // 2 * 2 + 1.9:g}")


def uneven(table, column, rng):
    return table[column].mask(table[column] > 32, (table[column] - 33) // 3 * 3 + 34)


def totals(table, column, rng):
    table["count"] = rng.integers(1, 12, len(table))
    return table[column] * table["count"]


CODES = {"999": coded(999), "-9": coded(-9)}
SPELLINGS = {
    "case": respelt(str.upper),
    "spaces": respelt(lambda name: f"{name[:1]} {name[1:]}"),
    "punctuation": respelt(lambda name: f"{name}."),
}
LENGTHS = {"mm": scaled(10), "inches": scaled(1 / 2.54), "ranges": ranges, "star": marked("*")}
FAULTS = {
    "length": LENGTHS | CODES,
    "class": LENGTHS | CODES | {"uneven": uneven},
    "weight": {"kg": scaled(0.001), "pounds": scaled(2.2046), "x10": scaled(10), "totals": totals}
    | CODES,
    "age": {"months": scaled(12), "zero": unaged, "plus": marked("+"), "99": coded(99)} | CODES,
    "days": {"years": scaled(1 / 365.25), "9999": coded(9999), "-9": coded(-9)},
    "series": {"kg": scaled(1000), "x10": scaled(10), "pounds": scaled(2.2046), "star": marked("*")}
    | CODES,
    "eggs": {"thousands": scaled(0.001), "star": marked("*")} | CODES,
    "count": CODES,
    "stage": CODES | {"9": coded(9), "words": coded("not examined")},
    "label": SPELLINGS | {"first row": only_first},
    "alternating": SPELLINGS,
    "id": {"case": respelt(str.lower), "first row": only_first},
    "time": {"first row": only_first},
}


def outcome(reader, table):
    """What the reader says of a table that has been through a CSV file, and the rows it gives."""
    table = pd.read_csv(io.StringIO(table.to_csv(index=False)), dtype=str, keep_default_na=False)
    try:
        return reader.read(table)
    except lifehist.InputError as error:
        return [str(error)], None


def clean_table(reader, rng):
    return reader.simulate(rng)[[*reader.others, *reader.columns]]


@pytest.mark.parametrize("name", READERS)
def test_a_clean_table_gives_no_warning_about_its_values(name):
    for seed in range(10):
        notes, _ = outcome(READERS[name], clean_table(READERS[name], np.random.default_rng(seed)))
        assert [note for note in notes if "added up" not in note] == [], seed


CASES = [
    pytest.param(name, column, fault, id=f"{name}-{column}-{label}")
    for name, reader in READERS.items()
    for column, kind in reader.columns.items()
    for label, fault in FAULTS[kind].items()
]


@pytest.mark.parametrize("name, column, fault", CASES)
def test_no_fault_passes_in_silence(name, column, fault):
    reader = READERS[name]
    for seed in SEEDS:
        table = clean_table(reader, rng := np.random.default_rng(seed))
        usual, _ = outcome(reader, table)
        table[column] = fault(table, column, rng)
        notes, _ = outcome(reader, table)
        assert set(notes) - set(usual), f"seed {seed}"


@pytest.mark.parametrize("parts", [["Q1", "Q2", "Q3", "Q4"], ["Jan", "Apr", "Jul", "Oct"]])
@pytest.mark.parametrize("reader", [catch_reader, index_reader])
def test_parts_of_the_year_as_column_names(reader, parts):
    rng = np.random.default_rng(1)
    table = pd.DataFrame({"year": range(1991, 2021)} | {part: smooth(rng, 50) for part in parts})
    notes, rows = reader(table)
    assert "were read as" in notes[0]
    if reader is index_reader:
        assert rows["name"].nunique() == 1 and (rows["time"] % 1).round(6).nunique() == 4
    else:
        assert np.allclose(rows["catch"], table[parts].sum(axis=1))


@pytest.mark.parametrize("form", ["2020_{}_15", "2020-0{}-15", "201{}"])
def test_dates_as_column_names(form):
    long = frequencies(np.random.default_rng(1))
    wide = long.pivot_table("count", "length", "date", fill_value=0)
    wide.columns = [form.format(n) for n in range(1, 7)]
    classes = read_lengths(wide.reset_index(), Options())[1]
    assert classes.groupby("month")["fish"].sum().tolist() == [150] * 6
