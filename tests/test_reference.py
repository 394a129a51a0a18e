"""Every public name has an entry, with each argument explained, and `help` shows the same."""

import ast
import dataclasses
import inspect
import subprocess
import textwrap
from pkgutil import resolve_name

import pytest
from docstrings import examples, expand
from layers import PACKAGE, read_modules

import lifehist
from lifehist.site.book import entries, notebooks

NAMES = [entry.name for entry in entries()]
EXAMPLES = examples(notebooks() / "reference")


def test_every_public_name_has_one_entry():
    public = {f"lifehist.{name}" for name in lifehist.__all__}
    for module in read_modules(PACKAGE).values():
        for node in module.tree.body:
            if isinstance(node, ast.FunctionDef | ast.ClassDef) and node.name[0] != "_":
                registers = node.name.startswith("register_")
                public |= (
                    {f"lifehist.{module.name}.{node.name}"}
                    if module.is_lesson or registers
                    else set()
                )
    assert public - set(NAMES) == set() and len(NAMES) == len(set(NAMES))


def parts(thing):
    if inspect.isfunction(thing):
        return set(inspect.signature(thing).parameters) - {"self"}
    if dataclasses.is_dataclass(thing) and "__annotations__" in vars(thing):
        return {f.name for f in dataclasses.fields(thing)} & vars(thing)["__annotations__"].keys()
    return set(vars(thing).get("_fields", ())) if inspect.isclass(thing) else set()


@pytest.mark.parametrize("name", NAMES)
def test_help_explains_every_argument_and_has_an_example(name):
    thing = resolve_name(name)
    words = inspect.getdoc(thing)
    assert words and {p for p in parts(thing) if p[0] != "_" and f"{p}`: " not in words} == set()
    if not name.split(".")[-2][0].isupper():  # A method shares the example of its class
        assert words.endswith(textwrap.indent(EXAMPLES[name], "    "))


def test_each_example_stands_alone(tmp_path):
    for number, example in enumerate(set(EXAMPLES.values())):
        (tmp_path / f"example{number}.py").write_text(example, "utf-8")
    undefined = ["ruff", "check", "--isolated", "--no-cache", "--select", "F821", tmp_path]
    subprocess.run(undefined, check=True)


def test_a_docstring_gets_its_defaults_and_keeps_its_code():
    source = textwrap.dedent(r'''
        def weigh(
            length: float,  # In cm
            unit: str = "g",  # Such as \mu g, or """  # noqa: E501
        ) -> float:
            "A weight."
            return length**3  # Not an argument
    ''')
    made = {}
    exec(expand(source, {"weigh": "weigh(2)"}), made)
    assert made["weigh"](2) == 8
    assert inspect.getdoc(made["weigh"]).split("\n\n") == [
        "A weight.",
        "Arguments:",
        '- `length`: In cm.\n- `unit`: Such as \\mu g, or """. Default: `\'g\'`.',
        "Example:",
        "    weigh(2)",
    ]
