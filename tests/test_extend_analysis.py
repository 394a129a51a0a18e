"""An analysis is one folder and one registering line."""

import json
from pathlib import Path

import pytest

import lifehist
from lifehist.cli.batch_file import jobs, read_batch
from lifehist.core.results.kinds import KINDS, register_analysis

FOLDER = {
    "result": """
from lifehist.core.results.result import TableResult

class Tally(TableResult):
    kind = "tally"

    def summary(self):
        return self.tables["fish"].assign(quantity="count", subset="all", q05=0, q95=99)

    def headline(self):
        return f"{self.tables['fish']['q50'].sum()} fish."
""",
    "layout": """
from lifehist.core.results.layouts import WHOLE, Layout, Run, Table

LAYOUT = Layout(Run, {"fish": Table({"q50": WHOLE})}, compared=("count",))
""",
    "report": """
from lifehist.core.report.page import page, table

def tally_report(tally):
    return page(tally.run["name"], tally.headline(), tally.run, {"Fish": [table(tally.summary())]})
""",
    "command": """
import pandas as pd
from lifehist.core.commands import Name, NoReport, Out, finish
from lifehist.core.results.records import run_record
from .result import Tally

def tally_command(fish: int = 0, name: Name = None, out: Out = None, no_report: NoReport = False):
    "Count a haul."
    run = run_record("tally", 1, None, {}, 0) | {"name": name, "warnings": []}
    finish(Tally({"fish": pd.DataFrame({"q50": [fish]})}, run), out, no_report)
""",
}


@pytest.fixture(autouse=True)
def tally(tmp_path, monkeypatch):
    (folder := tmp_path / "hauls").mkdir()
    for name, source in (FOLDER | {"__init__": ""}).items():
        (folder / f"{name}.py").write_text(source)
    monkeypatch.syspath_prepend(tmp_path)
    register_analysis("tally", "hauls", "Tally")
    yield
    del KINDS["tally"]


def test_it_runs_saves_reports_reopens_and_compares(cli):
    assert "Count a haul." in cli("--help").stdout
    assert "42 fish." in cli("tally", "--fish", 42, "--name", "Haul 7", "--out", "haul").stdout
    assert "<h1>Haul 7</h1>" in Path("haul/report.html").read_text("utf-8")
    assert lifehist.compare({"haul": lifehist.load("haul")}).shown()["q50"].tolist() == [42]

    Path("haul/tables.json").write_text(json.dumps({"fish": {"q50": ["many"]}}))
    with pytest.raises(lifehist.InputError, match="only whole numbers in q50"):
        lifehist.load("haul")


@pytest.mark.parametrize("command", ["tally", "recruitment", "biomass", "maturity"])
def test_a_batch_gives_a_report_its_title(command, tmp_path):
    (file := tmp_path / "batch.toml").write_text(f'[[run]]\nname = "north"\ncommand = "{command}"')
    assert jobs(read_batch(file), tmp_path, tmp_path)["north"].words == [command, "--name=north"]
