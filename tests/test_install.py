"""The package works when installed away from its source, with no nbdev or Jupyter."""

import re
import shutil
import subprocess
import sys
import sysconfig
from importlib.metadata import distribution
from pathlib import Path

import pytest
from packaging.requirements import Requirement


def run(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def required_by(name, extras=("",), found=None):
    """Every installed distribution that one needs, directly or not."""
    found = {} if found is None else found
    for needed in map(Requirement, distribution(name).requires or []):
        if not needed.marker or any(needed.marker.evaluate({"extra": extra}) for extra in extras):
            key = needed.name, *sorted(needed.extras)
            if key not in found:
                found[key] = distribution(needed.name)
                required_by(needed.name, ("", *needed.extras), found)
    return found.values()


def make_environment(folder):
    """An environment with only the declared requirements, linked from this one to save time."""
    run(sys.executable, "-m", "venv", "--without-pip", folder, cwd=folder.parent)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
    for needed in required_by("lifehist"):
        for top in {file.parts[0] for file in needed.files} - {"..", "__pycache__"}:
            if not (packages / top).exists():
                (packages / top).symlink_to(needed.locate_file(top))


@pytest.mark.install
def test_a_wheel_that_is_built_from_a_clone_runs(root, tmp_path):
    source, env, work = tmp_path / "source", tmp_path / "env/bin", tmp_path / "work"
    skip = shutil.ignore_patterns(".git", ".venv", ".*_cache", "_site", "_proc", "_cache", "nbs")
    shutil.copytree(root, source, symlinks=True, ignore=skip)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *step, cwd=source)
    run("git", "clone", source, "clone", cwd=tmp_path)
    run(
        sys.executable, "-m", "build", "--outdir", "dist", "clone", cwd=tmp_path
    )  # By way of an sdist
    make_environment(env.parent)
    pip = [sys.executable, "-m", "pip", "--python", env / "python"]
    example = re.search(r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.S)[1]

    work.mkdir()
    run(*pip, "install", *tmp_path.glob("dist/*.whl"), cwd=work)
    assert not re.search(r"(?i)nbdev|jupyter|ipython", run(*pip, "list", cwd=work))
    run(env / "lifehist", "prior", "atlantic-bluefin", "--draws", 2000, cwd=work)
    run(env / "python", "-W", "error::UserWarning", "-c", example, cwd=work)
    assert len(list(work.glob("*/report.html"))) == 2
