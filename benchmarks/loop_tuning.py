"""Candidates for the recommended advice, tried on the tuning fish alone.

Usage: python benchmarks/loop_tuning.py FOLDER cuts | rises | verdict. FOLDER keeps finished work.

- `cuts` tries the level rule alone on the overfished history, where a fit is seldom accepted. The
  winner has the highest yield among those whose worst risk under 0.3 SSBmsy is 25% or less.
- `rises` tries it on the light history, behind the fit and alone. Alone shows what a bolder power
  would risk if the fit did not stop it.
- `verdict` tries limits on the fit, in front of one cautious fallback, on three of the fish.
"""

import sys
import warnings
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
CAUTIOUS = procedure("level", unfished=2.0, rise_power=0.25, largest_rise=0.2)


def gated(
    data: Observed, spans: tuple[float, float], fallback: str = "level", rise: float | None = None
) -> float:
    """The fit's catch if its span is under the limit, which is the second for light fishing."""
    fit = assess(data, as_plan(data, "ices"), "schaefer", None, precise=False)
    limit = spans[1] if fit.draws["F_Fmsy"].median() < 0.5 else spans[0]
    if span(fishing_pressure(fit.draws)) >= limit:
        most = CAUTIOUS(data)
        return min(fit.catch, most if fallback == "level" else two_over_three(data))
    if rise and data.last_advice():
        return min(fit.catch, rise * starting_catch(data))
    return fit.catch


def behind_fit(data: Observed, rise_power: float) -> float:
    """The recommended advice, with another power for a stock that seems to be above Bmsy."""
    fit = assess(data, as_plan(data, "ices"), "schaefer", None, precise=False)
    return fit.catch if fit.accepted else min(fit.catch, by_level(data, rise_power=rise_power))


def blind(data: Observed, rule: Procedure) -> float:
    """A rule that sees no catch from before the index began."""
    return rule(data._replace(catch=data.catch.loc[data.index.index[0] :]))


def cuts() -> list[Procedure]:
    rules = [procedure("level", cut_power=power) for power in (0.2, 0.3, 0.4, 0.5, 0.75, 1.0)]
    rules += [procedure("level", largest_rise=rise) for rise in (0.3, 0.5)]
    rules += [procedure("level", lengths=False)]
    rules += map(procedure, ["2-over-3", "rfb", "chr"])
    return [*rules, procedure(blind, name="level, with no early catches", rule=procedure("level"))]


def rises() -> list[Procedure]:
    return [procedure(rule, rise_power=p) for rule in (behind_fit, "level") for p in (0.5, 1.0)]


def verdicts() -> list[Procedure]:
    return [
        procedure(gated, name="spans 10 and 5, 2-over-3", spans=(10, 5), fallback="2-over-3"),
        procedure(gated, name="spans 10 and 5", spans=(10, 5)),
        procedure(gated, name="spans 10 and 5, rises of 20%", spans=(10, 5), rise=1.2),
        procedure(gated, name="spans 5 and 3", spans=(5, 3)),
        procedure(gated, name="never accepted", spans=(1, 1)),
    ]


def main(folder: Path, which: str) -> None:
    candidates, fish, histories, replicates = {
        "cuts": (cuts(), list(TUNING), ["overfished"], 200),
        "rises": (rises(), list(TUNING), ["light"], 50),
        "verdict": (verdicts(), list(TUNING)[:3], [], 20),
    }[which]
    runs = (run_fish(name, candidates, replicates, SEED, folder, histories) for name in fish)
    found = pd.concat(runs)
    table = headline(found)
    table["yield to MSY"] = found["yield"].clip(upper=1).groupby(found["procedure"]).mean()
    print(table.round(3).to_string())
    for part in ("history", "fish"):
        apart = found.pivot_table(["risk_0.5", "yield"], "procedure", part, sort=False)
        print(apart.round(2).to_string())


if __name__ == "__main__":
    warnings.simplefilter("ignore", lifehist.LifehistWarning)
    main(Path(sys.argv[1]), sys.argv[2])
