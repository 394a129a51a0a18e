"""Release 0.2.0 beside this checkout, each with its own cache and the same libraries."""

import compileall
import io
import os
import resource
import shutil
import subprocess
import sys
import tarfile
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parent.parent
RELEASE = "854d6d4"
COMMAND = "from lifehist.cli.main import main; main()"


class Version(NamedTuple):
    folder: Path  # Programs run here, so that its package leads the path

    def run(self, program: str, *words: object, limit: float | None = None) -> tuple[float, str]:
        """The CPU seconds of a Python program, and what it printed. It is stopped at the limit."""
        if limit is not None:
            most = round(limit)
            stop = f"import resource; resource.setrlimit(resource.RLIMIT_CPU, ({most}, {most}))"
            program = f"{stop}\n{program}"
        environment = {**os.environ, "XDG_CACHE_HOME": str(self.folder / "cache"), "PYTHONPATH": ""}
        command = [sys.executable, "-c", program, *map(str, words)]
        before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
        done = subprocess.run(
            command, capture_output=True, text=True, cwd=self.folder, env=environment
        )
        if done.returncode > 0:  # The limit's signal is negative
            sys.exit(done.stderr)
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before, done.stdout


def versions(scratch: Path) -> tuple[Version, Version]:
    """The release and this checkout, byte-compiled as an installation would be."""
    release, now = scratch / "release", scratch / "now"
    git = ["git", "archive", RELEASE, "lifehist"]
    archive = subprocess.run(git, cwd=ROOT, check=True, capture_output=True).stdout
    with tarfile.open(fileobj=io.BytesIO(archive)) as files:
        files.extractall(release, filter="data")
    shutil.copytree(ROOT / "lifehist", now / "lifehist", dirs_exist_ok=True)
    for folder in (release, now):
        compileall.compile_dir(folder, quiet=1)
    return Version(release), Version(now)
