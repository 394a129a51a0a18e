"""Run a page of the book in a Jupyter kernel, as its reader does."""

import re
import symtable

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError


def assigned(source):
    """The global names that a cell sets, other than by importing them."""
    symbols = symtable.symtable(source, "cell", "exec").get_symbols()
    return {symbol.get_name() for symbol in symbols if symbol.is_assigned()}


def lacks_data(error, unset):
    """Whether a cell failed for want of a data set, or of a name that a skipped cell sets."""
    name = re.match(r"name '(\w+)' is not defined", error.evalue)
    if error.ename == "NameError" and name:
        return name[1] in unset
    return error.ename == "MissingData"


def run_in_kernel(path):
    """Run every cell in order. Return how many were skipped, because they need absent data."""
    notebook = nbformat.read(path, as_version=4)
    where = {"metadata": {"path": str(path.parent)}}
    client = NotebookClient(notebook, kernel_name="python3", timeout=1800, resources=where)
    unset, skipped = set(), 0
    with client.setup_kernel():
        for number, cell in enumerate(notebook.cells):
            try:
                client.execute_cell(cell, number)
            except CellExecutionError as error:
                if not lacks_data(error, unset):
                    raise
                names = assigned(cell.source)
                unset |= names
                skipped += 1
                # An earlier value must not stand in for the one that this cell would have set.
                forget = f"for _name in {sorted(names)}: globals().pop(_name, None)"
                client.execute_cell(nbformat.v4.new_code_cell(forget), number)
    return skipped
