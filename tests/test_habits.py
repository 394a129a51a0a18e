"""What all of the Python interface has in common, and the help of each command."""

import ast
import inspect
import re
import shlex
from pathlib import Path

import matplotlib.pyplot as plt
import pandas as pd
import pytest
from layers import PACKAGE, read_modules
from typer.main import get_command

import lifehist
from lifehist.cli.main import app
from lifehist.core.helping import HELP
from lifehist.core.results.kinds import KINDS
from lifehist.core.wording import argument_for
from lifehist.steepness.density_dependence import compensation_ratio

pytestmark = pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")
FIXTURES = Path(__file__).with_name("fixtures")
COMMANDS = get_command(app).commands
QUICK = {"quick": True, "peels": 0}


def test_an_assessment_takes_tables_or_a_stock(tmp_path):
    catch, index, _ = lifehist.simulate_stock()
    index.to_csv(tmp_path / "index.csv", index=False)
    stock = lifehist.read_stock(catch, index)
    direct = lifehist.fit_biomass(catch, index=tmp_path / "index.csv", **QUICK)
    assert direct.draws.K.to_numpy() == pytest.approx(lifehist.fit_biomass(stock, **QUICK).draws.K)
    with pytest.raises(lifehist.InputError, match="read already"):
        lifehist.fit_biomass(stock, index=index)


@pytest.mark.fit
def test_a_growth_fit_takes_a_path_and_either_name_of_its_curve(tmp_path):
    fish = lifehist.simulate_fish()[["age", "length_cm"]]
    fish.to_csv(tmp_path / "fish.csv", index=False)
    direct = lifehist.fit_growth(tmp_path / "fish.csv", "von-Bertalanffy", quick=True)
    read = lifehist.fit_growth(lifehist.read_growth(ages=fish), "vb", quick=True)
    assert direct.run["curve"] == "vb" and not direct.run["warnings"]
    assert direct.draws.Linf.to_numpy() == pytest.approx(read.draws.Linf)


def test_a_growth_table_of_doubtful_kind_is_not_guessed_silently():
    from lifehist.growth.reading.any_table import as_growth_data

    fish = lifehist.simulate_fish()[["age", "length_cm"]]
    twice = as_growth_data(
        pd.concat([fish.round().assign(fish=fish.index, reader=r) for r in "AB"])
    )
    assert list(twice.sources) == ["ages"] and "could also be readings" in twice.notes[-1]
    assert list(as_growth_data(lifehist.simulate_lengths()).sources) == ["lengths"]
    with pytest.raises(lifehist.InputError, match="As tags: .*\n.*As modes: "):
        lifehist.fit_growth(fish[["age"]].assign(colour=3))
    with pytest.raises(lifehist.InputError, match="^absent.csv"):
        lifehist.fit_growth("absent.csv")


@pytest.mark.parametrize("name", [name for name in lifehist.__all__ if name.startswith("fit_")])
def test_every_fit_takes_a_path_first(name):
    with pytest.raises(lifehist.InputError, match="absent.csv"):
        settings = {"Linf": 60, "M_k": 1.5, "L50": 30, "L95": 35} if name == "fit_spr" else None
        getattr(lifehist, name)("absent.csv", settings=settings)


def test_both_ways_to_save_write_the_same_folder(tmp_path):
    result = lifehist.load(FIXTURES / "weight1/weight")
    folders = result.save(tmp_path / "a"), lifehist.save(result, tmp_path / "b")
    first, second = ({p.name: p.read_bytes() for p in folder.iterdir()} for folder in folders)
    assert first == second and "report.html" in first
    assert not (result.save(tmp_path / "a", report=False) / "report.html").exists()


@pytest.mark.parametrize("kind", KINDS)
def test_every_result_plots(kind):
    runs = sorted(FIXTURES.glob("*/*/run.json"))
    folder = next(run.parent for run in runs if f'"kind": "{kind}"' in run.read_text("utf-8"))
    figure = lifehist.load(folder).plot().get_figure(root=True)
    assert any(ax.has_data() for ax in figure.axes)
    plt.close(figure)


