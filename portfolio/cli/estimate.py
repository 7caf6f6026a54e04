"""`portfolio estimate`."""

from __future__ import annotations

import json
from contextlib import closing
from dataclasses import asdict
from functools import partial

import click

from portfolio.api.request import Request
from portfolio.cli.display import Display
from portfolio.cli.live import terminal_is_free
from portfolio.cli.options import (
    jobs_option,
    limit_option,
    memory_option,
    relaxed_option,
    seed_option,
    strict_option,
    tolerance,
)
from portfolio.cli.output import complain, emit_lines
from portfolio.cli.signals import Interruption
from portfolio.configuration.library import choose_lineup
from portfolio.deadline import Deadline
from portfolio.durations import rough_amounts
from portfolio.result import Estimate, Status


@click.command(short_help="Estimate how long a solve would take.")
@click.argument("file")
@jobs_option("The cores of the machine that would solve it, which may have more than this one.")
@limit_option("How long to sample. Default: 60s.", 60.0)
@memory_option("Limit for all workers together")
@seed_option
@click.option("--json", "json_output", is_flag=True, help="Print one JSON object instead of text.")
@strict_option
@relaxed_option
@click.pass_obj
def estimate(
    started: float,
    /,
    file: str,
    jobs: int | None,
    timeout: float,
    memory: int | None,
    seed: int,
    json_output: bool,
    strict: bool,
    relaxed: bool,
) -> int:
    """Sample the cubes of a DIMACS CNF file, and say how long `portfolio solve` would take.

    The figures are for a formula with no model. One that has a model may be solved at any time.
    """
    from portfolio.api.estimating import run_estimate, time_to_race

    interruption = Interruption()
    deadline = Deadline(time_to_race(timeout), interruption, started)
    with closing(Display(deadline, terminal_is_free(file), False, None)) as display:
        found = run_estimate(
            Request(
                source=file,
                lineup=choose_lineup(None, None),
                deadline=deadline,
                tolerance=tolerance(strict, relaxed),
                on_worker_warning=partial(complain, "warning"),
                jobs=jobs,
                seed=seed,
                memory=memory,
                on_stage=display.enter,
                progress=display.update,
            )
        )
    interruption.stop_deferring()
    emit_lines([json.dumps(asdict(found))] if json_output else _as_text(found))
    return 128 + interruption.number if interruption.is_set() else 0


def _as_text(found: Estimate) -> list[str]:
    likely, low, high = found.core_seconds, found.low, found.high
    if likely is None or low is None or high is None or found.seconds is None:
        bounds = (("at least", low), ("at most about", high))
        known = [f"{words} {_core_time(bound)}" for words, bound in bounds if bound]
        return ["cannot tell" + (f": {', and '.join(known)}" if known else "")]
    if found.status is not Status.UNKNOWN:
        return [f"solved already: {found.status}, in {_core_time(likely)}"]
    unit, (about, least, most) = rough_amounts(likely, low, high)
    unit_on_jobs, [on_jobs] = rough_amounts(found.seconds)
    return [
        f"about {about} core-{unit}, between {least} and {most}",
        f"on {found.jobs} job{'s' * (found.jobs > 1)}: about {on_jobs} {unit_on_jobs}",
    ]


def _core_time(seconds: float) -> str:
    unit, [amount] = rough_amounts(seconds)
    return f"{amount} core-{unit}"
