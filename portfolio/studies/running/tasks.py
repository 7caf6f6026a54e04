"""The two kinds of work in a bench. They run in a slot: a process that does nothing else."""

from __future__ import annotations

from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from engines.formula import Formula
from portfolio.deadline import Deadline
from portfolio.dimacs.reader import read_dimacs
from portfolio.dimacs.tolerance import Strictness, Tolerance
from portfolio.errors import FormulaError, RaceError, printable
from portfolio.race.control.launch import preload_member
from portfolio.race.stages import run_stages
from portfolio.race.venue import Venue
from portfolio.sources.fingerprint import fingerprint
from portfolio.studies.running.measuring import describe, failed_run, run_of
from portfolio.studies.storage.records import Ending, Entrant, Run, Subject
from portfolio.system.lifetime import end_children
from portfolio.system.processes import cpu_seconds


class Description(NamedTuple):
    subject: Subject | None
    messages: list[str]
    """Warnings; or, with no subject, the error."""


class Describe(NamedTuple):
    path: str
    memory: int
    strictness: Strictness
    cores: int = 1

    def perform(self) -> Description:
        warnings: list[str] = []
        try:
            formula = _read(self.path, Tolerance(self.strictness, warnings.append), self.memory)
            return Description(describe(self.path, formula), warnings)
        except FormulaError as error:
            return Description(None, [str(error)])

    def failure(self, cause: str) -> Description:
        return Description(None, [f"{printable(self.path)}: {cause}"])


class Solve(NamedTuple):
    path: str
    hash: str
    entrant: Entrant
    seed: int
    limit: float
    memory: int

    @property
    def cores(self) -> int:
        return self.entrant.jobs

    def perform(self) -> Run | None:
        """None if the file is no longer the formula that it was."""
        try:
            formula = _read_or_recall(self.path, self.hash)
        except FormulaError:
            return None
        return self.perform_on(formula)

    def perform_on(self, formula: Formula) -> Run:
        for config in self.entrant.lineup.everyone():
            preload_member(config, even_libraries=True)
        cpu_before, deadline = cpu_seconds(), Deadline(self.limit)
        venue = Venue(deadline, lambda warning: None, self.entrant.share, self.memory)
        try:
            result = run_stages(formula, self.entrant.lineup, self.cores, self.seed, venue)
        except RaceError as error:
            bad_model = any(worker._bad_model for worker in error._workers)
            ending = Ending.BAD_MODEL if bad_model else Ending.CRASHED
            cause = str(error).removeprefix("every worker crashed: ")
            return failed_run(self.seed, self.limit, ending, cause, deadline.elapsed())
        finally:
            # A guest must have left its core, and be reaped for its time to count.
            end_children()
        return run_of(result, self.seed, self.limit, cpu_seconds() - cpu_before)

    def failure(self, cause: str) -> Run:
        return failed_run(self.seed, self.limit, Ending.CRASHED, cause, 0.0)


Task = Describe | Solve


def _read(path: str, tolerance: Tolerance, memory: int | None = None) -> Formula:
    if Path(path).is_fifo() or Path(path).is_char_device():
        raise FormulaError(f"{printable(path)}: a bench cannot read a pipe or a device twice")
    return read_dimacs(path, Deadline(), tolerance, memory)


@lru_cache(maxsize=1)
def _read_or_recall(path: str, expected_hash: str) -> Formula:
    _read_or_recall.cache_clear()
    return read_again(path, expected_hash)


def read_again(path: str, expected_hash: str) -> Formula:
    """Its first reading has judged the file, and the hash tells whether it is still the same."""
    formula = _read(path, Tolerance(Strictness.RELAXED))
    if fingerprint(formula) != expected_hash:
        raise FormulaError("it has changed")
    return formula
