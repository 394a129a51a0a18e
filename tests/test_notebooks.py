"""Every notebook runs from top to bottom, and light commands load no heavy library."""

import gc
import json
import multiprocessing
import re
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import nbdev.test
import pytest
from kernel import run_in_kernel

ROOT = Path(__file__).resolve().parent.parent
NOTEBOOKS = [p for p in sorted(ROOT.glob("nbs/**/*.ipynb")) if ".ipynb_checkpoints" not in p.parts]
MACHINERY = [path for path in NOTEBOOKS if path.is_relative_to(ROOT / "nbs/internals")]
FITTING = re.compile(
    r"import jax|(?<!def )\bfit_(biomass|growth|maturity|weight|recruitment)\("
    r"|growth.fit.sampling|sampling.(compiling|laplace)"
)
PAGES = [path for path in NOTEBOOKS if path not in MACHINERY]
LONGEST = ROOT / "nbs/studies/dortel2012.ipynb"  # Seven fits to thousands of tags


# Each notebook of machinery gets a fresh process, forked from one that has the large libraries.
# JAX is not among them, because its threads do not survive a fork.
LIBRARIES = [
    "nbdev.test",
    "pytest",
    "pandas",
    "scipy.stats",
    "matplotlib.pyplot",
    "arviz_stats.base",
]
LIBRARIES += ["lifehist.priors.result", "lifehist.biomass.reading.stock", "lifehist.core.figures"]
PROCESSES = multiprocessing.get_context("forkserver")
PROCESSES.set_forkserver_preload(LIBRARIES)


def label(path):
    return str(path.relative_to(ROOT / "nbs"))


def marked(path):
    """A page of machinery is a fit if it runs one, or loads JAX."""
    cells = json.loads(path.read_text("utf-8"))["cells"]
    code = "".join(line for cell in cells if cell["cell_type"] == "code" for line in cell["source"])
    return pytest.param(path, marks=[pytest.mark.fit] if FITTING.search(code) else [])


def timed(path):
    return pytest.param(path, marks=[pytest.mark.slow] if path == LONGEST else [])


@pytest.mark.book
@pytest.mark.parametrize("path", list(map(timed, PAGES)), ids=label)
def test_page(path, monkeypatch):
    monkeypatch.delenv("MPLBACKEND")  # The kernel draws its own figures
    if skipped := run_in_kernel(path):
        pytest.skip(f"{label(path)}: {skipped} cells need absent public data. The others passed.")


@pytest.mark.parametrize("path", list(map(marked, MACHINERY)), ids=label)
def test_machinery(path, data):
    with ProcessPoolExecutor(1, PROCESSES, gc.freeze) as pool:  # Or collections copy the libraries
        assert pool.submit(nbdev.test.test_nb, path, do_print=False).result()[0]
    for name in re.findall(r'require_data\(\\"(\w+)', path.read_text("utf-8")):
        data(name)  # If it is absent, the notebook stopped there. Say so.


@pytest.mark.parametrize(
    "code",
    [
        "import lifehist.cli.main as cli; cli.app(['--help'], standalone_mode=False)",
        "import lifehist; lifehist.prior('atlantic-bluefin', 1000).summary()",
    ],
)
def test_no_heavy_library_is_loaded_unasked(code):
    check = "; import sys; assert not {'jax', 'matplotlib', 'nbdev', 'IPython'} & set(sys.modules)"
    subprocess.run([sys.executable, "-c", code + check], check=True, capture_output=True)
