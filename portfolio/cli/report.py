"""`portfolio report`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from portfolio.cli.options import configs_option, force_option, limit_option
from portfolio.cli.output import aligned, complain, emit_lines
from portfolio.errors import printable

if TYPE_CHECKING:
    from portfolio.studies.results import Ranking, Report, Standing

HEADINGS = ["config", "solved", "PAR-2", "95% interval", "wins", "alone", "decisions", "conflicts"]


@click.command(epilog="Exit status: 1 after an error, or if the database shows a wrong answer.")
@click.argument("db")
@configs_option("Rank only these; repeatable.")
@limit_option("Score as if this had been the limit.")
@click.option("--csv", metavar="FILE", help="Write one row a run; - is standard output.")
@click.option("--html", metavar="FILE", help="Write one page of plots and tables.")
@force_option
@click.option("--json", "json_output", is_flag=True, help="Print the ranking as JSON.")
def report(
    db: str,
    configs: tuple[str, ...],
    timeout: float | None,
    csv: str | None,
    html: str | None,
    force: bool,
    json_output: bool,
) -> int:
    """Say which configuration wins, where, and how surely."""
    from portfolio.studies.analysis.reporting import make_report

    if [csv, html].count("-") + json_output > 1:
        raise click.UsageError("only one of --csv, --html and --json can have standard output")
    if csv is not None and csv == html:
        raise click.UsageError("--csv and --html need different files")
    found = make_report(db, configs, timeout, csv, html, force)
    if json_output:
        emit_lines([json.dumps(asdict(found))])
    elif "-" not in (csv, html):
        emit_lines(map(printable, _as_text(found)))
    for sentence in found.wrong:
        complain("error", printable(sentence))
    return 1 if found.wrong else 0


def _as_text(found: Report) -> Iterator[str]:
    if found.overall is None:
        yield "The database has no runs of a bench to rank."
    else:
        yield from _section(f"All, at a limit of {found.timeout:g} s", found.overall)
        groups = [
            *found.by_status.items(),
            *((f"Folder {k}", v) for k, v in found.by_folder.items()),
        ]
        for title, ranking in groups:
            if ranking.formulas < found.overall.formulas:
                yield from ("", *_section(title, ranking))
    if found.race_wins:
        rows = [["config", "races won"], *([name, str(n)] for name, n in found.race_wins.items())]
        yield from ("", *aligned(rows, {0}))
    if found.notes:
        yield from ("", *found.notes)


def _section(title: str, ranking: Ranking) -> Iterator[str]:
    yield f"{title}: {ranking.formulas} formula{'s' * (ranking.formulas != 1)}"
    yield from aligned([HEADINGS, *map(_cells, [*ranking.standings, ranking.virtual_best])], {0})
    yield ranking.verdict


def _cells(one: Standing) -> list[str]:
    low, high = one.par2_interval
    return [
        one.name + " (WRONG)" * one.wrong,
        f"{one.solved:.1f}".removesuffix(".0"),
        f"{one.par2:.3f}",
        f"{low:.3f} to {high:.3f}",
        str(one.wins),
        str(one.alone),
        *("-" if mean is None else f"{mean:.0f}" for mean in (one.decisions, one.conflicts)),
    ]
