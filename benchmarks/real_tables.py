"""Every public table that a reader can take, each with the call that reads it."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import pandas as pd

import lifehist
from lifehist.core.reading.tables import Source
from lifehist.maturity.reading import read_maturity
from lifehist.readers.columns import Options
from lifehist.readers.frequencies import read_lengths
from lifehist.recruitment.reading import read_series
from lifehist.weight.reading import read_weights


class Real(NamedTuple):
    collection: str
    name: str
    notes: Callable[[], list[str]]  # Reads it, and gives the warnings


def stock_notes(*tables: Source, **options: str) -> list[str]:
    return lifehist.read_stock(*tables, **options).notes  # type: ignore[arg-type]


def growth_notes(kind: str, table: Source, **options: str) -> list[str]:
    return lifehist.read_growth(**{kind: table}, **options).notes  # type: ignore[arg-type]


def table_notes(read: Callable, *arguments: object) -> list[str]:
    table = read(*arguments)[0]
    table.close()
    return table.notes


def one_stock(rows: pd.DataFrame) -> tuple[pd.DataFrame, pd.DataFrame]:
    """The catches and the indices of one stock of a collection."""
    catch = rows[["year", "catch"]].drop_duplicates()
    if "index" in rows:
        return catch, rows[["year", "index"]].dropna()
    return catch, rows[["index_name", "year", "value", "share_of_year"]].dropna(subset="value")


def collections(data: Path) -> Iterator[Real]:
    for folder in ("assessed_stocks", "survey_stocks", "us_survey_stocks"):
        for name, rows in pd.read_csv(data / folder / "series.csv").groupby("stock"):
            yield Real(folder, name, partial(stock_notes, *one_stock(rows)))
    for name, rows in pd.read_csv(data / "stock_recruitment/series.csv").groupby("stock"):
        series = rows[["year", "ssb", "recruits_as_spawners"]]
        yield Real("stock_recruitment", name, partial(table_notes, read_series, series))


STOCKS: dict[str, tuple[str, dict[str, str]]] = {
    "atlantic_bigeye": ("catch cpue", {}),
    "baltic_cod_quarterly": ("observations", {}),
    "blonde_ray_iberia": ("observations", {}),
    "bluefin_east_atlantic": ("catch cpue", {"catch_column": "catch_inflated_t"}),
    "channel_plaice": ("catch index", {"catch_column": "catch"}),
    "indian_ocean_blue_shark": ("catch cpue", {"catch_column": "GAM"}),
    "south_atlantic_albacore": ("catch_and_cpue", {}),
    "south_atlantic_swordfish": ("catch cpue se", {}),
}
GROWTH = {
    "tags": "growth_examples/*_tags.csv pacific_skipjack_growth/tags.csv",
    "ages": "growth_examples/*_ages.csv growth_examples/hake* growth_examples/smallmouth* "
    "growth_examples/silky* pacific_skipjack_growth/otoliths.csv blacktip_shark/ages* "
    "pike_length_mixture/lengths* mortality_examples/snapper*",
    "readings": "blacktip_shark/ages* shad_known_age_readings/*",
}
LENGTHS = (
    "growth_examples/*_length_freq.csv *_length_freq/*.csv channel_plaice/lengths.csv "
    "pike_length_mixture/length_freq.csv mortality_examples/cabezon* blacktip_shark/neonate*"
)


def matching(data: Path, patterns: str) -> list[Path]:
    return [path for pattern in patterns.split() for path in sorted(data.glob(pattern))]


def single_tables(data: Path) -> Iterator[tuple[str, Callable[[], list[str]]]]:
    for folder, (names, options) in STOCKS.items():
        files = [data / folder / f"{name}.csv" for name in names.split()]
        yield folder, partial(stock_notes, *files, **options)
    for kind, patterns in GROWTH.items():
        for path in matching(data, patterns):
            yield f"{path.stem} as {kind}", partial(growth_notes, kind, path)
    for path in matching(data, "indian_ocean_tuna_tags/*"):
        yield path.stem, partial(growth_notes, "tags", path, filters="min-days=0")
    for path in matching(data, LENGTHS):
        yield f"{path.parent.name}/{path.stem}", partial(table_notes, read_lengths, path, Options())
    for read, pattern in [(read_weights, "ruffe*"), (read_maturity, "silky*")]:
        for path in matching(data, f"growth_examples/{pattern}"):
            yield path.stem, partial(table_notes, read, path, Options())


def real_tables(data: Path) -> Iterator[Real]:
    yield from (Real("single", name, notes) for name, notes in single_tables(data))
    yield from collections(data)
