"""A lesson's equation is the one that the commands run."""

import ast
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pandas as pd
import pytest
from layers import PACKAGE, read_modules
from nbdev.export import nb_export

import lifehist

PRIOR = "prior atlantic-bluefin --draws 2000"
FITS = {
    "steepness": "recruitment recruits.csv --draws 300",
    "biomass": "biomass --catch catch.csv --index index.csv --peels 0 --draws 300",
    "growth": "growth --ages fish.csv --quick --draws 100",
}


def after_doubling(lesson, term, command, root):
    """Double a term in a copy of a lesson, export it, and run a command on that package."""
    shutil.copytree(PACKAGE, "edited/lifehist")
    text = (root / "nbs" / lesson).read_text("utf-8")
    assert text.count(term) == 1
    Path("edited/lesson.ipynb").write_text(text.replace(term, f"2 * {term}"), "utf-8")
    nb_export("edited/lesson.ipynb", Path("edited/lifehist").resolve())
    program = [sys.executable, "-c", "from lifehist.cli.main import main; main()"]
    subprocess.run(
        [*program, *command.split(), "--no-report", "--out", "after"],
        env=os.environ | {"PYTHONPATH": str(Path("edited").resolve())},
        check=True,
        capture_output=True,
    )
    return medians("after")


def medians(folder):
    summary = pd.read_csv(f"{folder}/summary.csv").query("subset == 'all'")
    return summary.set_index("quantity")["q50"]


def both_ways(cli, root, lesson, term, command):
    assert cli(*command.split(), "--no-report", "--out", "before").returncode == 0
    return medians("before"), after_doubling(lesson, term, command, root)


def test_twice_the_daily_mortality(cli, root):
    term = "np.exp(log_rate + exponent * log_w)"
    before, after = both_ways(cli, root, "early_life/mortality.ipynb", term, PRIOR)
    unhatched = 0.693
    assert after["M0"] - unhatched == pytest.approx(2 * (before["M0"] - unhatched), rel=0.01)


def test_twice_the_daughters(cli, root):
    before, after = both_ways(cli, root, "leslie/life_table.ipynb", "f * g * young", PRIOR)
    assert after["R0"] == pytest.approx(2 * before["R0"]) and after["r"] > before["r"]


@pytest.mark.fit
def test_twice_the_crowding(cli, root):
    lifehist.simulate_recruitment().to_csv("recruits.csv", index=False)
    lesson, term = "steepness/recruitment.ipynb", "S / S_star\\n"
    before, after = both_ways(cli, root, lesson, term, FITS["steepness"])
    assert after["S_crowded"] == pytest.approx(2 * before["S_crowded"], rel=0.1)


@pytest.mark.fit
def test_twice_the_squared_error_of_an_index(cli, root):
    catch, index, _ = lifehist.simulate_stock()
    catch.to_csv("catch.csv", index=False)
    index.to_csv("index.csv", index=False)
    lesson, term = "biomass/state_space.ipynb", "(log_I - log_qK - log_P) ** 2"
    before, after = both_ways(cli, root, lesson, term, FITS["biomass"])
    assert after["obs_var[index_2]"] == pytest.approx(2 * before["obs_var[index_2]"], rel=0.15)


@pytest.mark.fit
def test_twice_the_length_at_age(cli, root):
    lifehist.simulate_fish()[["age", "length_cm"]].to_csv("fish.csv", index=False)
    lesson, term = "growth/growth_curves.ipynb", "Linf * (1 - xp.exp("
    before, after = both_ways(cli, root, lesson, term, FITS["growth"])
    assert after["Linf"] == pytest.approx(before["Linf"] / 2, rel=0.01)


def test_the_package_uses_every_function_that_a_lesson_exports(root):
    modules = read_modules(PACKAGE).values()
    nodes = [node for module in modules for node in ast.walk(module.tree)]
    used = {node.id for node in nodes if isinstance(node, ast.Name)}
    used |= {node.attr for node in nodes if isinstance(node, ast.Attribute)}
    lessons = [node for module in modules if module.is_lesson for node in module.tree.body]
    exported = {node.name for node in lessons if isinstance(node, ast.FunctionDef)}
    released = (root / "tests/fixtures/released_names_0.2.txt").read_text("utf-8").split()
    unused = exported - used - set(released)
    assert unused == {"log_weight_likelihood"}  # It has a faster form, tested against it
