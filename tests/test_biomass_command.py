"""`lifehist biomass` and its readers, as a user meets them."""

import json
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest

import lifehist

CATCH = "year,catch\n" + "".join(f"{2000 + i},{100.5 + i}\n" for i in range(6))
INDEX = "name,year,value\n" + "".join(f"trawl,{2000 + i},{9.25 - i}\n" for i in range(6))
EXAMPLE = ["biomass", "--catch", "simulated_catch.csv", "--index", "simulated_index.csv"]


def read(folder, catch, index=None, **options):
    paths = [folder / "catch.csv", folder / "index.csv"][: 1 + (index is not None)]
    for path, text in zip(paths, [catch, index], strict=False):
        path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return lifehist.read_stock(*paths, **options)


def same(one, other):
    return one.catch.equals(other.catch) and one.index.equals(other.index)


@pytest.mark.parametrize(
    "save",
    [
        lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
        lambda text: text.replace(",", "\t").encode("utf-16"),
        lambda text: text.replace(",", ";").replace(".", ","),
        lambda text: ("Données de pêche\n\n" + text).encode("cp1252"),
        lambda text: text.replace("year", " YEAR ").replace("\n", "\n,,\n"),
        lambda text: "\n".join(text.splitlines()[:1] + text.splitlines()[:0:-1]),
    ],
)
def test_a_table_saved_another_way(tmp_path, save):
    assert same(read(tmp_path, save(CATCH), save(INDEX)), read(tmp_path, CATCH, INDEX))


def test_other_layouts(tmp_path):
    clean = read(tmp_path, CATCH, INDEX)
    wide = pd.DataFrame({"Year": clean.catch.year, "trawl": clean.index.value})
    fleets = clean.catch.assign(fleet="a", catch=clean.catch.catch / 2)
    with pd.ExcelWriter(book := tmp_path / "stock.xlsx") as sheets:
        wide.to_excel(sheets, sheet_name="Indices", index=False, startrow=2)
        clean.catch.to_excel(sheets, sheet_name="Catch", index=False)
    assert same(clean, lifehist.read_stock(book, book))
    assert same(clean, lifehist.read_stock(pd.concat([fleets, fleets.assign(fleet="b")]), wide))
    assert same(clean, lifehist.read_stock(wide.assign(catch=clean.catch.catch)))
    assert same(
        clean, read(tmp_path, CATCH, INDEX + "other,2001,NA\nother,2002,-999\n", missing=[-999])
    )


def test_index_years_outside_the_catches_are_left_out_aloud(tmp_path):
    stock = read(tmp_path, CATCH, INDEX + "trawl,2007,3\n")
    assert len(stock.index) == 6 and "row 8" in stock.notes[0]


@pytest.mark.parametrize(
    "catch, index, words",
    [
        (CATCH.replace("2002,102.5\n", ""), INDEX, ["catch.csv, row", "2002"]),
        (CATCH + "2003,5\n", INDEX, ["catch.csv, row", "8"]),
        (CATCH.replace("101.5", "-4"), INDEX, ["catch.csv, row 3", "negative"]),
        (CATCH, INDEX.replace("8.25", "0"), ["index.csv, row 3"]),
        (CATCH, INDEX.replace("8.25", "-999"), ["index.csv, row 3", "--missing"]),
        (CATCH, INDEX + "trawl,2003,5\n", ["index.csv, row", "8"]),
        ("year,catch_reported,catch_inflated\n2000,1,2\n2001,1,2\n", INDEX, ["--catch-column"]),
    ],
)
def test_bad_data_are_named(cli, catch, index, words):
    Path("catch.csv").write_text(catch)
    Path("index.csv").write_text(index)
    done = cli("biomass", "--catch", "catch.csv", "--index", "index.csv", "--out", "fit")
    assert done.returncode == 2 and all(word in done.stderr for word in words), done.stderr
    assert not Path("fit").exists()


@pytest.mark.fit
def test_from_a_prior_to_a_comparison(cli):
    cli("example", "stock")
    cli("prior", "blacktip-shark", "--draws", 2000, "--out", "shark", "--no-report")
    done = cli(*EXAMPLE, "--prior", "shark", "--prior-as", "annual", "--peels", 1, "--out", "fit")
    assert done.returncode == 0 and "converted to exp(r) - 1" in done.stdout
    summary = pd.read_csv("fit/summary.csv").set_index("quantity")
    assert list(summary)[-5:-3] == ["ess", "rhat"] and summary.q50["r"] < 0.25
    assert set(json.loads(Path("fit/run.json").read_text())["cpu_seconds"]) == {
        "compile",
        "sampling",
    }
    assert cli("compare", "fit", "shark", "--out", "both").returncode == 0
    assert set(lifehist.load("both").summary().run) == {"fit", "shark"}


@pytest.mark.fit
@pytest.mark.filterwarnings("default::lifehist.LifehistWarning")
def test_a_short_run_is_loud_and_names_stay_text(cli):
    cli("example", "stock")
    index = Path("simulated_index.csv")
    index.write_text(index.read_text().replace("index_1", "=1+1<script>$x^$"))
    done = cli(*EXAMPLE, "--draws", 10, "--peels", 0, "--out", "fit")
    report = Path("fit/report.html").read_text()
    assert all("HAS NOT CONVERGED" in text for text in (done.stdout, done.stderr, report))
    assert "<script>" not in report and "\n'=1+1" in Path("fit/residuals.csv").read_text()
    assert "=1+1<script>$x^$" in set(lifehist.load("fit").residuals().name)


@pytest.mark.fit
def test_a_later_run_loads_its_programs_and_gives_the_same_draws(cli):
    cli("example", "stock")
    words = [*EXAMPLE, "--draws", "300", "--peels", "0", "--no-report"]
    cli(*words, "--out", "here")
    script = """import sys
from lifehist.cli.main import app
app(sys.argv[1:], standalone_mode=False)
print("blackjax" in sys.modules or "numpyro" in sys.modules)"""
    for _ in range(2):  # The first fills the cache, if this process had its programs already
        command = [sys.executable, "-c", script, *words, "--out", "there"]
        traced = subprocess.check_output(command, text=True).split()[-1]
        if traced == "False":
            break
    assert traced == "False"
    assert lifehist.load("there").draws.equals(lifehist.load("here").draws)
