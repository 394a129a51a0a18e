"""The rules of the architecture page hold, and the check that guards them can fail."""

import ast
import json
import re
from pathlib import Path

import pytest
from layers import PACKAGE, faults, read_modules

from lifehist.core.results.kinds import KINDS

INTERNALS = Path(__file__).resolve().parent.parent / "nbs/internals"
OTHERS = {
    "__init__.py": "",
    "cli/main.py": "",
    "priors/result.py": "",
    "species/file.py": "from . import model",
    "species/model.py": "",
}


@pytest.mark.parametrize(
    "file, code, words",
    [
        ("species/new.py", "from ..priors.result import prior", "higher layer"),
        ("species/new.py", "def f():\n    import lifehist.cli.main", "higher layer"),
        ("species/new.py", "from lifehist import prior", "higher layer"),
        ("species/new.py", "from .file import _parse", "private name"),
        ("species/new.py", "def f(curve):\n    curve._origin()", "private to another module"),
        ("species/new.py", "from ..report.page import page", "old path"),
        ("weight/new.py", "from ..priors.result import prior", "another analysis"),
        ("species/model.py", "def f():\n    from .file import load", "import cycle"),
        ("species/model.py", "if TYPE_CHECKING:\n    from .file import load", "import cycle"),
    ],
)
def test_a_breach_is_refused(tmp_path, file, code, words):
    for name, source in (OTHERS | {file: code}).items():
        (path := tmp_path / "lifehist" / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(source)
    (fault,) = faults(tmp_path / "lifehist")
    assert words in fault


def test_core_knows_no_kind_of_result_by_name():
    also_words = {"prior", "weight"}  # A column of the settings, and a kind of unit
    for module in read_modules(PACKAGE).values():
        if module.name.startswith(("core.results", "core.report", "core.commands", "cli.batch")):
            texts = {node.value for node in ast.walk(module.tree) if isinstance(node, ast.Constant)}
            assert not texts & set(KINDS) - also_words, module.name


def pages():
    for path in sorted(INTERNALS.rglob("*.ipynb")):
        cells = json.loads(path.read_text("utf-8"))["cells"]
        yield path, ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "code"]


def test_the_machinery_mirrors_the_package():
    for path, code in pages():
        if module := re.fullmatch(r"#\| default_exp ((?!__init__).*)", code[0]):
            assert path == INTERNALS / f"{module[1].replace('.', '/')}.ipynb"


def test_every_page_of_machinery_shows_an_example():
    unseen = re.compile(r"#\| (default_exp|export|hide)")
    assert [path.name for path, code in pages() if all(map(unseen.match, code))] == []
