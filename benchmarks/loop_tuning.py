"""Candidates for the recommended advice, tried on the tuning fish alone.

Usage: python benchmarks/loop_tuning.py FOLDER fallback | verdict. FOLDER keeps finished work.
`fallback` tries rules with no model, and `verdict` tries them behind the fit. The merit is the
mean yield (at most 1 in a scenario), less 1.5 times the mean risk, less 0.3 times the worst.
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
        most = by_level(data, unfished=2.0, power=0.25)  # One of the cautious candidates
        return min(fit.catch, most if fallback == "level" else two_over_three(data))
    if rise and data.last_advice():
        return min(fit.catch, rise * starting_catch(data))
    return fit.catch


def blind(data: Observed, rule: Procedure) -> float:
    """A rule that sees no catch from before the index began."""
    return rule(data._replace(catch=data.catch.loc[data.index.index[0] :]))


def fallbacks() -> list[Procedure]:
    grid = product((2.0, 3.0, 4.0), (0.15, 0.25, 0.35))
    rules = [procedure("level", unfished=top, power=power) for top, power in grid]
    rules.append(procedure("level", deepest_cut=0.3))
    alone = procedure("level", lengths=False)
    rules += [alone, *map(procedure, ["2-over-3", "rfb", "chr"])]
    unseeing = [procedure("level"), alone]
    return rules + [procedure(blind, name=f"blind {rule.name}", rule=rule) for rule in unseeing]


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
    found = pd.concat(run_fish(name, candidates, replicates, SEED, folder) for name in TUNING)
    table = headline(found)
    capped = found["yield"].clip(upper=1).groupby(found["procedure"]).mean()
    table["merit"] = capped - 1.5 * table["mean risk"] - 0.3 * table["worst risk"]
    print(table.round(3).to_string())
    by_history = found.pivot_table(["risk_0.5", "yield"], "procedure", "history", sort=False)
    print(by_history.round(2).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    main(Path(sys.argv[1]), sys.argv[2])
