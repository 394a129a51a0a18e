"""The built site and the reports, opened from disk in Chromium with the network off."""

import shutil
from pathlib import Path
from urllib.parse import unquote, urlparse

import pytest
from playwright.sync_api import sync_playwright

import lifehist

pytestmark = pytest.mark.browser
SITE = Path(__file__).resolve().parent.parent / "_site"
FAULTS = """() => {
    const prose = document.querySelector("main").cloneNode(true);
    prose.querySelectorAll("pre, code, math, .katex, style").forEach(node => node.remove());
    return {
        raw_latex: prose.textContent.match(/\\\\[a-zA-Z(\\[]+|\\$[^$]+\\$/g) || [],
        bad_maths: [...document.querySelectorAll(".katex-error, merror")].map(e => e.textContent),
        bad_images: [...document.images].filter(i => !i.naturalWidth).map(i => i.alt),
        stray_output: [...document.querySelectorAll(".cell-output-stderr, .cell-output-error")]
            .map(e => e.textContent),
        too_wide: document.documentElement.scrollWidth > innerWidth + 1,
    };
}"""


@pytest.fixture(scope="module")
def visit():
    """Open a file at desktop and phone widths, and fail on anything broken or fetched."""
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        browser = playwright.chromium.launch(executable_path=path)
        page, trouble = browser.new_context(offline=True).new_page(), []
        page.on("requestfailed", lambda request: trouble.append(request.url))
        page.on("pageerror", lambda error: trouble.append(str(error)))

        def open_page(file):
            trouble.clear()
            page.goto(file.as_uri())
            page.evaluate("document.fonts.ready")
            for width in (390, 1280):
                page.set_viewport_size({"width": width, "height": 900})
                faults = {name: found for name, found in page.evaluate(FAULTS).items() if found}
                assert not faults and not trouble, (width, faults, trouble)
            return page

        yield open_page
        browser.close()


@pytest.mark.parametrize(
    "file", sorted(SITE.rglob("*.html")), ids=lambda p: str(p.relative_to(SITE))
)
def test_a_page_is_whole(visit, file):
    for link in map(urlparse, visit(file).evaluate("[...document.links].map(a => a.href)")):
        if link.scheme == "file":
            target = Path(unquote(link.path))
            assert target.is_file(), link
            assert not link.fragment or f'id="{link.fragment}"' in target.read_text("utf-8"), link


def test_a_chapter_shows_its_equations_and_figures(visit):
    page = visit(SITE / "leslie/euler_lotka.html")
    assert page.locator(".katex-display").count() >= 3 and page.locator("main img").count() >= 2
    loaded = page.evaluate(
        "[...document.fonts].filter(f => f.status == 'loaded').map(f => f.family)"
    )
    assert "KaTeX_Math" in loaded


def test_a_chapter_shows_its_aims_and_folds_its_solutions(visit):
    assert visit(SITE / "leslie/introduction.html").locator("h2", has_text="Aims").is_visible()
    page = visit(SITE / "leslie/exercises.html")
    answer = page.get_by_text("A year’s delay must be paid for")
    assert not answer.is_visible() and page.locator("h2", has_text="A short cut").is_visible()
    page.locator("details.solution > summary").first.click()
    assert answer.is_visible()


def test_search_works_from_disk(visit):
    page = visit(SITE / "leslie/matrix.html")
    page.locator(".smalldocs-search input:visible").first.fill("McGurk")
    page.locator(".smalldocs-search-results a[href*='early_life/mortality']").first.wait_for()


def test_a_report_shows_its_equations_and_figures(visit, tmp_path):
    name = "<script>document.title = 'ran'</script>"
    lifehist.save(lifehist.prior("atlantic-bluefin", 2000, settings={"name": name}), tmp_path)
    page = visit(tmp_path / "report.html")
    assert page.title() == page.inner_text("h1") == name
    top, bottom = (page.locator("mfrac > *").nth(i).bounding_box() for i in (0, 1))
    assert top["y"] + top["height"] <= bottom["y"]
    assert page.locator("img").count() >= 3


REPORTS = [
    f"format1/{kind}" for kind in ("biomass", "growth", "modes", "sensitivity", "comparison")
]
REPORTS += [
    f"samples1/{kind}" for kind in ("mortality", "spr", "per-recruit", "synthesis", "fecundity")
]
REPORTS += ["evaluate1/evaluate"]


@pytest.mark.parametrize("kind", REPORTS)
def test_every_other_report_is_whole(visit, tmp_path, kind):
    lifehist.save(lifehist.load(SITE.parent / "tests/fixtures" / kind), tmp_path)
    assert visit(tmp_path / "report.html").locator("img").count() >= 1
