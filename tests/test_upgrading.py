"""The settings on the upgrade page give the numbers that release 0.1.0 gave with its defaults."""

import pytest

import lifehist

pytestmark = [pytest.mark.fit, pytest.mark.filterwarnings("ignore::lifehist.LifehistWarning")]


def advised(root, settings):
    page = (root / "nbs/guide/upgrading.md").read_text("utf-8")
    assert all(f"{name}={value}" in page for name, value in settings.items())
    return settings


def test_an_assessment_with_a_free_shape(root, data):
    settings = {
        "initial_depletion": "lognormal(median=0.9, sigma=0.25)",
        "r": "lognormal(median=0.25, sigma=0.7, high=2)",
    }
    stock = lifehist.read_stock(data("atlantic_bigeye/catch.csv"), data("atlantic_bigeye/cpue.csv"))
    fit = lifehist.fit_biomass(stock, "pella", settings=advised(root, settings), peels=0)
    medians = fit.draws[["r", "K", "m", "B_Bmsy"]].median().tolist()
    assert medians == pytest.approx([0.274, 1_657_000, 1.646, 0.652], rel=0.05)


def test_growth_from_tags(root, data):
    tags = lifehist.read_growth(tags=data("pacific_skipjack_growth/tags.csv"))
    fit = lifehist.fit_growth(tags, settings=advised(root, {"cv_linf": 0, "cv_growth": 0}))
    assert fit.draws[["Linf", "k"]].median().tolist() == pytest.approx([63.64, 1.463], rel=0.02)
