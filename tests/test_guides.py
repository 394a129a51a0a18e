"""The commands in the how-to guides run as they are printed."""

import json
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


NUMBER = re.compile(r"(?<![\w.])\d+(?:[.,]\d+)*%?")


def sections(path):
    """The text under each heading of a page, by its anchor."""
    text = path.read_text("utf-8")
    if path.suffix == ".ipynb":
        cells = [c for c in json.loads(text)["cells"] if c["cell_type"] == "markdown"]
        text = "\n".join("".join(cell["source"]) for cell in cells)
    parts = [part.partition("\n") for part in text.split("\n## ")[1:]]
    return {re.sub(r"[^\w -]", "", top).lower().replace(" ", "-"): body for top, _, body in parts}


def test_every_figure_in_the_readme_stands_in_the_section_that_it_links_to(root):
    headlines = re.findall(r"^- .*", sections(root / "README.md")["what-to-expect"], re.M)
    assert len(headlines) >= 6
    for headline in headlines:
        words, page, anchor = re.fullmatch(r"(.*) \[Method\]\((.*)#(.*)\)", headline).groups()
        figures = set(NUMBER.findall(words))
        assert figures and figures <= set(NUMBER.findall(sections(root / page)[anchor])), headline
