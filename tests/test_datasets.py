"""Public data sets are downloaded, checked, cached and converted. The server is our own."""

import shutil
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from kernel import run_in_kernel
from nbclient.exceptions import CellExecutionError

import lifehist
from lifehist.core.datasets.catalogue import CATALOGUE
from lifehist.core.datasets.fetching import MissingData
from lifehist.core.datasets.stocks import POLACHECK

SOURCES = {source for entry in CATALOGUE.values() for source in entry.sources}
DOWNLOADS = [name for name, entry in CATALOGUE.items() if entry.sources]


@pytest.fixture
def server(data, tmp_path, monkeypatch):
    """A stand-in for GitHub on the loopback address, for a reader with no copy and no cache."""
    root, asked = tmp_path / "served", []
    for source in SOURCES:
        target = root / source.repository / source.commit / source.path
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(data("originals") / source.file, target)

    class Handler(SimpleHTTPRequestHandler):
        def log_request(self, *ignored):
            asked.append(self.path)

        log_error = log_message = lambda *ignored: None

    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Handler, directory=root)) as running:
        threading.Thread(target=running.serve_forever, args=[0.01], daemon=True).start()
        running.asked = asked
        running.hake = root / POLACHECK.repository / POLACHECK.commit / POLACHECK.path
        monkeypatch.setenv("LIFEHIST_DATA_URL", f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("LIFEHIST_DATA", str(tmp_path / "copies"))
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield running
        running.shutdown()


@pytest.fixture
def no_data(tmp_path, monkeypatch):
    monkeypatch.setenv("LIFEHIST_DATA_URL", "off")
    monkeypatch.setenv("LIFEHIST_DATA", str(tmp_path / "copies"))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


def cached(tmp_path):
    return [path for path in (tmp_path / "cache").rglob("*") if path.is_file()]


def test_the_pins_are_those_of_the_list_of_sources(data):
    listed = pd.read_csv(data("originals/sources.csv")).drop(columns="file")
    assert set(listed.itertuples(index=False, name=None)) == SOURCES


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", DOWNLOADS)
def test_a_data_set_downloads_with_its_credit(server, name, capfd):
    found = lifehist.load_dataset(name)
    assert [f"https://raw.githubusercontent.com{path}" for path in sorted(server.asked)] == sorted(
        found.urls
    )
    assert found.credit in repr(found) and found.licence in repr(found)
    assert all(len(table) > 10 for table in found.values())
    assert capfd.readouterr() == ("", "")


def test_the_cache_is_used_and_a_damaged_one_is_mended(server, tmp_path):
    first = lifehist.load_dataset("namibian-hake")
    lifehist.load_dataset("South Atlantic_albacore")
    assert len(server.asked) == 1
    (file,) = cached(tmp_path)
    file.write_bytes(file.read_bytes()[:100])
    assert lifehist.load_dataset("namibian-hake")["catch"].equals(first["catch"])
    assert len(server.asked) == 2


@pytest.mark.parametrize("fault, words", [("changed", "wrong SHA-256"), ("gone", "answered 404")])
def test_a_bad_download_is_refused_and_not_kept(server, tmp_path, fault, words):
    if fault == "changed":
        server.hake.write_bytes(b"<html>Sign in to the wifi</html>")
    else:
        server.hake.unlink()
    with pytest.raises(MissingData, match=words):
        lifehist.load_dataset("namibian-hake")
    assert cached(tmp_path) == []


def test_with_no_network_the_error_says_what_to_fetch_and_doing_so_works(server, tmp_path, cli):
    server.shutdown()
    server.server_close()
    done = cli("example", "namibian-hake")
    assert done.returncode == 2
    assert POLACHECK.url() in done.stderr and "LIFEHIST_DATA" in done.stderr
    (tmp_path / "copies").mkdir()
    shutil.copy(server.hake, tmp_path / "copies")
    assert cli("example", "namibian-hake").returncode == 0


def test_a_cache_that_cannot_be_written_is_a_clear_error(server, tmp_path):
    (tmp_path / "cache").write_text("A file in the folder's place")
    with pytest.raises(MissingData, match="cannot be written"):
        lifehist.load_dataset("namibian-hake")


def test_an_example_writes_the_same_tables_and_overwrites_nothing(server, cli):
    done = cli("example", "pacific-skipjack")
    assert "Leroy 2000" in done.stdout and "--tags pacific-skipjack_tags.csv" in done.stdout
    assert "Licence: none stated" in Path("pacific-skipjack_credit.txt").read_text()
    for name, table in lifehist.load_dataset("pacific-skipjack").items():
        pd.testing.assert_frame_equal(pd.read_csv(f"pacific-skipjack_{name}.csv"), table)
    Path("pacific-skipjack_tags.csv").unlink()
    Path("pacific-skipjack_ages.csv").write_text("mine")
    assert cli("example", "pacific-skipjack").returncode == 2
    assert Path("pacific-skipjack_ages.csv").read_text() == "mine"
    assert not Path("pacific-skipjack_tags.csv").exists()


def test_the_examples_are_listed_here_and_in_the_manual(cli, root):
    listed, page = cli("example").stdout, (root / "nbs/guide/data.md").read_text("utf-8")
    for name, entry in CATALOGUE.items():
        assert name in listed and f"| `{name}` |" in page and entry.licence in page
    assert "Did you mean 'pike'?" in cli("example", "pyke").stderr


# The CSV files were converted from the same sources by other means.
CONVERTED = [
    ("atlantic-bigeye", "catch", "atlantic_bigeye/catch.csv"),
    ("indian-ocean-yellowfin", "tags", "indian_ocean_tuna_tags/yellowfin.csv"),
    ("indian-ocean-bigeye", "tags", "indian_ocean_tuna_tags/bigeye.csv"),
    ("pacific-skipjack", "tags", "pacific_skipjack_growth/tags.csv"),
    ("pacific-skipjack", "ages", "pacific_skipjack_growth/otoliths.csv"),
    ("american-shad", "readings", "shad_known_age_readings/readings.csv"),
    ("pike", "lengths", "pike_length_mixture/length_freq.csv"),
    ("anchoveta", "ages", "growth_examples/anchoveta_seasonal_ages.csv"),
    ("clam", "lengths", "growth_examples/alba_length_freq.csv"),
    ("indonesian-blacktip", "ages", "growth_examples/indonesian_blacktip_ages.csv"),
    ("pacific-hake", "ages", "growth_examples/hake_kimura_by_sex.csv"),
    ("pinfish", "ages", "growth_examples/pinfish_ages.csv"),
    ("rig", "tags", "growth_examples/rig_tags.csv"),
    ("ruffe", "fish", "growth_examples/ruffe_length_weight.csv"),
    ("silky-shark", "fish", "growth_examples/silky_shark_maturity.csv"),
]


def assert_same(ours, theirs):
    pd.testing.assert_frame_equal(
        ours.reset_index(drop=True),
        theirs[ours.columns].reset_index(drop=True),
        check_dtype=False,
        rtol=1e-4,  # Their numbers are rounded
    )


@pytest.mark.parametrize("name, table, file", CONVERTED)
def test_a_table_matches_another_conversion(data, name, table, file):
    data("originals")
    assert_same(lifehist.load_dataset(name)[table], pd.read_csv(data(file)))


def test_the_yellowfin_lengths_match_another_conversion(data):
    data("originals")
    theirs = pd.read_csv(data("indian_ocean_yellowfin_length_freq/release_lengths_monthly.csv"))
    theirs = theirs.groupby(["year", "month", "fl_lower_cm"], as_index=False)["n_fish"].sum()
    assert_same(lifehist.load_dataset("indian-ocean-yellowfin")["lengths"], theirs)


def test_the_recruits_match_another_conversion(data):
    data("originals")
    ours = lifehist.load_dataset("stock-recruitment")["series"]
    theirs = ours[["stock", "year"]].merge(pd.read_csv(data("stock_recruitment/series.csv")))
    assert_same(ours, theirs)
    for name, stock, spr0 in [("iceland-cod", "CODICE", 17), ("western-bluefin", "BTUNAWA", 940.7)]:
        one, same = lifehist.load_dataset(name)["recruits"], theirs[theirs.stock == stock]
        assert np.allclose(
            one.recruits * spr0 / one.ssb, same.recruits_as_spawners / same.ssb, 1e-4
        )


def test_the_stocks_match_other_conversions(data):
    data("originals")
    albacore = lifehist.load_dataset("south-atlantic-albacore")
    theirs = pd.read_csv(data("south_atlantic_albacore/catch_and_cpue.csv"))
    assert np.allclose(albacore["catch"].catch_t, 1000 * theirs.catch_kt)
    assert np.allclose(albacore["index"].cpue, theirs.cpue_kg_per_100_hooks)

    bigeye = lifehist.load_dataset("atlantic-bigeye")["index"]
    theirs = pd.read_csv(data("atlantic_bigeye/cpue.csv")).rename(columns={"index_value": "value"})
    assert_same(bigeye.assign(index_name=bigeye.index_name.str.lower()), theirs)

    ray = lifehist.load_dataset("blonde-ray-iberia")
    theirs = pd.read_csv(data("blonde_ray_iberia/observations.csv"))
    assert np.allclose([*ray["catch"].catch_t, *ray["index"].cpue], theirs.value)


def test_the_swordfish_match_another_conversion(data):
    data("originals")
    ours = lifehist.load_dataset("south-atlantic-swordfish")
    assert np.allclose(ours["catch"], pd.read_csv(data("south_atlantic_swordfish/catch.csv")))
    for column, file in {"value": "cpue.csv", "se_log": "se.csv"}.items():
        theirs = pd.read_csv(data(f"south_atlantic_swordfish/{file}"), index_col="Year")
        wide = ours["index"].pivot(index="year", columns="index_name", values=column)
        assert np.allclose(wide.reindex_like(theirs), theirs, equal_nan=True)


def test_the_natural_mortality_matches_another_conversion(data):
    data("originals")
    theirs = pd.read_csv(data("traits/then2015.csv"))
    theirs = theirs.assign(linf_cm=theirs.linf_mm / 10, max_age_yr=theirs.tmax_yr)
    ours = lifehist.load_dataset("natural-mortality")["species"]
    assert_same(ours[["m_per_yr", "k_per_yr", "linf_cm", "max_age_yr"]], theirs)


def notebook(tmp_path, *cells):
    path = tmp_path / "page.ipynb"
    nbformat.write(
        nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells))), path
    )
    return path


def test_with_no_data_only_the_cells_that_need_them_are_skipped(no_data, tmp_path):
    cells = [
        "import lifehist\ntotal = 0",
        "hake = lifehist.load_dataset('namibian-hake')",
        "total = hake['catch'].catch_t.sum()",
        "assert total > 0",
        "open('reached', 'w').close()",
    ]
    assert run_in_kernel(notebook(tmp_path, *cells)) == 3
    assert (tmp_path / "reached").exists()
    with pytest.raises(CellExecutionError, match="misspelt"):
        run_in_kernel(notebook(tmp_path, *cells, "misspelt"))
