"""The HTML report. The tests marked `browser` need Chromium, and run by `make test-browser`."""

import shutil
import sys

import pytest
from studies import made_up

import portfolio

NAMES = ["</script><img src=x onerror=alert(1)>", "<a href='//x'>b</a> %{x} &amp; $a$", "plain"]
TIMES = dict(zip(NAMES, ([1, 2, None], [3, 4, 5], [None, None, 0.5]), strict=True))
PATHS = ["/p/<b>x</b>/<i>a.cnf", "/p/y/b.cnf", "/p/y/c.cnf"]


@pytest.fixture(scope="module")
def html(tmp_path_factory):
    folder = tmp_path_factory.mktemp("page")
    portfolio.report(made_up(folder / "runs.db", TIMES, paths=PATHS), html=folder / "report.html")
    return folder / "report.html"


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    chromium = shutil.which("chromium")
    assert chromium, "chromium is not on PATH"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium)


@pytest.fixture
def page(browser, html):
    page, troubles = browser.new_context(offline=True).new_page(), []
    page.on("pageerror", lambda error: troubles.append(error))
    page.on("dialog", lambda dialog: troubles.append(dialog.message))
    page.on("console", lambda message: message.type == "error" and troubles.append(message.text))
    page.on("request", lambda request: troubles.append(request.url))
    page.goto(html.as_uri())
    page.wait_for_selector("#formulas td")
    yield page
    page.close()
    assert [text for text in troubles if not str(text).startswith("data:")] == [html.as_uri()]


def first_column(page, table):
    return page.locator(f"#{table} td:first-child").all_text_contents()


def test_no_name_reaches_the_markup(html):
    assert not any(part in html.read_text() for part in ("<img src=x", "<a href='//x'", "<i>a.cnf"))


def test_without_plotly_the_error_says_what_to_install(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "plotly.offline", None)
    monkeypatch.delitem(sys.modules, "portfolio.studies.analysis.page", raising=False)
    with pytest.raises(portfolio.MissingExtraError, match=r"pip install '\.\[plot\]'"):
        portfolio.report(made_up(tmp_path / "runs.db", TIMES), html=tmp_path / "report.html")


@pytest.mark.browser
def test_names_stay_text(page):
    ranked = [NAMES[1], NAMES[0], NAMES[2]]
    assert first_column(page, "ranking") == [*ranked, "virtual best"]
    assert page.locator("#cactus .legendtext").all_text_contents() == [*ranked, "virtual best"]
    assert page.locator("#heat .xtick text").all_text_contents() == ranked
    assert "<b>x</b>/<i>a.cnf" in page.locator("#heat .ytick text").all_text_contents()
    assert page.locator("body img, body a, body b, body i").count() == 0


@pytest.mark.browser
def test_tables_sort_and_filter(page):
    page.locator("#formulas th").nth(2).click()
    assert first_column(page, "formulas")[0].endswith("a.cnf")
    page.locator("#formulas th").nth(2).click()
    assert first_column(page, "formulas")[0] == "y/c.cnf"
    page.fill("#filter", "b.cnf")
    assert first_column(page, "formulas") == ["y/b.cnf"]
    page.select_option("#group", label="folder <b>x</b> (1)")
    assert first_column(page, "ranking")[0] == NAMES[0]


@pytest.mark.browser
def test_the_plots_show_the_runs(page):
    def traces(plot, axis):
        return page.evaluate(f"document.getElementById('{plot}').data.map(t => t.{axis})")

    assert traces("cactus", "y") == [[3, 4, 5], [1, 2], [0.5], [0.5, 1, 2]]
    assert traces("scatter", "y")[0] == [1, 2, 20]
    page.select_option("#up", label="plain")
    assert traces("scatter", "y")[0] == [20, 20, 0.5]
    assert page.locator("#scatter .point").count() == 3
    assert page.locator("#heat .hm image").count() == 1
