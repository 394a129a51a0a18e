"""The package works when installed away from its source, with no nbdev or Jupyter."""

import re
import shutil
import subprocess
import sys


def run(*words, cwd):
    done = subprocess.run(list(map(str, words)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def test_a_wheel_and_a_git_url_both_run(root, tmp_path):
    source, env = tmp_path / "source", tmp_path / "env/bin"
    skip = shutil.ignore_patterns(".*", "_site", "_proc", "_cache", "build", "*.egg-info")
    shutil.copytree(root, source, symlinks=True, ignore=skip)
    author = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init"], ["add", "."], [*author, "commit", "--no-gpg-sign", "-m", "Copy"]):
        run("git", *step, cwd=source)
    run(sys.executable, "-m", "build", "--outdir", tmp_path / "dist", cwd=source)
    run(sys.executable, "-m", "venv", env.parent, cwd=tmp_path)
    example = re.search(r"```python\n(.*?)```", (root / "README.md").read_text("utf-8"), re.S)[1]

    for name, target in [("wheel", *tmp_path.glob("dist/*.whl")), ("git", f"git+file://{source}")]:
        work = tmp_path / name
        work.mkdir()
        run(env / "pip", "install", "--no-compile", target, cwd=work)
        assert not re.search(r"(?i)nbdev|jupyter|ipython", run(env / "pip", "list", cwd=work))
        run(env / "lifehist", "prior", "atlantic-bluefin", "--draws", 2000, cwd=work)
        run(env / "python", "-c", example, cwd=work)
        assert len(list(work.glob("*/report.html"))) == 2
        run(env / "pip", "uninstall", "--yes", "lifehist", cwd=work)
