"""Rebuild lifehist/ from nbs/. With --check, change nothing and fail if the two differ."""

import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from docstrings import expand_all

ROOT = Path(__file__).resolve().parent.parent


def export(folder: Path) -> Path:
    """Export a copy of the notebooks inside `folder`, and return the package made there."""
    shutil.copytree(ROOT / "nbs", folder / "nbs")
    shutil.copy(ROOT / "pyproject.toml", folder)
    subprocess.run(["nbdev-export"], cwd=folder, check=True)
    internals = folder / "nbs" / "internals"
    for files in internals.rglob("files"):
        shutil.copytree(files, folder / "lifehist" / files.relative_to(internals))
    expand_all(folder / "lifehist", folder / "nbs" / "reference")
    return folder / "lifehist"


def contents(package: Path) -> dict[Path, bytes]:
    """Every file of a package, by its path inside it."""
    files = (p for p in package.rglob("*") if p.is_file() and "__pycache__" not in p.parts)
    return {path.relative_to(package): path.read_bytes() for path in files}


def main() -> None:
    package = ROOT / "lifehist"
    with tempfile.TemporaryDirectory() as folder:
        fresh = contents(export(Path(folder)))
    current = contents(package)
    stale = sorted(name for name in fresh | current if fresh.get(name) != current.get(name))
    if "--check" in sys.argv and stale:
        sys.exit(f"Run ./dev export. Out of step with nbs/: {', '.join(map(str, stale))}")
    for name in stale:
        if name in fresh:
            (package / name).parent.mkdir(parents=True, exist_ok=True)
            (package / name).write_bytes(fresh[name])
        else:
            (package / name).unlink()
    for inner in [path for path in package.rglob("*") if path.is_dir()]:
        if inner.exists() and inner.name != "__pycache__" and not contents(inner):
            shutil.rmtree(inner)  # Python would take it for a package


if __name__ == "__main__":
    main()
