"""`lifehist prior` and `lifehist species`, and the care they take of folders."""

import csv
import json
import os
import signal
import subprocess
import time

import pandas as pd
import pytest

import lifehist

QUICK = ["prior", "atlantic-bluefin", "--draws", "2000"]


def snapshot(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def test_a_template_runs_and_writes_the_promised_files(cli, tmp_path):
    assert cli("species", "atlantic-bluefin", "--out", "mine.toml").returncode == 0
    assert cli("species", "atlantic-bluefin", "--out", "mine.toml").returncode == 2
    done = cli("prior", "mine.toml", "--draws", 2000, "--seed", 3, "--set", "batches=5")
    assert done.returncode == 0 and "not viable" in done.stdout
    assert "The beta fits h poorly" in done.stderr and "Traceback" not in done.stderr

    folder = tmp_path / "mine-prior"
    summary = pd.read_csv(folder / "summary.csv")
    assert " ".join(summary) == "quantity subset mean sd q05 q25 q50 q75 q95 unit meaning fixed"
    assert set(summary.subset) == {"all", "viable"}
    assert {"M0", "spr0", "alpha", "r", "h"} <= set(summary.quantity)
    run = json.loads((folder / "run.json").read_text())
    assert (run["format_version"], run["seed"], run["settings"]) == (1, 3, {"batches": "5"})
    assert run["cpu_seconds"]["sampling"] > 0 and len(run["input_checksums"]["species"]) == 64
    in_python = lifehist.prior("atlantic-bluefin", 2000, seed=3, settings={"batches": 5})
    assert lifehist.load(folder).draws.equals(in_python.draws)


@pytest.mark.parametrize(
    "words, message",
    [
        (["--draws", "0"], "draws must be"),
        (["--draws", "10000000000"], "draws must be"),
        (["--seed", "-1"], "seed must be"),
        (["--set", "linf"], "NAME=VALUE"),
        (["--set", "lnif_cm=300"], "Did you mean 'linf_cm'"),
        (["--set", "growth.linf_cm.x=300"], "not a block"),
        (["--set", "M0=normal(12, 1)"], "name each argument"),
        (["--set", "weight.b=400"], "overflow"),
    ],
)
def test_bad_options_exit_with_2(cli, words, message):
    done = cli(*QUICK, *words)
    assert done.returncode == 2 and message in done.stderr


@pytest.mark.parametrize(
    "setting, warning",
    [
        ("M0=1000", "Only 0 of 2,000 draws are viable"),
        ("egg_dry_g=42.8", "early_life.egg_dry_g is 42.8"),
        ("mature_share=[0,0,0,0,0]", "no eggs at all"),
    ],
)
def test_implausible_results_warn_in_the_terminal_and_the_report(cli, tmp_path, setting, warning):
    done = cli(*QUICK, "--set", setting, "--out", "out")
    assert done.returncode == 0 and warning in done.stderr
    assert all("Check" in line for line in done.stderr.splitlines())
    assert warning in (tmp_path / "out/report.html").read_text()
    assert not lifehist.load(tmp_path / "out").summary().isna().any(axis=None)


@pytest.mark.parametrize("name", ["<script>alert(1)</script>", "=HYPERLINK(1)", "[red]$\\frac{$"])
def test_a_name_stays_text(cli, tmp_path, name):
    done = cli(*QUICK, "--set", f"name={name}", "--set", f"growth.source={name}", "--out", "out")
    assert done.stdout.startswith(name)
    assert "<script" not in (tmp_path / "out/report.html").read_text()
    cells = [
        cell
        for path in (tmp_path / "out").glob("*.csv")
        for row in csv.reader(path.read_text().splitlines())
        for cell in row
    ]
    assert any(cell.endswith(name) for cell in cells)
    assert not any(cell.startswith("=") for cell in cells)
    assert lifehist.load(tmp_path / "out").species.name == name


@pytest.mark.parametrize("name, text", [("summary.csv", "mine"), ("run.json", '{"files": []}')])
def test_a_folder_that_is_not_ours_is_left_alone(cli, tmp_path, name, text):
    (tmp_path / "out").mkdir()
    (tmp_path / "out" / name).write_text(text)
    assert cli(*QUICK, "--out", "out").returncode == 2
    assert cli(*QUICK, "--out", f"out/{name}").returncode == 2
    assert snapshot(tmp_path / "out") == {name: text.encode()}


def test_an_interruption_at_any_rename_leaves_the_earlier_result(tmp_path, monkeypatch):
    first, second = (lifehist.prior("atlantic-bluefin", 1000, seed=seed) for seed in (1, 2))
    before, replace = snapshot(first.save(tmp_path / "out", report=False)), os.replace
    for fatal in range(2 * len(before)):
        calls = iter(range(100))

        def interrupted(source, target, calls=calls, fatal=fatal):
            replace(source, target)
            if next(calls) == fatal:
                raise KeyboardInterrupt

        monkeypatch.setattr(os, "replace", interrupted)
        with pytest.raises(KeyboardInterrupt):
            second.save(tmp_path / "out", report=False)
        assert snapshot(tmp_path / "out") == before and os.listdir(tmp_path) == ["out"]


@pytest.mark.parametrize("how", [signal.SIGTERM, signal.SIGKILL])
def test_a_run_killed_while_writing_leaves_the_earlier_result(program, tmp_path, how):
    before = snapshot(lifehist.prior("atlantic-bluefin", 1000).save(tmp_path / "out", report=False))
    words = ["--draws", "600000", "--set", "M0=12", "--no-report", "--out", tmp_path / "out"]
    with subprocess.Popen([program, "prior", "atlantic-bluefin", *words]) as process:
        while process.poll() is None and not list(tmp_path.glob(".lifehist-*/new/draws.csv")):
            time.sleep(0.002)
        process.send_signal(how)
    assert process.returncode != 0 and snapshot(tmp_path / "out") == before


def test_a_terminal_gets_a_progress_bar(cli, monkeypatch):
    monkeypatch.setenv("FORCE_COLOR", "1")
    monkeypatch.setenv("TERM", "xterm")
    assert "Drawing" in cli(*QUICK, "--no-report").stderr


def test_a_damaged_result_is_refused(tmp_path):
    draws = lifehist.prior("atlantic-bluefin", 1000).save(tmp_path, report=False) / "draws.csv"
    draws.write_bytes(draws.read_bytes()[:5000])
    with pytest.raises(lifehist.InputError, match="damaged"):
        lifehist.load(tmp_path)
