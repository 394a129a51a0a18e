"""The commands in the how-to guides run as they are printed."""

import re
import shlex
from pathlib import Path

import pytest
import readme_figure

GUIDES = Path(__file__).resolve().parent.parent / "nbs/guide"


@pytest.mark.fit
@pytest.mark.parametrize(
    "name", ["your_species", "your_stock", "your_growth", "your_samples", "your_advice", "batch"]
)
def test_a_guide_reaches_a_report(cli, name):
    page = (GUIDES / f"{name}.md").read_text("utf-8")
    for file, text in re.findall(r"as `([\w.-]+)`:\s+```toml\n(.*?)```", page, re.S):
        Path(file).write_text(text)
    for line in "".join(re.findall(r"```bash\n(.*?)```", page, re.S)).splitlines():
        done = cli(*shlex.split(line)[1:])
        assert done.returncode == 0 and "NOT CONVERGED" not in done.stdout, (line, done.stderr)
    assert list(Path().glob("*/report.html"))


@pytest.mark.fit
def test_the_commands_of_the_readme_give_only_the_warning_that_it_names(cli, root):
    page = (root / "README.md").read_text("utf-8")
    lines = re.findall(r"^lifehist .*", "".join(re.findall(r"```bash\n(.*?)```", page, re.S)), re.M)
    assert len(lines) >= 8
    for line in lines:
        done = cli(*shlex.split(line)[1:])
        named = (
            r"Warning: The recommended catch .* times the recent catch .*\n"
            if "--rule" in line
            else ""
        )
        assert done.returncode == 0 and re.fullmatch(named, done.stderr), (line, done.stderr)
    assert list(Path().glob("*/advice.csv"))


def test_the_readme_shows_the_figure_of_the_front_page():
    assert readme_figure.FIGURE.read_bytes() == readme_figure.stored_figure()


def test_every_option_is_in_the_reference():
    from typer.main import get_command

    from lifehist.cli.main import app

    page = (GUIDES / "command_line.md").read_text("utf-8")
    options = {
        word for c in get_command(app).commands.values() for p in c.params for word in p.opts
    }
    assert {word for word in options if word.startswith("--") and word not in page} == set()
