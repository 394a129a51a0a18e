"""Candidates for the recommended advice, tried on the tuning fish alone.

Usage: python benchmarks/loop_tuning.py FOLDER fallback | verdict. FOLDER keeps finished work.
`fallback` tries rules with no model. The winner has the highest yield, counted up to MSY in each
scenario, among those with a mean risk of at most 15%. `verdict` tries limits on the fit, in front
of one cautious fallback. It is slow, so it uses only the first three fish.
"""

import sys
import warnings
from itertools import product
from pathlib import Path

import pandas as pd
from loop_fish import TUNING, headline, run_fish

import lifehist
from lifehist import procedure
from lifehist.biomass.checks.verdict import fishing_pressure
from lifehist.biomass.evaluate.fitted import as_plan, assess
from lifehist.biomass.evaluate.procedures import Procedure
from lifehist.biomass.scale import span
from lifehist.management.loop import Observed
from lifehist.management.procedures import by_level, starting_catch, two_over_three

SEED = 11


def gated(
    data: Observed, spans: tuple[float, float], fallback: str = "level", rise: float | None = None
) -> float:
    """The fit's catch if its span is under the limit, which is the second for light fishing."""
    fit = assess(data, as_plan(data, "ices"), "schaefer", None, precise=False)
    limit = spans[1] if fit.draws["F_Fmsy"].median() < 0.5 else spans[0]
    if span(fishing_pressure(fit.draws)) >= limit:
        most = by_level(data, unfished=2.0, power=0.25, largest_rise=0.2)
        return min(fit.catch, most if fallback == "level" else two_over_three(data))
    if rise and data.last_advice():
        return min(fit.catch, rise * starting_catch(data))
    return fit.catch


def blind(data: Observed, rule: Procedure) -> float:
    """A rule that sees no catch from before the index began."""
    return rule(data._replace(catch=data.catch.loc[data.index.index[0] :]))


def fallbacks() -> list[Procedure]:
    grid = product((3.0, 4.0), (0.25, 0.35), (0.2, 0.3, 0.4))
    rules = [procedure("level", unfished=u, power=p, largest_rise=rise) for u, p, rise in grid]
    rules += [procedure("level", unfished=2.0), procedure("level", deepest_cut=0.3)]
    rules += map(procedure, ["2-over-3", "rfb", "chr"])
    rules += [procedure("level", lengths=False)]
    return [*rules, procedure(blind, name="level, with no early catches", rule=procedure("level"))]


def verdicts() -> list[Procedure]:
    return [
        procedure(gated, name="spans 10 and 5, 2-over-3", spans=(10, 5), fallback="2-over-3"),
        procedure(gated, name="spans 10 and 5", spans=(10, 5)),
        procedure(gated, name="spans 10 and 5, rises of 20%", spans=(10, 5), rise=1.2),
        procedure(gated, name="spans 5 and 3", spans=(5, 3)),
        procedure(gated, name="never accepted", spans=(1, 1)),
    ]


def main(folder: Path, which: str) -> None:
    candidates, replicates = (fallbacks(), 100) if which == "fallback" else (verdicts(), 20)
    fish = list(TUNING) if which == "fallback" else list(TUNING)[:3]
    found = pd.concat(run_fish(name, candidates, replicates, SEED, folder) for name in fish)
    table = headline(found)
    table["yield to MSY"] = found["yield"].clip(upper=1).groupby(found["procedure"]).mean()
    print(table.round(3).to_string())
    by_history = found.pivot_table(["risk_0.5", "yield"], "procedure", "history", sort=False)
    print(by_history.round(2).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    main(Path(sys.argv[1]), sys.argv[2])
