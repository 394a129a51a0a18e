"""The results of real_stocks.py for the stocks with real surveys and an official F/Fmsy."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import pandas as pd
from real_stocks import US_SET, read_set

import lifehist

US_AREAS = {"alaska": "Alaska", "northeast": "North-east US"}


class Surveyed(NamedTuple):
    name: str
    region: str
    area: str  # The region, with the United States split in two
    official: float  # F/Fmsy
    year: int  # Of the official value
    fit: lifehist.BiomassFit


def place(stock: str) -> tuple[str, str]:
    """A stock's region and area. The Mediterranean's stocks end in two capitals for their sea."""
    if area := US_AREAS.get(stock.split("_")[0]):
        return "United States", area
    region = "Mediterranean" if re.search(r"_[A-Z]{2}$", stock) else "North-east Atlantic"
    return region, region


def surveyed(folder: Path, ending: str = "") -> Iterator[Surveyed]:
    """Each stock with its default fit, or with its catches alone if the ending is _catch_only."""
    for data in ("survey_stocks", US_SET):
        stocks: pd.DataFrame = read_set(data)[0].query("official_F_Fmsy > 0")
        for name, about in stocks.iterrows():
            fit = lifehist.BiomassFit.load(folder / f"{data}{ending}" / name)
            year = min(int(about["official_year"]), fit.last_year)
            yield Surveyed(name, *place(name), about["official_F_Fmsy"], year, fit)
