import gc
import os
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import settings

from lifehist.core.public_data import public_data

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # The tests already fill the cores
gc.set_threshold(50_000)  # With these libraries loaded, frequent collections cost time


def pytest_collection_modifyitems(items):
    """The studies take minutes. Run last, they would leave the other workers idle."""
    items.sort(key=lambda item: "[studies/" not in item.nodeid)


@pytest.fixture(scope="session")
def root():
    return Path(__file__).resolve().parent.parent


@pytest.fixture(scope="session")
def data():
    """The path of a public data set. The test is skipped where there is no copy of it."""

    def path(name):
        return public_data(name) or pytest.skip(f"{name} is absent: see nbs/guide/data.md")

    return path


@pytest.fixture(scope="session")
def program():
    return str(Path(sys.executable).with_name("lifehist"))


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    """Run the command line in an empty folder, in this process to save its start-up time."""
    from lifehist.cli.main import main

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("signal.signal", lambda *ignored: None)

    def run(*words):
        monkeypatch.setattr(sys, "argv", ["lifehist", *map(str, words)])
        with pytest.raises(SystemExit) as ended:
            main()
        return subprocess.CompletedProcess(words, ended.value.code or 0, *capsys.readouterr())

    return run
