"""The public functions for one formula. They check their arguments, and delegate the work."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from typing import Any

from portfolio.api.arguments import (
    conflict_limit,
    log_warning,
    seconds,
    split_choice,
    switch,
    tolerance,
    whole_number,
)
from portfolio.api.request import SECONDS_BETWEEN_CHECKPOINTS, Request
from portfolio.api.solving import run_request
from portfolio.api.splitting import MOST_CUBES, USUAL_CUBES, split_source
from portfolio.configuration.library import ConfigChoice, NameOrPath, choose_lineup
from portfolio.deadline import Deadline, Flag
from portfolio.defaults import MAX_JOBS
from portfolio.outputs.files import FilePath
from portfolio.race.context import Trace
from portfolio.race.planning.plan import MAX_SEED
from portfolio.race.proof.formats import PROOF_FORMATS
from portfolio.result import Estimate, Inspection, RaceProgress, Result, Verdict
from portfolio.sizes import parse_size
from portfolio.sources.literals import checked_literals
from portfolio.sources.values import one_or_many


def solve(
    formula: Any,
    *,
    assume: Iterable[int] | None = None,
    jobs: int | None = None,
    configs: ConfigChoice | Iterable[ConfigChoice] | None = None,
    lineup: NameOrPath | None = None,
    timeout: float | str | None = None,
    conflicts: int | None = None,
    memory: int | str | None = None,
    seed: int = 0,
    proof: FilePath | None = None,
    proof_format: str = "binary",
    verify: bool = False,
    split: str | None = None,
    cubes: FilePath | Iterable[Iterable[int]] | None = None,
    share: bool = True,
    symmetry: bool = True,
    deterministic: bool = False,
    strict: bool = False,
    relaxed: bool = False,
    force: bool = False,
    log_file: FilePath | None = None,
    db: FilePath | None = None,
    cluster: Any = None,
    checkpoint: FilePath | None = None,
    checkpoint_every: float | str = SECONDS_BETWEEN_CHECKPOINTS,
    progress: Callable[[RaceProgress], None] | None = None,
    cancel: Flag | None = None,
    trace: Trace | None = None,
) -> Result:
    """Races solvers on a formula, and returns the first answer.

    Args:
        formula: A list of clauses, a DIMACS file's path, a NumPy array of zero-terminated
            literals, an object with `.clauses`, or a PySAT `Formula`.
        assume: Literals to solve under. After UNSAT, the result's `core` tells which are to blame.
        jobs: Solver processes at once. By default, the cores that this process may use.
        configs: Race just these: shipped names, TOML files, or dicts of options.
        lineup: A shipped lineup's name, or a TOML file.
        timeout: Wall-clock seconds for the whole call, or a duration such as "2h". After that the
            status is UNKNOWN.
        conflicts: Each member gives up after so many; a local search, after so many flips.
        memory: Bytes, or a size such as "8G", for the formula and all workers together. By
            default, most of what is free.
        seed: With one job, the same seed gives the same search.
        proof: After UNSAT, this file holds a proof. Otherwise it is not touched.
        proof_format: "binary" or "text" for DRAT; "lrat" or "lrat-text"; "sr" or "sr-text" for
            SR, which can use symmetry.
        verify: Answer UNSAT only once its proof has been checked. No cluster.
        split: Whether to split the formula into cubes: "auto", "always" or "never". By default
            the lineup decides, and `default` has "auto".
        cubes: Split, starting from these: lists of literals, or a file of `a` lines. What they do
            not cover is solved too. The formula may then be an iCNF file.
        share: Whether members exchange clauses and phases.
        symmetry: If false, no member looks for symmetry or breaks it.
        deterministic: The same formula, options, seed and jobs give the same answer, model,
            winner and proof, on any machine and under any load. No guests, and no cluster.
        strict: Refuse a file that would draw a `FormulaWarning`.
        relaxed: Read a file that could mean two things, such as one that may be cut short.
        force: Let an output replace a file of another kind, though never an input.
        log_file: Append the workers' logs to this file.
        db: Record the winner in this result database.
        cluster: A Dask scheduler's address, or a `Client`, to race on. `jobs` and `memory` are
            then the most for each node.
        checkpoint: Go on from this file if it exists, and save there: at intervals, when the
            call is stopped, and the answer. No proof, and no `verify`.
        checkpoint_every: The time between two saves, given as `timeout` is.
        progress: Called a few times a second with a `RaceProgress`.
        cancel: Set this `threading.Event` to end the call with UNKNOWN.
        trace: Called with a sentence for each step. One job; by default, `vsids-luby`.

    Raises:
        FormulaError, ConfigError: The input is bad.
        RaceError: The workers could not start, or all crashed.
        WrongAnswerError: A proof failed its check. The message tells where it is kept.
        CheckpointError: The checkpoint is refused, or the last save failed.
        PortfolioError: The proof, the log or the database cannot be written.
    """
    if proof_format not in list(PROOF_FORMATS):
        *others, last = map(repr, PROOF_FORMATS)
        raise ValueError(
            f"proof_format must be {', '.join(others)} or {last}, not {proof_format!r}"
        )
    if not (every := seconds("checkpoint_every", checkpoint_every)):
        raise ValueError("checkpoint_every must be more than 0")
    configs = None if configs is None else one_or_many(configs)
    chosen = choose_lineup(configs, lineup, trace is not None)
    chosen = chosen.splitting(split_choice(split), cubes is not None)
    return run_request(
        Request(
            source=formula,
            assumptions=_assumptions(assume),
            deadline=Deadline(None if timeout is None else seconds("timeout", timeout), cancel),
            jobs=None if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS),
            seed=whole_number("seed", seed, 0, MAX_SEED),
            conflicts=conflict_limit(conflicts),
            lineup=chosen if switch("symmetry", symmetry) else chosen.without_symmetry(),
            tolerance=tolerance(strict, relaxed),
            on_worker_warning=log_warning,
            cubes=cubes,
            share=switch("share", share),
            deterministic=switch("deterministic", deterministic),
            memory=None if memory is None else parse_size(memory),
            log_file=log_file,
            db=db,
            cluster=cluster,
            lineup_name="default" if configs is None and lineup is None else lineup,
            config_choices=configs or (),
            force=switch("force", force),
            proof=proof,
            proof_format=proof_format,
            verify=switch("verify", verify),
            checkpoint=checkpoint,
            checkpoint_every=every,
            progress=progress,
            trace=trace,
        )
    )


def estimate(
    formula: Any,
    *,
    jobs: int | None = None,
    timeout: float | str = 60,
    memory: int | str | None = None,
    seed: int = 0,
    strict: bool = False,
    relaxed: bool = False,
    cancel: Flag | None = None,
) -> Estimate:
    """Samples a formula's cubes, and tells how long `solve` would take if there is no model.

    Args:
        formula, memory, seed, strict, relaxed, cancel: As for `solve`.
        jobs: The cores of the machine that would solve it, which may have more than this one.
        timeout: How long to sample, as for `solve`.
    """
    from portfolio.api.estimating import run_estimate, time_to_race

    if not 0 < (limit := seconds("timeout", timeout)) < math.inf:
        raise ValueError(f"timeout must be a number of seconds above 0, not {timeout}")
    return run_estimate(
        Request(
            source=formula,
            lineup=choose_lineup(None, None),
            deadline=Deadline(time_to_race(limit), cancel),
            tolerance=tolerance(strict, relaxed),
            on_worker_warning=log_warning,
            jobs=None if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS),
            seed=whole_number("seed", seed, 0, MAX_SEED),
            memory=None if memory is None else parse_size(memory),
        )
    )


def split(
    formula: Any,
    *,
    n: int = USUAL_CUBES,
    output: FilePath | None = None,
    strict: bool = False,
    relaxed: bool = False,
    force: bool = False,
) -> list[list[int]]:
    """Returns about `n` cubes that cover all assignments, and writes them to `output` as `a` lines.

    The other arguments are as for `solve`.
    """
    wanted = whole_number("n", n, 1, MOST_CUBES)
    return split_source(formula, wanted, output, switch("force", force), tolerance(strict, relaxed))


def check(
    formula: Any,
    *,
    model: FilePath | Iterable[int] | Mapping[int, bool] | None = None,
    proof: FilePath | None = None,
    assume: Iterable[int] | None = None,
    strict: bool = False,
    relaxed: bool = False,
    jobs: int | None = None,
    memory: int | str | None = None,
    lrat: FilePath | None = None,
    lrat_binary: bool = False,
    force: bool = False,
) -> Verdict:
    """Checks an answer, ours or another solver's. Give one of `model` and `proof`.

    Args:
        formula: As for `solve`.
        model: True literals, a dict from variables to truth values, or a file with a solver's
            output.
        proof: A DRAT, LRAT or SR file: text or binary, plain or compressed.
        assume: Literals that count as unit clauses, after the formula's own.
        strict, relaxed, force: As for `solve`.
        jobs: Threads that check a proof. By default, the cores that this process may use.
        memory: As for `solve`.
        lrat: If the proof holds, this file gets the steps that it needs, as LRAT text.
        lrat_binary: Write binary LRAT instead.

    Raises:
        FormulaError: The formula is bad.
        PortfolioError: A file cannot be read or written, or the memory is too little.
    """
    from portfolio.api.checking import CheckRequest, run_check

    if (model is None) == (proof is None):
        raise TypeError("give either model or proof")
    if lrat is not None and proof is None:
        raise TypeError("lrat needs a proof")
    return run_check(
        CheckRequest(
            source=formula,
            assumptions=_assumptions(assume),
            model=model,
            proof=proof,
            tolerance=tolerance(strict, relaxed),
            deadline=Deadline(),
            jobs=None if jobs is None else whole_number("jobs", jobs, 1, MAX_JOBS),
            memory=None if memory is None else parse_size(memory),
            lrat=lrat,
            lrat_binary=switch("lrat_binary", lrat_binary),
            force=switch("force", force),
        )
    )


def inspect(formula: Any, *, strict: bool = False, relaxed: bool = False) -> Inspection:
    """Measures a formula, and tells its easy classes and symmetry. Arguments are as for `solve`."""
    from portfolio.inspection import inspect_source

    return inspect_source(formula, tolerance(strict, relaxed))


def _assumptions(assume: Iterable[int] | None) -> tuple[int, ...] | None:
    return None if assume is None else tuple(dict.fromkeys(checked_literals(assume, "assume")))
