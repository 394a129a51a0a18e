"""Untidy tables of catches and indices, all made up, each beside the clean data that it holds."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from openpyxl import Workbook

import lifehist

YEARS = np.arange(1991, 1999)
TRAWL = np.array([612, 745, 980, 1410, 1275, 1730, 1190, 905])
LINE = np.array([88, 140, 95, 210, 305, 260, 175, 330])
TOTAL = TRAWL + LINE
CPUE = np.array([4.2, 3.9, 4.05, 3.1, 2.6, 2.75, 1.9, 2.2])


def wide(**columns):
    return pd.DataFrame({"year": YEARS, **columns})


def long(label="fleet", **fleets):
    return wide(**fleets).melt("year", var_name=label, value_name="catch")


def read(catch=None, index=None, **options):
    catch = wide(catch=TOTAL) if catch is None else catch
    return lifehist.read_stock(catch, wide(cpue=CPUE) if index is None else index, **options)


def holds_the_clean_data(stock):
    years = stock.catch.year.tolist() == stock.index.year.tolist() == YEARS.tolist()
    return years and np.allclose(stock.catch.catch, TOTAL) and np.allclose(stock.index.value, CPUE)


def written(folder, text, name="table.csv"):
    (folder / name).write_text(text, "utf-8")
    return folder / name


@pytest.mark.parametrize(
    "catch, index",
    [
        (wide(catch=TOTAL), wide(cpue=CPUE, se=0.2)),
        (long(trawl=TRAWL, line=LINE), wide(name="trawl", value=CPUE)),
        (wide(Landings_t=TOTAL, stock="hake"), wide(acoustic=CPUE)),
    ],
)
def test_a_clean_table_gives_no_warning(catch, index):
    stock = read(catch, index)
    assert holds_the_clean_data(stock) and stock.notes == []
    assert set(stock.account.name) == {*catch, *index}


@pytest.mark.parametrize(
    "catch, named",
    [
        (wide(Upper_Bay=TRAWL, St_Lucia=LINE), "St_Lucia"),
        (wide(Total_LL=TRAWL, PS=LINE), "PS"),
        (wide(N=TRAWL, Hooks=LINE), "Hooks"),
        (wide(NW=TRAWL, SE=LINE), "SE"),
        (wide(a=TRAWL, b=LINE, Σύνολο=TOTAL), "Σύνολο"),
        (wide(a=TRAWL - 400, b=400, ab=TRAWL, d=LINE), "ab"),
        (wide(landings=TRAWL, discards=LINE), "discards"),
        (wide(catch_t=TOTAL, catch_kg=1000 * TOTAL), "catch_kg"),
        (wide(trawl_t=TRAWL, line_kg=1000 * LINE), "converted to t"),
        (wide(catch=TOTAL, so_far=TOTAL.cumsum()), "so_far"),
        (wide(row=range(1, 9), hake=TOTAL), "row"),
        (wide(hake=TOTAL, jours=(TOTAL / CPUE).round(), cpue=CPUE), "jours"),
        (long(trawl=TRAWL, line=LINE, Yhteensä=TOTAL), "total of other rows"),
        (long("species", hake=TRAWL, cod=LINE), "hake, cod"),
        (wide(catch=TOTAL).assign(year=[f"{y}/{(y + 1) % 100}" for y in YEARS]), "1991/92"),
        (wide(catch=TOTAL, remark=[""] * 7 + ["to June only"]), "to June only"),
    ],
)
def test_catches_are_read_and_the_guess_is_named(catch, named):
    stock = read(catch)
    assert holds_the_clean_data(stock) and named in " ".join(stock.notes), stock.notes


def test_codes_and_a_column_of_units():
    rows = long(trawl=TRAWL, line=1000 * LINE).rename(columns={"catch": "VALUE"})
    rows = rows.assign(AREA_CODE=27, MEASURE=np.where(rows.fleet == "line", "kg", "t"))
    assert holds_the_clean_data(read(rows))
    with pytest.raises(lifehist.InputError, match="'NO' in 'MEASURE'"):
        read(rows.replace("kg", "NO"))


@pytest.mark.parametrize(
    "catch, words",
    [
        (wide(trawl=TRAWL, line=[*LINE[:7], None]), "row 8: a missing value in line"),
        (long(trawl=TRAWL, line=LINE).drop(index=3), "fleet trawl in 1994"),
        (long("quarter", q1=TRAWL, q2=LINE)[:-1], "quarter q2 in 1998"),
        (wide(catch=[*TOTAL[:7], 99999]), "--missing 99999"),
    ],
)
def test_missing_is_not_zero(catch, words):
    assert words in " ".join(read(catch).notes)


@pytest.mark.parametrize(
    "catch, words",
    [
        (wide(trawl=TRAWL, line=["<1"] * 6 + [5, 9]), "'<1' in 'line'"),
        (wide(a=TRAWL, b=LINE, c=TOTAL + 50 * (YEARS == 1993)), "row 3: 'c' is the sum"),
        (long(trawl=TRAWL, line=LINE, Total=2 * TOTAL), "not the sum of the other rows"),
        (long("month", a=LINE, b=TRAWL, c=2 * TOTAL), '"month": "label"'),
        (wide(a=TRAWL, b=LINE, n1=TOTAL // 3, s1=TOTAL - TOTAL // 3), "the same as n1, s1"),
        (pd.concat([wide(catch=TOTAL, v="new"), wide(catch=TRAWL, v="old")[:2]]), "twice"),
    ],
)
def test_catches_that_the_values_do_not_settle_are_refused(catch, words):
    with pytest.raises(lifehist.InputError, match=words):
        read(catch)


@pytest.mark.parametrize("name", ["trips", "Index_Effort", "esfuerzo", "f", "TAC", "mareas"])
def test_effort_is_never_an_index_unasked(name):
    table = wide(catch=TOTAL, **{name: TOTAL / CPUE})
    with pytest.raises(lifehist.InputError, match=f'columns={{"{name}": "effort"}}'):
        lifehist.read_stock(table)
    assert holds_the_clean_data(lifehist.read_stock(table, columns={name: "effort"}))
    assert holds_the_clean_data(lifehist.read_stock(table.assign(cpue=CPUE)))
    asked = lifehist.read_stock(table, columns={name: "index"})
    assert np.allclose(asked.index.value, TOTAL / CPUE) and asked.notes == []


@pytest.mark.parametrize("low, high", [("lcl", "ucl"), ("index_lower", "index_upper"), ("a", "b")])
def test_bounds_give_the_error(low, high):
    spread = np.exp(1.96 * 0.25)
    stock = read(index=wide(**{low: CPUE / spread, "index": CPUE, high: CPUE * spread}))
    assert holds_the_clean_data(stock) and np.allclose(stock.index.se, 0.25, rtol=1e-3)


@pytest.mark.parametrize(
    "columns, words",
    [
        ({"cpue_revised": CPUE * np.tile([1.02, 0.98], 4)}, "nearly the same"),
        ({"index": [3, 4, 7, 8, 12, 13, 14, 20]}, "a row number"),
        ({"scaled_index": CPUE / CPUE.mean()}, "a multiple of cpue"),
    ],
)
def test_a_second_version_of_an_index_is_named(columns, words):
    assert words in read(index=wide(cpue=CPUE, **columns)).notes[0]


def test_a_rate_that_is_upside_down_is_refused():
    with pytest.raises(lifehist.InputError, match="effort per catch"):
        read(index=wide(**{"cpue (hours per tonne)": 1 / CPUE}))


def test_the_scale_of_an_error_can_be_said():
    index = wide(cpue=CPUE / 100, se=0.006)
    assert "--column se=se_natural" in read(index=index).notes[0]
    stock = read(index=index, columns={"se": "se_natural"})
    assert np.allclose(np.expm1(stock.index.se**2), (0.6 / CPUE) ** 2) and stock.notes == []


def test_errors_are_matched_by_position_as_in_jabba():
    index, errors = wide(CPUE1=CPUE, CPUE2=LINE), wide(SE_early=0.1, SE_late=0.3)
    stock = read(index=index, se=errors)
    assert stock.index.groupby("name").se.mean().round(6).to_dict() == {"CPUE1": 0.1, "CPUE2": 0.3}
    assert "by its position" in stock.notes[0]
    assert (read(index=index, se=errors, index_name="CPUE2").index.se == 0.3).all()


def test_each_series_may_have_its_own_years():
    table = pd.DataFrame({"timeC": YEARS, "obsC": TOTAL, "timeI": YEARS[::-1], "obsI": CPUE[::-1]})
    assert holds_the_clean_data(lifehist.read_stock(table))
    table["timeI"] += 0.75
    stock = lifehist.read_stock(table)
    assert holds_the_clean_data(stock) and stock.notes == []
    assert stock.index.time.tolist() == list(YEARS + 0.75)


def test_quantities_stacked_in_one_column():
    rows = wide(catch=TOTAL, cpue=CPUE, effort=TOTAL / CPUE).melt("year")
    assert holds_the_clean_data(lifehist.read_stock(rows))


def test_other_layouts_of_text(tmp_path):
    rows = "".join(
        f"{year:6}{catch:7}{cpue:6}\n" for year, catch, cpue in wide(a=TOTAL, b=CPUE).values
    )
    rows = rows.replace(".0 ", "   ")
    assert holds_the_clean_data(
        lifehist.read_stock(written(tmp_path, "# year  catch  cpue\n" + rows))
    )

    text = wide(catch=TOTAL).to_csv(index=False).replace("\n", "\n----,-----\n", 1)
    stock = read(written(tmp_path, text + "\n(a) Provisional, from logbooks\n"))
    assert holds_the_clean_data(stock) and len(stock.notes) == 1

    across = wide(trawl=TRAWL, line=LINE, Total=TOTAL).set_index("year").T.rename_axis("gear")
    assert holds_the_clean_data(read(written(tmp_path, across.to_csv())))

    grouped = "year;catch\n" + "".join(f"{y};{c:,}\n" for y, c in zip(YEARS, TOTAL, strict=True))
    assert holds_the_clean_data(read(written(tmp_path, grouped)))


def test_workbooks(tmp_path):
    book, path = Workbook(), tmp_path / "catch.xlsx"
    for row in [["Year", "Landings (t)"], [None, "North", "South"], *wide(a=TRAWL, b=LINE).values]:
        book.active.append(list(row))
    book.active.merge_cells("A1:A2")
    book.active.merge_cells("B1:C1")
    book.save(path)
    assert holds_the_clean_data(read(path))
    for cell, value, words in [("C5", "#REF!", "cell C5"), ("AZ900000", 1, "cell AZ900000")]:
        book.active[cell] = value
        book.save(path)
        with pytest.raises(lifehist.InputError, match=words):
            read(path)


@pytest.mark.parametrize(
    "text", ["year,catch\n" + "1,2\n" * 400_000 + "3,4\n", "year,catch\n1,2" + ",3" * 5000], ids=len
)
def test_a_huge_table_is_refused(tmp_path, text):
    with pytest.raises(lifehist.InputError, match="over 400,000 rows|5,002 columns"):
        read(written(tmp_path, text))


@pytest.mark.parametrize(
    "columns, words", [({"cpu": "ignore"}, "Did you mean 'cpue'"), ({"cpue": "age"}, "Choose from")]
)
def test_a_role_that_applies_nowhere_is_an_error(columns, words):
    with pytest.raises(lifehist.InputError, match=words):
        read(columns=columns)


def test_a_stock_still_unpacks_in_three():
    catch, index, notes = read()
    assert list(catch) == ["year", "catch"] and len(index) == 8 and notes == []


# The property: whatever is done to a clean table, the data are the same or the change is named.

WORDS = st.sampled_from(["N", "S", "x1", "Bay", "Hooks", "zona", "ΑΒ", "kl", "misc", "PS", "Alle"])
DECOYS = {
    "row number": lambda rng, n: np.arange(1, n + 1),
    "noise": lambda rng, n: rng.lognormal(5, 1, n).round(1),
    "code": lambda rng, n: 724,
    "remark": lambda rng, n: np.where(np.arange(n) == 2, "doubtful", ""),
}


@st.composite
def untidy(draw):
    """Clean data, an untidy form of them, and the names of what was added."""
    rng, count = np.random.default_rng(draw(st.integers(0, 999))), draw(st.integers(6, 15))
    *fleets, total, decoy = draw(st.lists(WORDS, min_size=4, max_size=6, unique=True))
    years = pd.Index(range(1990, 1990 + count), name="year")
    catch = pd.DataFrame(rng.lognormal(6, 1, (count, len(fleets))).round(1), years, fleets)
    index = pd.DataFrame({"cpue": rng.lognormal(1, 0.5, count).round(3)}, years)
    truth, added = (catch.sum(axis=1), index["cpue"]), []
    if draw(st.booleans()):
        catch.insert(draw(st.integers(0, len(fleets))), total, catch.sum(axis=1))
    layout = draw(st.sampled_from(["wide", "long", "across"]))
    if layout == "long":
        catch = catch.rename_axis(columns="fleet").stack().rename("catch").reset_index("fleet")
    kind = draw(st.sampled_from([*DECOYS, "effort", "bounds"]))
    if kind == "effort":
        index[decoy] = (truth[0] / truth[1]).round(1)
    elif kind == "bounds":
        index[decoy], index[total] = 0.7 * truth[1], 1.3 * truth[1]
    else:
        table = index if layout == "across" or draw(st.booleans()) else catch
        assume(decoy != "PS" or table is catch)  # Among indices, a gear's name means its CPUE
        table[decoy], added = DECOYS[kind](rng, len(table)), [decoy]
    if layout == "across":
        catch = catch.T.rename_axis("gear")
    return truth, catch.sample(frac=1, random_state=0), index, added


@settings(max_examples=60)
@given(untidy())
def test_the_same_data_or_a_message_that_names_the_change(case):
    (catch, cpue), catch_table, index_table, added = case
    try:
        stock = lifehist.read_stock(catch_table, index_table)
    except lifehist.InputError as error:
        assert any(name in str(error) for name in added), error
        return
    assert len(stock.index) == len(cpue) and np.allclose(stock.index.value, cpue)
    named = any(f"'{name}'" in note for name in added for note in stock.notes)
    assert np.allclose(stock.catch.catch, catch) or named, stock.notes
    assert set(index_table) <= set(stock.account.name)
