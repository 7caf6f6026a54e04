"""`portfolio check`."""

from __future__ import annotations

from contextlib import closing
from typing import Any

import click

from portfolio.cli.display import Display
from portfolio.cli.live import terminal_is_free
from portfolio.cli.options import (
    assume_option,
    force_option,
    jobs_option,
    memory_option,
    relaxed_option,
    strict_option,
    tolerance,
)
from portfolio.cli.output import emit_lines
from portfolio.deadline import Deadline


@click.command(epilog="Exit status: 0 if the answer holds, 1 if not, 2 wrong usage.")
@click.argument("file")
@click.option("--model", metavar="OUT", help="A solver's output: v lines, JSON or bare literals.")
@click.option("--proof", metavar="PROOF", help="A DRAT, LRAT or SR proof, text or binary.")
@assume_option("Literals that count as unit clauses.")
@jobs_option("Threads that check a proof.")
@memory_option("Limit for the formula and the answer")
@click.option("--lrat", metavar="OUT", help="Write the steps that the proof needs, as LRAT text.")
@click.option("--lrat-binary", is_flag=True, help="Write that as binary LRAT.")
@force_option
@strict_option
@relaxed_option
def check(file: str, strict: bool, relaxed: bool, **plain: Any) -> int:
    """Check an answer, ours or another solver's.

    Each file may be compressed, and one of them may be - for standard input.
    """
    from portfolio.api.checking import CheckRequest, run_check

    # The `plain` options are fields of a `CheckRequest` as they stand.
    model, proof, lrat = plain["model"], plain["proof"], plain["lrat"]
    if (model is None) == (proof is None):
        raise click.UsageError("give either --model or --proof")
    if file == "-" and "-" in (model, proof):
        raise click.UsageError("only one file can be standard input")
    if lrat is not None and proof is None:
        raise click.UsageError("--lrat needs --proof")
    if plain["lrat_binary"] and lrat is None:
        raise click.UsageError("--lrat-binary needs --lrat")
    if lrat == "-":
        raise click.BadParameter("standard output is for the verdict", param_hint="--lrat")
    deadline = Deadline()
    shows_table = proof is not None and terminal_is_free("-" if proof == "-" else file, lrat)
    with closing(Display(deadline, shows_table, False, lrat)) as display:
        request = CheckRequest(file, tolerance(strict, relaxed), deadline, display.advance, **plain)
        verdict = run_check(request)
    emit_lines([f"c {verdict.reason}", "s VERIFIED" if verdict else "s NOT VERIFIED"])
    return 0 if verdict else 1
