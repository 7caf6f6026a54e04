"""`portfolio report`."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import asdict
from typing import TYPE_CHECKING

import click

from portfolio.cli.options import configs_option, force_option, limit_option, measure_option
from portfolio.cli.output import aligned, complain, decimals_for, emit_lines
from portfolio.errors import printable

if TYPE_CHECKING:
    from portfolio.studies.measure import Measure
    from portfolio.studies.results import Ranking, Report, Standing

COUNTERS = ("decisions", "conflicts", "flips")
HEADINGS = ["config", "solved", "PAR-2", "95% interval", "wins", "alone", *COUNTERS]


@click.command(epilog="Exit status: 1 after an error, or if the database shows a wrong answer.")
@click.argument("db")
@configs_option("Rank only these; repeatable.")
@measure_option
@limit_option("Score as if this had been the limit.")
@click.option("--csv", metavar="FILE", help="Write one row a run; - is standard output.")
@click.option("--html", metavar="FILE", help="Write one page of plots and tables.")
@force_option
@click.option("--json", "json_output", is_flag=True, help="Print the ranking as JSON.")
def report(
    db: str,
    configs: tuple[str, ...],
    by: Measure,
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
    found = make_report(db, configs, by, timeout, csv, html, force)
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
        measure = "" if found.by == "wall" else f", in {found.by.unit}"
        yield from _section(
            f"All, at a limit of {found.timeout:g} s{measure}", found.overall, found.by
        )
        groups = [
            *found.by_status.items(),
            *((f"Folder {k}", v) for k, v in found.by_folder.items()),
        ]
        for title, ranking in groups:
            if ranking.formulas < found.overall.formulas:
                yield from ("", *_section(title, ranking, found.by))
    for lineup, wins in found.member_wins.items():
        yield from ("", *_wins(f"within {lineup}", wins, found.helped_member_wins[lineup]))
    if found.race_wins or found.helped_wins:
        yield from ("", *_wins("config", found.race_wins, found.helped_wins))
    if found.notes:
        yield from ("", *found.notes)


def _wins(title: str, wins: dict[str, int], helped: dict[str, int]) -> list[str]:
    rows = [[name, str(wins.get(name, 0)), str(helped.get(name, 0))] for name in wins | helped]
    rows = [[title, "races won", "won with help"], *rows]
    return aligned(rows if helped else [row[:2] for row in rows], {0})


def _section(title: str, ranking: Ranking, by: Measure) -> Iterator[str]:
    decimals = decimals_for(ranking.virtual_best.par2, by.is_time)
    rows = [_cells(one, decimals) for one in [*ranking.standings, ranking.virtual_best]]
    yield f"{title}: {ranking.formulas} formula{'s' * (ranking.formulas != 1)}"
    yield from aligned([HEADINGS, *rows], {0})
    yield ranking.verdict


def _cells(one: Standing, decimals: int) -> list[str]:
    par2, low, high = (f"{score:.{decimals}f}" for score in (one.par2, *one.par2_interval))
    means = (getattr(one, name) for name in COUNTERS)
    return [
        one.name + " (WRONG)" * one.wrong + f" ({one.unchecked} unchecked)" * bool(one.unchecked),
        f"{one.solved:.1f}".removesuffix(".0"),
        par2,
        f"{low} to {high}",
        str(one.wins),
        str(one.alone),
        *("-" if mean is None else f"{mean:.0f}" for mean in means),
    ]
