"""The recipes in CONTRIBUTING.md, followed from outside the package, through to the report."""

from pathlib import Path

import pandas as pd
import pytest

import lifehist
from lifehist.core.report.page import page, table
from lifehist.core.results.checks import CHECKS, in_range, register_check
from lifehist.core.results.kinds import KINDS, register_kind
from lifehist.core.results.records import run_record
from lifehist.core.results.result import TableResult
from lifehist.priors.tools import TOOLS, Export, register_export


@pytest.fixture(autouse=True)
def leave_no_registration():
    import lifehist.biomass.result  # noqa: F401  # Registers the built-in checks

    tools, kinds = dict(TOOLS), dict(KINDS)
    checks = {kind: list(functions) for kind, functions in CHECKS.items()}
    yield
    for registry, before in [(TOOLS, tools), (KINDS, kinds)]:
        for name in registry.keys() - before.keys():
            del registry[name]
    CHECKS["biomass"][:] = checks["biomass"]


def report_of(result, folder):
    return Path(lifehist.save(result, folder), "report.html").read_text("utf-8")


def test_an_export(tmp_path):
    @register_export("aspic.txt", "ASPIC")
    def for_aspic(request):
        return Export(f"r = {request.viable['r'].median():.3f}\n", ["The median."], [])

    prior = lifehist.prior("blacktip-shark", 1000)
    line = f"r = {prior.viable.r.median():.3f}"
    report = report_of(prior, tmp_path)
    assert "ASPIC (aspic.txt)" in report and line in report and "JABBA (jabba.R)" in report
    assert (tmp_path / "aspic.txt").read_text().splitlines()[-1] == line


@pytest.mark.fit
def test_a_check(tmp_path):
    @register_check("biomass")
    def enough_years(fit):
        years = len(fit.tables["catch"])
        yield in_range("short_series", "Years of catch", years, low=50, warning="Few years.")

    stock = lifehist.read_stock(*lifehist.simulate_stock()[:2])
    with pytest.warns(lifehist.LifehistWarning) as caught:
        fit = lifehist.fit_biomass(stock, peels=0, draws=300)
    assert "short_series" in [getattr(warning.message, "kind", "") for warning in caught]
    assert fit.checklist().values[-1].tolist() == ["Years of catch", "40", "over 50", False]
    report = report_of(fit, tmp_path)
    assert "Years of catch" in report and "Few years." in report
    assert "short_series" in [note.kind for note in lifehist.load(tmp_path).run["warnings"]]


def test_a_kind_of_result(tmp_path):
    class Tally(TableResult):
        kind = "tally"

        def summary(self):
            return self.tables["fish"]

        def headline(self):
            return f"{self.summary()['q50'].sum()} fish."

    def tally_report(tally):
        return page(
            tally.run["name"], tally.headline(), tally.run, {"Fish": [table(tally.summary())]}
        )

    register_kind("tally", Tally, tally_report)
    run = run_record("tally", 1, None, {}, 0) | {"name": "Haul 7", "warnings": []}
    fish = pd.DataFrame({"quantity": ["cod", "ling"], "subset": "all", "q50": [12, 30]})
    assert "42 fish." in report_of(Tally({"fish": fish}, run), tmp_path)
    assert lifehist.compare({"haul": lifehist.load(tmp_path)}).summary().q50.tolist() == [12, 30]
