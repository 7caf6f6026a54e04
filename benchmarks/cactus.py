"""Saves the cactus plot of a result database's HTML report as a PNG. Needs chromium."""

from __future__ import annotations

import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

import click
from playwright.sync_api import sync_playwright

import portfolio


@click.command(help=__doc__)
@click.argument("db", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@click.argument("picture", type=Path)
@click.option("--virtual-best/--no-virtual-best", default=True)
@click.option("--height", default=480, show_default=True, help="In pixels.")
def main(db: Path, picture: Path, virtual_best: bool, height: int) -> None:
    with TemporaryDirectory() as scratch, sync_playwright() as playwright:
        portfolio.report(db, html=(report := Path(scratch, "report.html")))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page = browser.new_context(offline=True, viewport={"width": 1000, "height": 900}).new_page()
        page.goto(report.as_uri())
        page.wait_for_selector("#cactus .legend")
        if not virtual_best:
            page.evaluate("Plotly.deleteTraces('cactus', -1).then(() => null)")
        page.evaluate(f"Plotly.relayout('cactus', {{height: {height}}}).then(() => null)")
        page.locator("#cactus .svg-container").screenshot(path=picture)


if __name__ == "__main__":
    main()