def test_either_spelling_is_accepted():
    assert lifehist.harvest_rule("hockey_stick") == lifehist.harvest_rule("hockey-stick")
    assert lifehist.harvest_rule("2_over_3").name == lifehist.procedure("2_over_3").name
    assert compensation_ratio(0.8, "beverton-holt") == pytest.approx(16)
    curves = [lifehist.growth_curve(name, Linf=60, k=0.2) for name in ("vb", "von_bertalanffy")]
    assert curves[0] == curves[1]
    assert lifehist.load_species("blacktip_shark").name == "Common blacktip shark"
    cod = lifehist.new_species("Cod", "Gadidae", 150, 25)
    respelt = {"growth.curve": "vb", "population.recruitment": "beverton-holt"}
    assert lifehist.load_species(cod, respelt).to_toml() == cod.to_toml()
    blocks = cod.to_dict()
    blocks["growth"]["curve"] = "vb"
    assert lifehist.Species(**blocks).to_toml() == cod.to_toml()


def test_a_message_names_the_argument_in_python_and_the_flag_in_a_command(cli):
    catch, index, _ = lifehist.simulate_stock()
    catch.to_csv("catch.csv", index=False)
    with pytest.raises(lifehist.InputError, match='^last_advice needs a rule.* rule="ices"'):
        lifehist.fit_biomass(catch, last_advice=5000)
    done = cli("biomass", "--catch", "catch.csv", "--last-advice", 5000)
    assert "--last-advice needs a rule. Add one, such as --rule ices" in done.stderr
    with pytest.warns(lifehist.LifehistWarning) as caught:
        lifehist.fit_biomass(catch, index=index, prior_as="annual", **QUICK)
    assert str(caught[0].message) == "prior_as annual was ignored, because there is no prior."


ONLY_IN_COMMANDS = (
    "cli.",
    "site.",
    "core.commands",
    "core.new_files",
    "core.preview",
    "core.wording",
)
NOT_MESSAGES = ("core.datasets.catalogue", "core.sampling.compiling", "core.helping", "_modidx")


def test_every_flag_in_a_message_is_an_argument_in_python():
    functions = [getattr(lifehist, name) for name in lifehist.__all__]
    arguments = {
        p for f in filter(inspect.isfunction, functions) for p in inspect.signature(f).parameters
    }
    flags = set()
    for name, module in read_modules(PACKAGE).items():
        if not (
            name.startswith(ONLY_IN_COMMANDS + NOT_MESSAGES)
            or name.endswith(("command", "options"))
        ):
            nodes = list(ast.walk(module.tree))
            docstrings = {id(node.value) for node in nodes if isinstance(node, ast.Expr)}
            texts = [
                n.value for n in nodes if isinstance(n, ast.Constant) and id(n) not in docstrings
            ]
            flags.update(re.findall(r"(?<![\w-])--([a-z][\w-]*)", " ".join(map(str, texts))))
    assert len(flags) > 50
    assert {
        flag for flag in flags if argument_for(flag).partition("=")[0] not in arguments
    } == set()


@pytest.mark.parametrize("name", COMMANDS)
def test_help_is_grouped_and_ends_with_an_example_that_parses(cli, name):
    command = COMMANDS[name]
    options = [p for p in command.params if p.opts[0].startswith("--")]
    groups = [option.rich_help_panel for option in options]
    assert all(groups) and all(groups.count(group) <= 10 for group in groups)
    own = HELP[command.callback.__name__]
    named = {f"--{flag}" for flags in own.groups.values() for flag in flags.split()}
    assert named <= {option.opts[0] for option in options}
    program, first, *words = shlex.split(own.example)
    assert (program, first) == ("lifehist", name) and command.make_context(name, words)
    assert " ".join(cli(name, "--help").stdout.split()).endswith(own.example)
