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
from portfolio.race.context import RaceContext
from portfolio.race.control.launch import preload_member
from portfolio.race.control.watch import members_that_fit
from portfolio.race.planning.problem import Problem
from portfolio.race.stages import run_stages
from portfolio.result import Shortfall
from portfolio.sources.fingerprint import fingerprint
from portfolio.studies.running.measuring import blank_run, describe, run_of
from portfolio.studies.running.timing import Pauses, cost_of, reading_seconds
from portfolio.studies.storage.records import Ending, Entrant, Limits, Run, Subject
from portfolio.system.lifetime import end_children
from portfolio.system.processes import cpu_seconds

ATTEMPTS = 3


class Description(NamedTuple):
    subject: Subject | None
    messages: list[str]
    """The warnings, or the error if there is no subject."""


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


class NotRun(NamedTuple):
    """A run that did not take place. Nothing is stored, so the next bench tries again."""

    cause: str


FILE_CHANGED = NotRun("the file has changed since the bench began")


class Solve(NamedTuple):
    path: str
    hash: str
    entrant: Entrant
    seed: int
    limits: Limits
    memory: int
    """The memory limit in bytes, on the machine where it runs."""

    @property
    def cores(self) -> int:
        return self.entrant.jobs

    def perform(self) -> Run | NotRun:
        try:
            formula = _read_or_recall(self.path, self.hash)
        except FormulaError:
            return FILE_CHANGED
        return self.perform_on(formula)

    def perform_on(self, formula: Formula) -> Run | NotRun:
        for config in self.entrant.lineup.everyone():
            preload_member(config, even_libraries=True)
        for _ in range(ATTEMPTS):
            if run := self._attempt(formula):
                return run
        return NotRun(f"it was suspended, or got no core, in each of {ATTEMPTS} attempts")

    def _attempt(self, formula: Formula) -> Run | None:
        """Runs the race once. Returns None if it was suspended or starved of CPU time."""
        lineup, limits = self.entrant.lineup, self.limits
        programs = [config.kind.is_program for config in lineup.everyone()]
        reading = None if all(programs) else reading_seconds(formula)
        cpu_before, deadline, pauses = cpu_seconds(), Deadline(limits.seconds), Pauses()
        deadline.on_look = pauses.look
        context = RaceContext(deadline, lambda warning: None, self.entrant.share, self.memory)
        context = context._replace(conflicts=limits.conflicts, rehearses=True, restarts_jobs=False)
        try:
            result = run_stages(Problem(formula), lineup, self.cores, self.seed, context)
        except RaceError as error:
            bad_model = any(one._shortfall is Shortfall.BAD_MODEL for one in error._workers)
            ending = Ending.BAD_MODEL if bad_model else Ending.CRASHED
            cause = str(error).removeprefix("every worker crashed: ")
            return blank_run(self.seed, limits, ending, cause, deadline.elapsed())
        finally:
            # End and reap any guest, so that its core is free and its CPU time is counted.
            end_children()
        cpu = cpu_seconds() - cpu_before
        if pauses.spoil(result.seconds, cpu / self.cores, may_sleep=any(programs)):
            return None
        run = run_of(result, lineup, self.seed, limits)
        run = run._replace(cpu_seconds=cpu, reading_seconds=reading)
        if run.ending not in (Ending.TIMEOUT, Ending.OUT_OF_MEMORY):
            # A cancelled guest has not reported its CPU time, so the measured total is used then.
            is_whole = len(result.workers) == 1 or not any(c.kind.guest for c in lineup.everyone())
            cost = cost_of(result, lineup)
            run = run._replace(
                seconds=cost.seconds, cpu_seconds=cost.cpu_seconds if is_whole else cpu
            )
        fit = members_that_fit(formula, self.memory - 4 * formula.size)
        return run._replace(short_of_memory=True) if fit < lineup.places_on(self.cores) else run

    def failure(self, cause: str) -> Run:
        return blank_run(self.seed, self.limits, Ending.CRASHED, cause, 0.0)

    def skipped(self) -> Run:
        return blank_run(self.seed, self.limits, Ending.SKIPPED, None, 0.0)


Task = Describe | Solve


def _read(path: str, tolerance: Tolerance, memory: int | None = None) -> Formula:
    if Path(path).is_fifo() or Path(path).is_char_device():
        raise FormulaError(f"{printable(path)}: a bench cannot read a pipe or a device twice")
    return read_dimacs(path, Deadline(), tolerance, memory)


@lru_cache(maxsize=1)
def _read_or_recall(path: str, expected_hash: str) -> Formula:
    _read_or_recall.cache_clear()
    reading_seconds.cache_clear()
    return read_again(path, expected_hash)


def read_again(path: str, expected_hash: str) -> Formula:
    """Rereads a file leniently, since its first reading judged it. Raises if it has changed."""
    formula = _read(path, Tolerance(Strictness.RELAXED))
    if fingerprint(formula) != expected_hash:
        raise FormulaError("it has changed")
    return formula
