"""The shared collection of untidy inputs and the public data sets, where there is a copy."""

import numpy as np
import pytest

import lifehist

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")


def files(data, case):
    return {path.stem: path for path in data(f"../cases/{case}").iterdir()}


def stock(data, case):
    found = files(data, case)
    return lifehist.read_stock(found.get("catch") or found["stock"], found.get("index"))


@pytest.mark.parametrize(
    "case, first_catch, words",
    [
        ("catch-total-rows", 1250, "total"),
        ("catch-fleets-north-south", 1250, "'N', 'S'"),
        ("catch-total-column", 1250, "quarters"),
        ("catch-fleet-named-hooks", 1950, "hooks_and_lines"),
        ("catch-total-landings-discards", 1550, "discards"),
        ("catch-fleet-na", 1350, "row 8"),
        ("catch-thousands-semicolon", 850, "read as thousands"),
        ("catch-two-stocks", 2500, "hake, cod"),
        ("catch-partial-year", 1250, "2006"),
        ("catch-fao-codes", 1250, ""),
        ("index-bounds-as-indices", 1250, "bounds"),
        ("index-se-natural-scale", 1250, "se=se_natural"),
        ("refused-years-across", 1250, ""),
        ("refused-split-season", 1250, "2001/02 was read as 2001"),
        ("refused-two-row-header", 1350, "added up"),
        ("refused-units-row", 1250, ""),
        ("refused-footnote", 1250, "row 9"),
        ("refused-dat-comment-header", 1250, ""),
        ("refused-spict-names", 1250, ""),
        ("refused-fractional-year", 1250, ""),
    ],
)
def test_stocks(data, case, first_catch, words):
    catch, index, notes = stock(data, case)
    assert catch.year.tolist() == index.year.tolist() == list(range(2001, 2007))
    assert catch.catch[0] == first_catch and catch.catch.min() > 50
    assert words in " ".join(notes) and bool(words) == bool(notes)


def test_a_fractional_year_gives_its_time(data):
    index = stock(data, "refused-fractional-year").index
    assert index.time.tolist() == [year + 0.25 for year in range(2001, 2007)]


def test_a_gap_in_aligned_columns(data):
    index = stock(data, "index-dat-gap").index
    assert index.query("year == 2003")[["name", "value"]].values.tolist() == [["acoustic", 1800]]


@pytest.mark.parametrize(
    "case, words",
    [
        ("effort-as-index", '"trips": "effort"'),
        ("catch-fleet-dropped-text", "rows 2, 3, 4, 5: '<1'"),
        ("catch-xlsx-error-cell", "B4"),
        ("xlsx-far-cell", "Z1048576"),
    ],
)
def test_refusals(data, case, words):
    with pytest.raises(lifehist.InputError, match=words):
        stock(data, case)


@pytest.mark.parametrize(
    "case, rows, column, mean",
    [
        ("tags-day-column", 20, "years", (200 + 903) / 2 / 365.25),
        ("ages-count-ignored", 1200, "age", 3.5),
        ("two-age-columns", 7, "age", 25 / 7),
        ("readings-confidence", 16, "reading", 137 / 16),
        ("refused-r-row-names", 6, "age", 3.5),
        ("refused-1960s-dates", 6, "years", 426 / 365.25),
        ("false-unit-mix", 9, "release", 60.84),
    ],
)
def test_growth(data, case, rows, column, mean):
    (source,) = lifehist.read_growth(**files(data, case)).sources.values()
    assert len(source) == rows and source[column].mean() == pytest.approx(mean, rel=0.005)


def test_merged_groups(data):
    ages = lifehist.read_growth(**files(data, "refused-merged-group"), by="sex").sources["ages"]
    assert ages.group.value_counts().to_dict() == {"F": 6, "M": 6}


@pytest.mark.parametrize(
    "case, modes",
    [
        ("lengths-wide-matrix", [20, 21.5, 23]),
        ("lengths-count-other-name", [20, 21.5, 23]),
        ("lengths-time-ignored", [20, 23, 26]),
        ("modes-fortnightly", [9, 12]),
    ],
)
def test_modes(data, case, modes):
    assert np.allclose(lifehist.find_modes(**files(data, case)).summary().length, modes, atol=0.05)


@pytest.mark.parametrize(
    "folder, names",
    [
        ("south_atlantic_albacore", ["catch_and_cpue"]),
        ("atlantic_bigeye", ["catch", "cpue"]),
        ("south_atlantic_swordfish", ["catch", "cpue", "se"]),
    ],
)
def test_public_stocks_give_no_warning(data, folder, names):
    assert lifehist.read_stock(*(data(folder) / f"{name}.csv" for name in names)).notes == []


@pytest.mark.parametrize(
    "kind, path",
    [
        ("tags", "pacific_skipjack_growth/tags.csv"),
        ("tags", "growth_examples/abalone_tags.csv"),
        ("ages", "growth_examples/pinfish_ages.csv"),
        ("ages", "blacktip_shark/ages_two_readers.csv"),
        ("readings", "blacktip_shark/ages_two_readers.csv"),
    ],
)
def test_public_growth_data_give_no_warning(data, kind, path):
    assert lifehist.read_growth(**{kind: data(path)}).notes == []
