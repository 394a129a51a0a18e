"""The chapters keep the form of lessons."""

import json
import re
from pathlib import Path

import pytest

NBS = Path(__file__).resolve().parent.parent / "nbs"
CHAPTERS = [
    "foundations",
    "early_life",
    "leslie",
    "steepness",
    "biomass",
    "growth",
    "pressure",
    "chain",
    "management",
]
LESSONS = [path for chapter in CHAPTERS for path in sorted((NBS / chapter).glob("*.ipynb"))]
HIDING = re.compile(r"^#\| *(hide|export\b|exporti|echo: *false|include: *false|eval)", re.M)


def cells(path):
    return json.loads(path.read_text("utf-8"))["cells"]


def sources(paths, kind):
    found = [cell for path in paths for cell in cells(path) if cell["cell_type"] == kind]
    return ["".join(cell["source"]) for cell in found]


def name(path):
    return str(path.relative_to(NBS))


@pytest.mark.parametrize("path", LESSONS, ids=name)
def test_a_lesson_hides_no_cell(path):
    for source in sources([path], "code"):
        assert not HIDING.search(source), source
        if "#| default_exp" in source:  # The site leaves this cell out
            assert len(source.splitlines()) == 1


def test_every_caption_has_its_stored_figure():
    for path in NBS.rglob("*.ipynb"):
        for cell in cells(path):
            if cell["cell_type"] == "code" and re.search(
                r"^#\| fig-cap", "".join(cell["source"]), re.M
            ):
                assert any("image/png" in out.get("data", {}) for out in cell["outputs"]), path


def test_a_title_cell_holds_nothing_that_the_site_would_drop():
    for path in NBS.rglob("*.ipynb"):
        assert re.fullmatch(r"# .+\n\n> .+", sources([path], "markdown")[0].strip()), path


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_a_chapter_opens_with_aims_and_real_data(chapter):
    opening = NBS / chapter / "introduction.ipynb"
    assert {"## Aims", "## Before you start"} <= set(
        "\n".join(sources([opening], "markdown")).splitlines()
    )
    assert any("load_dataset(" in source for source in sources([opening], "code"))
    outputs = [output for cell in cells(opening) for output in cell.get("outputs", [])]
    assert any("image/png" in output.get("data", {}) for output in outputs)


@pytest.mark.parametrize("chapter", CHAPTERS)
def test_every_exercise_has_a_folded_solution_and_worked_ones_are_tested(chapter):
    path = NBS / chapter / "exercises.ipynb"
    # A fold ends at a cell, so an answer that shared one with the next heading would stand open.
    assert not any("\n## " in source for source in sources([path], "markdown"))
    for cell in cells(path):
        if "### Solution" in "".join(cell["source"]):
            assert "".join(cell["source"]) == "### Solution"
            assert cell["metadata"] == {"jp-MarkdownHeadingCollapsed": True}
    text = "\n".join("".join(cell["source"]) for cell in cells(path))
    exercises = re.split(r"^## \d+\. ", text, flags=re.M)[1:]
    assert len(exercises) >= 4 and "load_dataset(" in text
    for exercise in exercises:
        question, solution = exercise.split("### Solution")
        assert "(open-ended)" in question or "assert" in solution, question


CITATION = re.compile(r"\b[A-Z][\w-]+(?: et al\.| and [A-Z]\w+)(?:'s)?,? \(?(?:19|20)\d\d\b")
LINK = re.compile(r"\[[^\]]*\]\([^)]*references\.md#(\w+)\)")


def prose_of_every_page():
    for path in sorted([*NBS.rglob("*.ipynb"), *NBS.rglob("*.md")]):
        if path.name != "references.md" and ".ipynb_checkpoints" not in path.parts:
            notebook = path.suffix == ".ipynb"
            text = "\n".join(sources([path], "markdown")) if notebook else path.read_text("utf-8")
            yield path, re.sub(r"```.*?```|^[#>].*?$", "", text, flags=re.S | re.M)


def test_every_citation_links_to_the_references_and_every_reference_is_cited():
    cited = set()
    for path, prose in prose_of_every_page():
        cited |= set(LINK.findall(prose))
        assert not CITATION.findall(LINK.sub("", prose)), path
    listed = re.findall(r"^@\w+\{(\w+),", (NBS / "references.bib").read_text("utf-8"), re.M)
    assert sorted(listed) == sorted(cited)


def test_every_lesson_is_in_the_contents_and_says_where_it_fails():
    assert (NBS / "_quarto.yml").samefile(NBS.parent / "_quarto.yml")
    contents = (NBS / "_quarto.yml").read_text("utf-8")
    for path in LESSONS:
        assert f"- {path.parent.name}/{path.name}\n" in contents
        if path.stem not in ("introduction", "exercises"):
            headings = re.findall(r"^## (.*)", "\n".join(sources([path], "markdown")), re.M)
            assert headings[-2:] == ["What an assessor should take from this", "Where it fails"]


def test_no_stored_output_names_a_folder_of_the_machine_that_ran_it():
    folder = re.compile(r"(?<![\w.:/])/(home|Users|root|tmp|work)/")
    for path in NBS.rglob("*.ipynb"):
        outputs = [output for cell in cells(path) for output in cell.get("outputs", [])]
        texts = [o.get("text") or o.get("data", {}).get("text/plain", []) for o in outputs]
        assert not folder.search("".join(map("".join, texts))), name(path)
