"""`lifehist batch`: the same results on any workers, and nothing lost on the way."""

import os
import signal
import subprocess
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

import pytest
from distributed import LocalCluster

import lifehist


def run(name, species="blacktip-shark", more=""):
    options = f'species = "{species}"\ndraws = 1000\nno_report = true\n{more}'
    return f'[[run]]\nname = "{name}"\ncommand = "prior"\n{options}\n'


TWO = run("a") + run("b", "atlantic-bluefin", 'seed = 2\nset = { M0 = "normal(mean=12, sd=1)" }')


@pytest.mark.fit
def test_any_workers_give_the_same_summaries(cli):
    Path("runs.toml").write_text(TWO)
    for workers in (1, 2):
        assert cli("batch", "runs.toml", "--workers", workers, "--out", workers).returncode == 0
    with LocalCluster(n_workers=2, host="127.0.0.1", dashboard_address=None) as cluster:
        assert (
            cli("batch", "runs.toml", "--dask", cluster.scheduler_address, "--out", 3).returncode
            == 0
        )
    with ProcessPoolExecutor(2, get_context("spawn")) as pool:
        lifehist.run_batch("runs.toml", "4", executor=pool, report=False)
    assert len({Path(folder, "summary.csv").read_text() for folder in "1234"}) == 1
    alone = lifehist.prior(
        "atlantic-bluefin", 1000, seed=2, settings={"M0": "normal(mean=12, sd=1)"}
    )
    assert lifehist.load("3/b").draws.equals(alone.draws) and Path("1/report.html").exists()


def test_a_failure_stops_only_what_needs_it_and_a_changed_file_is_run_again(cli):
    cli("species", "blacktip-shark", "--out", "inputs/fish.toml")
    chained = '[[run]]\nname = "stock"\ncommand = "biomass"\nprior = "bad"\ncatch = "c.csv"\n'
    Path("inputs/runs.toml").write_text(
        run("bad", more="drawz = 1") + run("good", "fish.toml") + chained
    )
    done = cli("batch", "inputs/runs.toml", "--no-report")
    runs = lifehist.load("runs-batch").runs()
    assert done.returncode == 1 and runs.kind.tolist() == ["failed", "prior", "failed"]
    assert "--drawz" in runs.headline[0] and "needs bad" in runs.headline[2]

    Path("inputs/runs.toml").write_text(run("good", "fish.toml"))
    assert "1 of 1 runs are already done" in cli("batch", "inputs/runs.toml", "--no-report").stderr
    Path("inputs/fish.toml").write_text(Path("inputs/fish.toml").read_text() + "# changed\n")
    assert "0 of 1" in cli("batch", "inputs/runs.toml", "--no-report").stderr


def test_a_killed_batch_loses_no_finished_run(cli, program):
    Path("runs.toml").write_text(TWO)
    words = ["batch", "runs.toml", "--workers", "1", "--no-report"]
    batch, first = (
        subprocess.Popen([program, *words], start_new_session=True),
        Path("runs-batch/a/run.json"),
    )
    while not first.exists() and batch.poll() is None:
        time.sleep(0.02)
    os.killpg(batch.pid, signal.SIGKILL)
    batch.wait()
    written = first.stat().st_mtime_ns
    assert not Path("runs-batch/b").exists() and cli(*words).returncode == 0
    assert first.stat().st_mtime_ns == written and len(lifehist.load("runs-batch").runs()) == 2


@pytest.mark.parametrize(
    "text", [run("../up"), run("a") + run("A"), run("summary.csv"), "[run]", "[[run"]
)
def test_a_bad_file_starts_nothing(cli, text):
    Path("runs.toml").write_text(text)
    done = cli("batch", "runs.toml")
    assert done.returncode == 2 and "runs.toml" in done.stderr and os.listdir() == ["runs.toml"]


@pytest.mark.parametrize(
    ("name", "runs"), [("a" * 240, True), ("é" * 121, False)], ids=["ok", "long"]
)
def test_a_long_name_runs_or_is_said_to_be_too_long(cli, name, runs):
    block = f'name = "{name}"\ncommand = "prior"\nspecies = "blacktip-shark"\ndraws = 500'
    Path("runs.toml").write_text(f"[[run]]\n{block}\nno_report = true", "utf-8")
    done = cli("batch", "runs.toml", "--out", "all", "--workers", 1, "--no-report")
    assert (done.returncode == 0) == runs == Path("all", name, "run.json").exists(), done.stderr
    assert runs or "over 240 bytes" in done.stderr
