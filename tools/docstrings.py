"""Write into each exported docstring what `help` should show.

That is the comment beside each argument or field, its default, and the reference's example.
"""

import ast
import io
import json
import re
import textwrap
import tokenize
from collections.abc import Iterator, Mapping
from pathlib import Path

Definition = ast.FunctionDef | ast.ClassDef
Part = tuple[str, ast.AST, ast.expr | None]  # A name, where it is declared, and its default
WIDTH = 88


def examples(reference: Path) -> dict[str, str]:
    """For each dotted name, the first cell after its `show_doc` that is not another."""
    found: dict[str, str] = {}
    for path in sorted(reference.glob("*.ipynb")):
        waiting = []
        for cell in json.loads(path.read_text("utf-8"))["cells"]:
            source = "".join(cell["source"])
            if call := re.fullmatch(r'show_doc\(\s*"([\w.]+)"\s*\)', source):
                waiting.append(call[1])
            elif cell["cell_type"] == "code":
                found |= dict.fromkeys(waiting, source)
                waiting = []
    return found


def short_names(package: Path) -> dict[str, str]:
    """The name under which `import lifehist` offers a definition, by the definition's full name."""
    tree = ast.parse((package / "__init__.py").read_text("utf-8"))
    lines = [node for node in ast.walk(tree) if isinstance(node, ast.ImportFrom)]
    homes = [
        (str(line.module).removeprefix("lifehist."), a.name) for line in lines for a in line.names
    ]
    return {f"lifehist.{module}.{name}": f"lifehist.{name}" for module, name in homes}


def parts_of(node: Definition) -> Iterator[Part]:
    if isinstance(node, ast.ClassDef):
        for line in node.body:
            if isinstance(line, ast.AnnAssign) and "ClassVar" not in ast.unparse(line.annotation):
                yield ast.unparse(line.target), line, line.value
        return
    given = node.args
    placed = [*given.posonlyargs, *given.args]
    defaults = [None] * (len(placed) - len(given.defaults)) + [*given.defaults, *given.kw_defaults]
    for argument, default in zip([*placed, *given.kwonlyargs], defaults, strict=True):
        yield argument.arg, argument, default
    for stars, rest in [("*", given.vararg), ("**", given.kwarg)]:
        if rest:
            yield stars + rest.arg, rest, None


def explained(part: Part, comments: Mapping[int, str]) -> str:
    """One item of the list, or nothing if it has no comment."""
    name, node, default = part
    first, last = getattr(node, "lineno", 0), getattr(default or node, "end_lineno", 0)
    words = " ".join(comments[line] for line in range(first, last + 1) if line in comments)
    if not words or name in ("self", "cls"):
        return ""
    text = f"- `{name}`: {words.rstrip('.')}."
    if default is not None and not isinstance(default, ast.Lambda):
        text += f" Default: `{ast.unparse(default)}`."
    return textwrap.fill(text, WIDTH, subsequent_indent="  ", break_on_hyphens=False)


def full_docstring(node: Definition, comments: Mapping[int, str], example: str) -> str:
    blocks = [ast.get_docstring(node) or ""]
    if items := list(filter(None, (explained(part, comments) for part in parts_of(node)))):
        blocks += ["Fields:" if isinstance(node, ast.ClassDef) else "Arguments:", "\n".join(items)]
    if example:
        blocks += ["Example:", textwrap.indent(example, "    ")]
    return "\n\n".join(blocks)


def public(body: list[ast.stmt]) -> Iterator[Definition]:
    """The definitions with a docstring, and the methods among them."""
    for node in body:
        if isinstance(node, Definition) and ast.get_docstring(node) and node.name[0] != "_":
            yield node
        if isinstance(node, ast.ClassDef):
            yield from public(node.body)


def expand(source: str, shown: Mapping[str, str]) -> str:
    """A module's text with full docstrings, given the examples of its names."""
    tokens = tokenize.generate_tokens(io.StringIO(source).readline)
    comments = {
        token.start[0]: re.sub(r"# (type|noqa|fmt):.*", "", token.string).lstrip("# ").strip()
        for token in tokens
        if token.type == tokenize.COMMENT and token.line[: token.start[1]].strip()
    }
    lines, tree = source.split("\n"), ast.parse(source)
    for node in sorted(public(tree.body), key=lambda node: -node.body[0].lineno):
        text = full_docstring(node, comments, shown.get(node.name, "") * (node in tree.body))
        if text != ast.get_docstring(node):
            old, safe = node.body[0], text.replace("\\", "\\\\").replace('"""', r"\"\"\"")
            new = textwrap.indent(f'"""{safe}\n"""', " " * old.col_offset)
            lines[old.lineno - 1 : old.end_lineno] = new.split("\n")
    return "\n".join(lines)


def expand_all(package: Path, reference: Path) -> None:
    shown = examples(reference)
    shown |= {full: shown[short] for full, short in short_names(package).items() if short in shown}
    for path in package.rglob("*.py"):
        module = ".".join(path.relative_to(package.parent).with_suffix("").parts)
        own = {k.rpartition(".")[2]: v for k, v in shown.items() if k.rpartition(".")[0] == module}
        path.write_text(expand(path.read_text("utf-8"), own), "utf-8")
