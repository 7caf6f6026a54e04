"""`portfolio solve`."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import click

from engines.formula import Formula
from portfolio.api.refusals import WrongUsage
from portfolio.api.request import SECONDS_BETWEEN_CHECKPOINTS, Request
from portfolio.api.solving import run_request
from portfolio.cli.answer import as_json, as_text, closing_line, exit_status, unasked
from portfolio.cli.display import Display
from portfolio.cli.live import terminal_is_free
from portfolio.cli.options import (
    assume_option,
    cluster_option,
    configs_option,
    conflicts_option,
    duration,
    force_option,
    jobs_option,
    memory_option,
    relaxed_option,
    seed_option,
    strict_option,
    tolerance,
)
from portfolio.cli.output import complain, emit, emit_lines
from portfolio.cli.signals import Interruption
from portfolio.configuration.library import UnknownName, choose_lineup
from portfolio.configuration.model import Split
from portfolio.deadline import Deadline
from portfolio.dimacs.stream import display_name
from portfolio.race.proof.formats import PROOF_FORMATS
from portfolio.result import Result


@click.command(
    short_help="Solve a DIMACS CNF file.",
    epilog="Exit status: 10 SAT, 20 UNSAT, 0 unknown, 1 error, 2 wrong usage.",
)
@click.argument("file")
@assume_option("Solve under these literals, and after UNSAT print those to blame.")
@jobs_option("Solver processes at once.")
@configs_option("Race just these configurations (names or TOML files); repeatable.")
@click.option("--lineup", metavar="NAME_OR_FILE", help="A shipped lineup, or your own TOML file.")
@click.option(
    "-t",
    "--timeout",
    type=duration,
    metavar="DURATION",
    help="Wall-clock limit for the whole command: seconds, or such as 20m, 1.5h or 2d.",
)
@conflicts_option
@memory_option("Limit for all workers together")
@seed_option
@click.option(
    "--proof", metavar="FILE", help="Write a proof of UNSAT; packed if so named, as in p.xz."
)
@click.option(
    "--proof-format",
    type=click.Choice(list(PROOF_FORMATS)),
    help="DRAT, binary (the default) or text; LRAT; or SR, which can use symmetry.",
)
@click.option("--verify", is_flag=True, help="Print UNSAT only once its proof has been checked.")
@click.option(
    "--checkpoint", metavar="FILE", help="Save progress there; go on from it if it exists."
)
@click.option(
    "--checkpoint-every",
    type=duration,
    metavar="DURATION",
    help=f"Time between two saves. Default: {SECONDS_BETWEEN_CHECKPOINTS:g}s.",
)
@click.option(
    "--split",
    type=click.Choice([split.value for split in Split]),
    help="Whether to split the formula into cubes. Default: as the lineup says; auto in default.",
)
@click.option("--cubes", metavar="FILE", help="Split, starting from the `a` lines of this file.")
@click.option("--no-share", is_flag=True, help="Workers exchange no clauses or phases.")
@click.option("--no-symmetry", is_flag=True, help="No member uses symmetry.")
@click.option(
    "--deterministic",
    is_flag=True,
    help="The same options, seed and jobs give the same answer, model, winner and proof.",
)
@strict_option
@relaxed_option
@click.option("--json", "json_output", is_flag=True, help="Print one JSON object instead of text.")
@click.option("--stats", is_flag=True, help="Print the table of workers.")
@click.option(
    "--trace", is_flag=True, help="Tell each step of the search. One job; by default, vsids-luby."
)
@click.option(
    "-v", "--verbose", "verbosity", count=True, help="Show the workers' logs; twice for more."
)
@click.option(
    "-q", "--quiet", is_flag=True, help="Print no comment lines but a core, and no live table."
)
@click.option("--log-file", metavar="FILE", help="Append the workers' logs to this file.")
@click.option("--db", metavar="FILE", help="Record the winner in this result database.")
@force_option
@cluster_option("Race on a Dask cluster.")
@click.pass_obj
def solve(
    started: float,
    /,
    file: str,
    configs: tuple[str, ...],
    lineup: str | None,
    timeout: float | None,
    proof_format: str | None,
    checkpoint_every: float | None,
    split: str | None,
    no_share: bool,
    no_symmetry: bool,
    strict: bool,
    relaxed: bool,
    json_output: bool,
    stats: bool,
    trace: bool,
    quiet: bool,
    **plain: Any,
) -> int:
    """Solve a DIMACS CNF file, plain or compressed; - is standard input.

    An iCNF file gets an answer for each of its questions. The exit status is about the last run of
    them with no clause in between: 10 if any has a model, and 20 if all are refuted. With --cubes,
    it gets one answer about all its clauses.
    """
    # The `plain` options are fields of a `Request` as they stand.
    proof, checkpoint = plain["proof"], plain["checkpoint"]
    if configs and lineup is not None:
        raise click.UsageError("give --config or --lineup, not both")
    if trace and json_output:
        raise click.UsageError("give --trace or --json, not both")
    if proof_format and proof is None:
        raise click.UsageError("--proof-format needs --proof")
    if proof == "-":
        raise click.BadParameter("standard output is for the answer", param_hint="--proof")
    if checkpoint_every is not None and checkpoint is None:
        raise click.UsageError("--checkpoint-every needs --checkpoint")
    if checkpoint == "-":
        raise click.BadParameter("it must be a file", param_hint="--checkpoint")
    if checkpoint_every == 0:
        raise click.BadParameter("it must be more than 0", param_hint="--checkpoint-every")
    with _as_usage_errors():
        chosen = choose_lineup(configs or None, lineup, trace)
    chosen = chosen.splitting(Split(split) if split else None, plain["cubes"] is not None)

    def announce(formula: Formula) -> None:
        size = f"{formula.variables} variables, {formula.clauses} clauses"
        display.wipe()
        emit_lines([f"c {display_name(file)}: {size}"])

    def announce_resuming(seconds: float, runs: int) -> None:
        behind = f"{seconds:.2f} s behind it, in {runs} run{'s' * (runs > 1)}"
        display.wipe()
        emit_lines([f"c going on from {display_name(checkpoint or '')}, with {behind}"])

    def answer(result: Result) -> None:
        display.rest()
        interruption.stop_deferring()
        emit(as_json(result) if json_output else as_text(result, stats, quiet))
        if result._unasked:
            emit(unasked(result, json_output))
        interruption.defer()

    interruption = Interruption()
    deadline = Deadline(timeout, interruption, started)
    wants_table = not (quiet or plain["verbosity"] or trace)
    shows_table = wants_table and terminal_is_free(file, proof, plain["log_file"])
    shows_lines = not (quiet or json_output or trace)
    display = Display(deadline, shows_table, shows_lines, proof)
    with _as_usage_errors(), closing(display):
        result = run_request(
            Request(
                source=file,
                lineup=chosen.without_symmetry() if no_symmetry else chosen,
                deadline=deadline,
                tolerance=tolerance(strict, relaxed),
                on_worker_warning=partial(complain, "warning"),
                share=not no_share,
                lineup_name=lineup or (None if configs else "default"),
                config_choices=configs,
                proof_format=proof_format or "binary",
                checkpoint_every=checkpoint_every or SECONDS_BETWEEN_CHECKPOINTS,
                option_prefix="--",
                takes_scripts=True,
                on_formula=None if quiet or json_output else announce,
                on_resuming=None if quiet or json_output else announce_resuming,
                on_stage=display.enter,
                on_checking=display.advance,
                on_result=answer,
                progress=display.update if shows_table or shows_lines else None,
                trace=(lambda sentence: emit_lines([f"c {sentence}"])) if trace else None,
                **plain,
            )
        )
    if interruption.is_set():
        return 128 + interruption.number
    if result._final_answers and not (quiet or json_output):
        interruption.stop_deferring()
        emit_lines([closing_line(result._final_answers, exit_status(result))])
    return exit_status(result)


@contextmanager
def _as_usage_errors() -> Iterator[None]:
    try:
        yield
    except (UnknownName, WrongUsage) as error:
        raise click.UsageError(str(error)) from None
