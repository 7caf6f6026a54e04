"""The functions of the public API: check the arguments, then hand over."""

from __future__ import annotations

import numbers
import warnings
from collections.abc import Iterable
from typing import Any

from portfolio.configuration.library import ConfigChoice, NameOrPath, choose_lineup
from portfolio.errors import FormulaWarning
from portfolio.limits import Deadline, Flag
from portfolio.race.coordinator import Progress
from portfolio.race.plan import MAX_JOBS, MAX_SEED
from portfolio.result import Result
from portfolio.solving import FilePath, Request, run_request


def solve(
    formula: Any,
    *,
    jobs: int | None = None,
    configs: ConfigChoice | Iterable[ConfigChoice] | None = None,
    lineup: NameOrPath | None = None,
    timeout: float | None = None,
    seed: int = 0,
    strict: bool = False,
    log_file: FilePath | None = None,
    progress: Progress | None = None,
    cancel: Flag | None = None,
) -> Result:
    """Races solvers on a formula, and returns the first answer.

    Args:
        formula: A list of clauses, a DIMACS file's path, a NumPy array of zero-terminated
            literals, or an object with `.clauses`.
        jobs: Solver processes at once. By default, the cores that this process may use.
        configs: Race just these: shipped names, TOML files, or dicts of options.
        lineup: A shipped lineup's name, or a TOML file.
        timeout: Wall-clock seconds for the whole call; after that the status is UNKNOWN.
        seed: With one job, the same seed gives the same search.
        strict: Refuse a file that would draw a `FormulaWarning`.
        log_file: Append the workers' logs to this file.
        progress: Called a few times a second with a report on each worker.
        cancel: Set this `threading.Event` to end the call with UNKNOWN.

    Raises:
        FormulaError, ConfigError: The input is bad.
        RaceError: The workers could not start, or all crashed.
    """
    if timeout is not None:
        if isinstance(timeout, bool) or not isinstance(timeout, numbers.Real):
            raise TypeError(f"timeout must be a number of seconds, not {timeout!r}")
        if not timeout >= 0:
            raise ValueError(f"timeout must be 0 or more, not {timeout}")
    return run_request(
        Request(
            source=formula,
            deadline=Deadline(timeout, cancel),
            jobs=None if jobs is None else _whole_number("jobs", jobs, 1, MAX_JOBS),
            seed=_whole_number("seed", seed, 0, MAX_SEED),
            lineup=choose_lineup(configs, lineup),
            on_input_warning=None if strict else _warn_of_input,
            on_worker_warning=_warn_of_worker,
            log_file=log_file,
            progress=progress,
        )
    )


def _whole_number(name: str, value: Any, low: int, high: int) -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} must be a whole number, not {value!r}")
    if not low <= int(value) <= high:
        raise ValueError(f"{name} must be from {low} to {high}, not {value}")
    return int(value)


def _warn_of_input(text: str) -> None:
    # Through the reader, the loader, the request and `solve`, to the caller's line.
    warnings.warn(text, FormulaWarning, stacklevel=6)


def _warn_of_worker(text: str) -> None:
    import logging

    logging.getLogger("portfolio").warning("%s", text)
