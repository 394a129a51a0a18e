"""Render the book into _site/, with maths and search that need no network or server."""

import json
import os
import re
import shutil
import subprocess
import tarfile
from pathlib import Path

from nbdev.serve import proc_nbs
from smalldocs.layout import KATEX

ROOT = Path(__file__).resolve().parent.parent
SITE = ROOT / "_site"
FETCH = 'await fetch(offset + "search.json");\n      index = await r.json();'
LOAD_SCRIPT = """await new Promise((onload, onerror) => document.head.append(
        Object.assign(document.createElement("script"), { src: offset + "search.js", onload, onerror })));
      index = window.searchIndex;"""  # noqa: E501


def bundle_katex() -> None:
    """Copy from npm the release of KaTeX that the pages link to, and point them at the copy."""
    release, cache = KATEX.split("/")[-2], ROOT / "_cache"
    archive = cache / f"{release.replace('@', '-')}.tgz"
    if not archive.exists():
        cache.mkdir(exist_ok=True)
        subprocess.run(["npm", "pack", "--silent", release], cwd=cache, check=True)
    with tarfile.open(archive) as package:
        package.extractall(cache, filter="data")
    unused = shutil.ignore_patterns("*.ttf", "*.woff", "*.mjs")
    shutil.copytree(cache / "package" / "dist", SITE / "katex", ignore=unused)
    shutil.copy(cache / "package" / "LICENSE", SITE / "katex")
    for page in SITE.rglob("*.html"):
        local = Path(os.path.relpath(SITE / "katex", page.parent)).as_posix()
        page.write_text(page.read_text("utf-8").replace(KATEX, local), "utf-8")


def bundle_search() -> None:
    """Load the search index as a script, because a page opened from disk may not fetch files."""
    index = (SITE / "search.json").read_text("utf-8")
    (SITE / "search.js").write_text(f"window.searchIndex = {index};", "utf-8")
    (script,) = SITE.rglob("smalldocs.js")
    before, after = script.read_text("utf-8").split(FETCH)
    script.write_text(before + LOAD_SCRIPT + after, "utf-8")


def fold_solutions(text: str) -> str:
    """In a notebook's JSON, fold the cells from each heading "Solution" to the next heading."""
    notebook, cells, folding = json.loads(text), [], False
    closing = {"cell_type": "markdown", "metadata": {}, "source": "</details>"}
    for cell in notebook["cells"]:
        source = "".join(cell["source"]).strip()
        if cell["cell_type"] == "markdown" and source.startswith("#"):
            if folding:
                cells.append(closing)
            folding = source == "### Solution"
            if folding:
                cell["source"] = '<details class="solution">\n<summary>Solution</summary>'
        cells.append(cell)
    if folding:
        cells.append(closing)
    return json.dumps(notebook | {"cells": cells})


def main() -> None:
    os.chdir(ROOT)
    pages = proc_nbs(force=True)
    for notebook in pages.rglob("*.ipynb"):  # nbdev adds a Quarto key that smalldocs would refuse
        text = re.sub(r"output-file: [\w.]+\\n", "", notebook.read_text("utf-8"))
        notebook.write_text(fold_solutions(text), "utf-8")
    subprocess.run(["smalldocs", "render", "--strict", "--quiet", pages], check=True)
    shutil.rmtree(SITE, ignore_errors=True)
    shutil.move(pages / "_site", SITE)
    bundle_katex()
    bundle_search()
    print(f"Open {SITE.name}/index.html")


if __name__ == "__main__":
    main()
