"""The built site and the reports, in Chromium with the network off.

Pages are served from this process, and any request for another address is a failure. Some are
also opened straight from disk, where they must be readable but have no search.
"""

import re
import shutil
from functools import cache, partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread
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
        raw_quarto: prose.textContent.match(/:::|\\{#[\\w.-]+\\}|@(eq|fig)-/g) || [],
        too_wide: document.documentElement.scrollWidth > innerWidth + 1,
    };
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *ignored):
        pass


@pytest.fixture(scope="module")
def address():
    with ThreadingHTTPServer(("127.0.0.1", 0), partial(Quiet, directory=SITE)) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/"
        server.shutdown()


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        path = shutil.which("chromium") or shutil.which("google-chrome")
        no_names = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
        yield playwright.chromium.launch(executable_path=path, args=[no_names])


@pytest.fixture(scope="module")
def visit(browser, address):
    """Open a file at desktop and phone widths, and fail on anything broken or fetched."""
    page, trouble, local = browser.new_page(), [], (address, "file:", "data:")
    page.on("request", lambda asked: asked.url.startswith(local) or trouble.append(asked.url))
    page.on("response", lambda answer: answer.status < 400 or trouble.append(answer.url))
    page.on("pageerror", lambda error: trouble.append(str(error)))

    def open_page(file, served=True):
        trouble.clear()
        served = served and file.is_relative_to(SITE)
        page.goto(address + file.relative_to(SITE).as_posix() if served else file.as_uri())
        page.evaluate("document.fonts.ready")
        for width in (390, 1280):
            page.set_viewport_size({"width": width, "height": 900})
            faults = {name: found for name, found in page.evaluate(FAULTS).items() if found}
            assert not faults and not trouble, (width, faults, trouble)
        return page

    return open_page


@cache
def anchors(file):
    return set(re.findall(r' id="([^"]+)"', file.read_text("utf-8")))


PAGES = [path for path in sorted(SITE.rglob("*.html")) if "site_libs" not in path.parts]


def test_every_notebook_and_guide_has_a_page():
    nbs = SITE.parent / "nbs"
    sources = [p for p in [*nbs.rglob("*.ipynb"), *nbs.rglob("*.md")] if "/." not in p.as_posix()]
    assert {SITE / path.relative_to(nbs).with_suffix(".html") for path in sources} == set(PAGES)


@pytest.mark.parametrize("file", PAGES, ids=lambda p: str(p.relative_to(SITE)))
def test_a_page_is_whole(visit, address, file):
    links = visit(file).locator("a[href]:not(.anchorjs-link)")  # Those make their own targets
    for href in set(links.evaluate_all("links => links.map(a => a.href)")):
        if href.startswith(address):
            link = urlparse(href)
            target = SITE / unquote(link.path)[1:]
            target = target / "index.html" if target.is_dir() else target
            assert target.is_file() and target.suffix not in (".md", ".ipynb"), href
            assert not link.fragment or unquote(link.fragment) in anchors(target), href


@pytest.mark.parametrize("served", [True, False])
def test_a_chapter_shows_its_equations_and_figures(visit, served):
    page = visit(SITE / "leslie/euler_lotka.html", served)
    assert page.inner_text("h1.title >> visible=true").startswith("2.4 ")
    assert page.locator(".katex-display .tag").first.inner_text().strip("\u200b\n ") == "(1)"
    assert page.locator("figcaption").first.inner_text().startswith("Figure\xa01")
    assert page.locator(".callout-tip", has_text="What an assessor").count() == 1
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
    page.locator(".callout-header", has_text="Solution").first.click()
    answer.wait_for()


@pytest.mark.parametrize(
    "words, wanted, within",
    [
        ("McGurk", "early_life/mortality", 3),
        ("cv_growth", "guide/command_line", 5),
        ("table format", "guide/tables", 1),
    ],
)
def test_search_puts_the_book_and_the_guides_first(visit, words, wanted, within):
    page = visit(SITE / "leslie/matrix.html")
    page.locator("#quarto-search button").first.click()
    page.locator(".aa-Input").fill(words)
    links = page.locator("a.search-result-link")
    links.first.wait_for()
    found = list(dict.fromkeys(urlparse(a.get_attribute("href")).path for a in links.all()))
    assert any(wanted in path for path in found[:within]), found


def test_a_lesson_and_its_entries_lead_to_each_other(visit):
    page = visit(SITE / "biomass/scale.html")
    with page.expect_download() as download:
        page.get_by_text("This page as a notebook").click()
    notebook = SITE.parent / "nbs/biomass/scale.ipynb"
    assert download.value.suggested_filename == notebook.name
    assert download.value.path().read_bytes() == notebook.read_bytes()
    page.locator("main a", has_text="widest_span").first.click()
    page.wait_for_url("**/reference/biomass.html#lifehist.biomass.scale.widest_span")
    page.locator("section[id$='widest_span'] a", has_text="How big is the stock").click()
    page.wait_for_url("**/biomass/scale.html")


def test_citations_come_from_the_bibliography(visit):
    page = visit(SITE / "pressure/introduction.html")
    assert page.locator(".citation").first.inner_text() == "Nelson (2002)"
    assert "pinfish" in page.inner_text("#ref-nelson2002")
    entries = (SITE.parent / "nbs/references.bib").read_text("utf-8").count("\n@") + 1
    assert visit(SITE / "guide/references.html").locator(".csl-entry").count() == entries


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
