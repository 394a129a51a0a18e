"""Build the site into _site/ with nbdev and Quarto, and fail if Quarto warns of anything.

Quarto is installed into this Python environment if it is not on the PATH.
"""

import os
import re
import shlex
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
QUARTO = "1.9"
HOW = "Quarto is needed. Install it from https://quarto.org/docs/get-started/, and try again."


def write_launcher(path: Path, *lines: str) -> None:
    path.write_text("\n".join(["#!/usr/bin/env bash", *lines, ""]), "utf-8")
    path.chmod(0o755)


def from_conda_forge() -> None:
    """Its Quarto finds its parts through the variables that activating the environment sets."""
    if not (conda := next(filter(None, map(shutil.which, ["micromamba", "mamba", "conda"])), None)):
        return
    home = Path(sys.prefix, "quarto")
    create = [conda, "create", "-qy", "-p", str(home), "-c", "conda-forge", f"quarto={QUARTO}"]
    if subprocess.run(create, stdout=subprocess.DEVNULL).returncode == 0:
        write_launcher(
            Path(sys.prefix, "bin", "quarto"),
            f"export CONDA_PREFIX={shlex.quote(str(home))}",
            'for script in "$CONDA_PREFIX"/etc/conda/activate.d/*.sh; do . "$script"; done',
            'exec "$CONDA_PREFIX/bin/quarto" "$@"',
        )


def from_pypi() -> None:
    subprocess.run([sys.executable, "-m", "pip", "install", "--quiet", f"quarto-cli=={QUARTO}.*"])


def find_quarto() -> str:
    for install in (from_conda_forge, from_pypi):
        if not shutil.which("quarto"):
            print("Installing Quarto", flush=True)
            install()
    return shutil.which("quarto") or sys.exit(HOW)


def main() -> None:
    quarto = find_quarto()
    shutil.rmtree(ROOT / "_proc", ignore_errors=True)  # A page's links depend on other pages
    with tempfile.TemporaryDirectory() as folder:
        log = Path(folder, "log")  # nbdev drops what Quarto prints, so keep a copy
        copying = f'exec {shlex.quote(quarto)} "$@" 2> >(tee -a {shlex.quote(str(log))} >&2)'
        write_launcher(Path(folder, "quarto"), copying)
        path = os.pathsep.join([folder, os.environ["PATH"]])
        done = subprocess.run(["nbdev-docs"], cwd=ROOT, env=os.environ | {"PATH": path})
        printed = log.read_text("utf-8") if log.exists() else ""
    if done.returncode:
        sys.exit(done.returncode)
    if warnings := re.findall(r"^.*(?:WARN|\(W\)).*$", printed, re.M):
        sys.exit("\n".join(["Quarto warned:", *warnings]))
    print("Open _site/index.html, or run ./dev serve to have search too.")


if __name__ == "__main__":
    main()
