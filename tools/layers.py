"""Refuse an import that points up the layers, into another analysis or round in a circle.

Also refuse any use of another module's private name.
"""

import ast
import importlib.util
import sys
from collections.abc import Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import NamedTuple

PACKAGE = Path(__file__).resolve().parent.parent / "lifehist"
CORE, SPECIES, MODELS, ANALYSES, PROGRAM = range(5)
LEVEL = {  # Any other folder is an analysis
    **dict.fromkeys(["core", "released", "analyses"], CORE),
    "species": SPECIES,
    **dict.fromkeys(["early_life", "leslie", "steepness", "readers", "life"], MODELS),
    **dict.fromkeys(["cli", "site", "deprecated", "__init__"], PROGRAM),
}
OF_NAMED_TUPLES = {"_replace", "_asdict", "_fields", "_make"}  # Public, despite the underscore

Fault = tuple[int, str]  # A line number, and what is wrong there


class Module(NamedTuple):
    name: str  # Inside the package, such as "core.errors"
    tree: ast.AST
    is_lesson: bool

    @property
    def folder(self) -> str:
        return self.name.partition(".")[0]

    @property
    def level(self) -> int:
        return MODELS if self.is_lesson else LEVEL.get(self.folder, ANALYSES)


def read_modules(package: Path) -> dict[str, Module]:
    modules = {}
    for path in sorted(package.rglob("*.py")):
        name = ".".join(path.relative_to(package).with_suffix("").parts)
        source = path.read_text("utf-8")
        is_lesson = "File to edit:" in source and "nbs/internals/" not in source
        modules[name] = Module(name, ast.parse(source), is_lesson)
    return modules


def is_private(name: str) -> bool:
    return name.startswith("_") and not name.endswith("__") and name not in OF_NAMED_TUPLES


def imports(module: Module) -> Iterator[tuple[int, str]]:
    """The line and the dotted name of everything of ours that a module imports, at any depth."""
    package = f"lifehist.{module.name}".rpartition(".")[0]
    for node in ast.walk(module.tree):
        if isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        elif isinstance(node, ast.ImportFrom):
            source = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            names = [f"{source}.{alias.name}" for alias in node.names]
        else:
            continue
        for name in names:
            if name.split(".")[0] == "lifehist":
                yield node.lineno, name.removeprefix("lifehist").removeprefix(".")


def home_of(name: str, modules: Mapping[str, Module]) -> Module | None:
    """The module that an imported name is, or is defined in."""
    parent = name.rpartition(".")[0] or "__init__"
    return modules.get(name) or modules.get(parent)


def problem_with(module: Module, home: Module) -> str:
    """Why one module may not import another, if it may not."""
    if home.is_lesson and module.level == SPECIES:
        return ""  # The blocks of a species run the lessons' equations
    if home.level > module.level:
        return "from a higher layer"
    if home.level == module.level == ANALYSES and home.folder != module.folder:
        return "from another analysis"
    return ""


def import_faults(module: Module, modules: Mapping[str, Module]) -> Iterator[Fault]:
    for line, name in imports(module):
        home = home_of(name, modules)
        if home is None:
            yield line, f"imports {name}, which is not there, or only by an old path"
        elif problem := problem_with(module, home):
            yield line, f"imports {name}, {problem}"
        if any(map(is_private, name.split("."))):
            yield line, f"imports the private name {name}"


def cycle(modules: Mapping[str, Module]) -> list[str]:
    """Some modules that import each other in a circle, if any do."""
    graph = {}
    for name, module in modules.items():
        homes = (home_of(imported, modules) for _, imported in imports(module))
        graph[name] = {home.name for home in homes if home}
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        return error.args[1][::-1]
    return []


def defined_names(tree: ast.AST) -> set[str]:
    """The names that a module gives to its functions, classes, variables and attributes."""
    names = set()
    for node in ast.walk(tree):
        if isinstance(node, ast.FunctionDef | ast.ClassDef):
            names.add(node.name)
        elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
            names.add(node.id)
        elif isinstance(node, ast.Attribute) and isinstance(node.ctx, ast.Store):
            names.add(node.attr)
    return names


def attribute_faults(tree: ast.AST) -> Iterator[Fault]:
    own = defined_names(tree)
    for node in ast.walk(tree):
        if isinstance(node, ast.Attribute) and is_private(node.attr) and node.attr not in own:
            yield node.lineno, f"uses {node.attr}, which is private to another module"


def faults(package: Path) -> list[str]:
    """Every fault in a package, each with its file and line."""
    modules, found = read_modules(package), []
    for name, module in modules.items():
        file = f"{package.name}/{name.replace('.', '/')}.py"
        own = [*import_faults(module, modules), *attribute_faults(module.tree)]
        found += [f"{file}:{line}: {problem}" for line, problem in sorted(own)]
    if circle := cycle(modules):
        found.append(f"An import cycle: {' imports '.join(circle)}")
    return found


if __name__ == "__main__":
    sys.exit("\n".join(faults(PACKAGE)) or None)
