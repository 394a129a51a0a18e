"""How often the checks on values warn of real tables, and how often they find a planted fault.

Run `python benchmarks/value_checks.py` with a copy of the public data.
"""

from collections import Counter
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd
from real_tables import growth_notes, matching, real_tables, stock_notes

import lifehist
from lifehist import InputError
from lifehist.core.errors import kind_of
from lifehist.core.public_data import public_data

OF_VALUES = {"mixed_units", "missing_code", "spelling", "filled", "marked", "totals", "periods"}
OF_VALUES |= {"classes", "last_catch_zero"}


def value_warnings(notes: list[str]) -> list[str]:
    return [note for note in notes if kind_of(note) in OF_VALUES]


def false_alarms(data: Path) -> None:
    read, warned = Counter[str](), Counter[str]()
    for table in real_tables(data):
        try:
            found = value_warnings(table.notes())
        except InputError as error:
            print(f"Refused {table.name}: {error}")
            continue
        read[table.collection] += 1
        warned[table.collection] += bool(found)
        for note in found:
            print(f"{table.name}: {note}")
    print(f"{warned.total()} of {read.total()} tables have a warning about their values.")


def scaled(values: pd.Series, factor: float, rng: np.random.Generator) -> pd.Series:
    """The values, with a fifth to a half of them, at one end, in another unit."""
    count = int(len(values) * rng.uniform(0.2, 0.5))
    first = np.arange(len(values)) < count
    return values.mask(first if rng.random() < 0.5 else first[::-1], values * factor)


def is_found(read: Callable[[], list[str]]) -> bool:
    try:
        return bool(value_warnings(read()))
    except InputError:
        return True


def power(data: Path) -> None:
    rng = np.random.default_rng(1)
    stocks = pd.read_csv(data / "assessed_stocks/series.csv").groupby("stock")
    catches = [rows[["year", "catch"]].drop_duplicates() for _, rows in stocks]
    catches = [table for table in catches if (table["catch"] > 0).all()]  # A 0 has no unit
    for factor in (1000, 10, 2.2046):
        faulty = (table.assign(catch=scaled(table["catch"], factor, rng)) for table in catches)
        found = [is_found(partial(stock_notes, table)) for table in faulty]
        print(f"Catches, factor {factor:g}: {sum(found)} of {len(found)} found")
    files = matching(data, "growth_examples/*_ages.csv pacific_skipjack_growth/otoliths.csv")
    fish = [lifehist.read_growth(ages=file).sources["ages"][["age", "length"]] for file in files]
    for factor in (10, 1 / 2.54):
        faulty = (table.assign(length=scaled(table["length"], factor, rng)) for table in fish * 5)
        found = [is_found(partial(growth_notes, "ages", table)) for table in faulty]
        print(f"Aged fish, factor {factor:.3g}: {sum(found)} of {len(found)} found")


if __name__ == "__main__":
    if (folder := public_data("assessed_stocks")) is None:
        raise SystemExit("The public data are absent: see nbs/guide/data.md.")
    false_alarms(folder.parent)
    power(folder.parent)
