"""`portfolio tune`."""

from __future__ import annotations

import json
import shlex
from dataclasses import asdict

import click

from portfolio.cli.options import (
    configs_option,
    force_option,
    jobs_option,
    limit_option,
    measure_option,
)
from portfolio.cli.output import aligned, decimals_for, emit_lines
from portfolio.defaults import default_jobs
from portfolio.errors import printable
from portfolio.studies.measure import Measure


@click.command(short_help="Write the lineup that suits your formulas best.")
@click.argument("db")
@jobs_option("Members to pick.")
@click.option("-o", "--output", metavar="FILE", help="Write the lineup to this TOML file.")
@force_option
@configs_option("Pick only among these; repeatable.")
@measure_option
@limit_option("Score as if this had been the limit.")
@click.option("--json", "json_output", is_flag=True, help="Print one JSON object instead of text.")
def tune(
    db: str,
    jobs: int | None,
    output: str | None,
    force: bool,
    configs: tuple[str, ...],
    by: Measure,
    timeout: float | None,
    json_output: bool,
) -> None:
    """Pick the configurations that complement each other best, as a lineup."""
    from portfolio.studies.analysis.tuning import tune_lineup

    jobs = jobs or default_jobs()
    found = tune_lineup(db, jobs, output, configs, by, timeout, force)
    if output == "-":
        return
    if json_output:
        emit_lines([json.dumps(asdict(found))])
        return
    lines = [f"Members: {', '.join(found.members)}"]
    if not (found.par2 is None or found.best_single_par2 is None or found.best_few_par2 is None):
        scores = {
            "a lineup tuned like this": found.par2,
            f"the {len(found.members)} best by their own scores": found.best_few_par2,
            "the single best": found.best_single_par2,
        }
        decimals = decimals_for(min(scores.values()), by.is_time)
        score = "PAR-2" if by is Measure.WALL else f"PAR-2 in {by.unit}"
        lines += [
            f"{score} at {found.timeout:g} s, by cross-validation on {found.formulas} formulas:",
            *aligned([[f"  {label}", f"{one:.{decimals}f}"] for label, one in scores.items()], {0}),
        ]
        if found.par2:
            gain = found.best_single_par2 / found.par2
            lines.append(f"Expected gain: {gain:.2f} times the single best.")
    else:
        lines.append("There are too few formulas to estimate the gain.")
    lines += found.notes
    if output is not None:
        lines.append(f"Next: portfolio solve FILE --lineup {shlex.quote(output)} --jobs {jobs}")
    emit_lines(map(printable, lines))
