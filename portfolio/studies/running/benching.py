"""Runs every entrant on every formula, and stores each result as it arrives."""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from portfolio.deadline import POLL_SECONDS, Deadline
from portfolio.dimacs.tolerance import Strictness
from portfolio.errors import printable
from portfolio.studies.results import BenchProgress, BenchSummary
from portfolio.studies.running.slots import Executor, Finished
from portfolio.studies.running.tasks import Describe, Solve, Task
from portfolio.studies.storage.database import Database
from portfolio.studies.storage.locks import Locked
from portfolio.studies.storage.records import FAILURES, Ending, Entrant, Run, Subject


class Design(NamedTuple):
    paths: Sequence[str]
    entrants: Sequence[Entrant]
    seeds: int
    limit: float
    memory_a_core: int
    retry: bool
    strictness: Strictness


class Audience(NamedTuple):
    cancel: Deadline
    warn: Callable[[str], None]
    alarm: Callable[[str], None]
    """Is told of a wrong answer at once."""
    progress: Callable[[BenchProgress], None] | None


class Bench:
    def __init__(
        self, design: Design, database: Database, executor: Executor, audience: Audience
    ) -> None:
        self._design, self._database, self._executor = design, database, executor
        self._cancel, self._warn, self._alarm, self._progress = audience
        self._subjects: dict[str, Subject] = {}
        self._formula_ids: dict[str, int] = {}
        # By identity: an entrant holds dicts, so it cannot be a key.
        self._entrant_ids: dict[int, int] = {}
        self._unreadable: list[str] = []
        self._wrong: dict[tuple[int, int], str] = {}
        self._ran = self._failed = self._lost = 0

    def run(self) -> BenchSummary:
        design, database = self._design, self._database
        readings = [
            Describe(path, design.memory_a_core, design.strictness) for path in design.paths
        ]
        self._perform("reading", readings, self._store_description)
        with database.transaction():
            self._entrant_ids = {id(one): database.add_entrant(one) for one in design.entrants}
        with database.transaction(writing=False):
            every = list(self._every_run())
            wanted = [task for task in every if not self._is_finished(task)]
            for formula in self._formula_ids.values():
                self._look_for_wrong_answers(formula)
        left = self._perform("solving", wanted, self._store_run) + self._lost
        return BenchSummary(
            formulas=len(self._formula_ids),
            ran=self._ran,
            skipped=len(every) - self._ran - left,
            left=left,
            failed=self._failed,
            unreadable=sorted(self._unreadable),
            wrong=list(self._wrong.values()),
        )

    def _every_run(self) -> Iterator[Solve]:
        """Formula by formula, so that a bench that is cut short still compares like with like."""
        design, seen = self._design, set()
        for seed in range(design.seeds):
            for subject in filter(None, map(self._subjects.get, design.paths)):
                if (subject.hash, seed) not in seen:
                    seen.add((subject.hash, seed))
                    for entrant in design.entrants:
                        memory = design.memory_a_core * entrant.jobs
                        yield Solve(subject.path, subject.hash, entrant, seed, design.limit, memory)

    def _ids(self, task: Solve) -> tuple[int, int]:
        return self._formula_ids[task.hash], self._entrant_ids[id(task.entrant)]

    def _is_finished(self, task: Task) -> bool:
        return isinstance(task, Solve) and self._database.is_finished(
            *self._ids(task), task.seed, task.limit, self._design.retry
        )

    def _is_finished_by_now(self, task: Task) -> bool:
        try:
            return self._is_finished(task)
        except Locked:
            if not self._cancel.passed():
                raise
        return False

    def _perform(self, stage: str, tasks: Sequence[Task], store: Callable[[Any, Any], None]) -> int:
        """Returns how many are left undone."""
        waiting, started, done = deque(tasks), time.monotonic(), 0
        finished: Finished = []
        while done < len(tasks) and not self._cancel.passed():
            finished = self._without_casualties(finished)
            # The cores get new work first, since a commit waits for the disk.
            while waiting and self._executor.has_room(waiting[0]) and not self._cancel.passed():
                task = waiting.popleft()
                # Another bench may have done it since this one began.
                if self._is_finished_by_now(task):
                    done += 1
                else:
                    self._executor.start(task)
            done += self._store(finished, store)
            if self._progress:
                pace = (time.monotonic() - started) / done if done else None
                left = None if pace is None else pace * (len(tasks) - done)
                self._progress(BenchProgress(stage, done, len(tasks), left))
            finished = self._executor.collect(POLL_SECONDS) if done < len(tasks) else []
        return len(tasks) - done - self._store(self._without_casualties(finished), store)

    def _without_casualties(self, finished: Finished) -> Finished:
        """A signal to the whole process group may reach a worker first. That is no crash."""
        sound = [pair for pair in finished if not _is_casualty(pair[1])]
        if len(sound) < len(finished):
            time.sleep(POLL_SECONDS / 5)
        return sound if self._cancel.passed() else finished

    def _store(self, finished: Finished, store: Callable[[Any, Any], None]) -> int:
        if not finished:
            return 0
        counts = self._ran, self._failed, self._lost
        try:
            with self._database.transaction():
                for task, outcome in finished:
                    store(task, outcome)
        except Locked as error:
            if not self._cancel.passed():
                raise
            self._ran, self._failed, self._lost = counts
            self._warn(f"{error}; results not stored: {len(finished)}")
            return 0
        return len(finished)

    def _store_description(self, task: Describe, outcome: Any) -> None:
        subject, messages = outcome
        if subject is None:
            self._unreadable.append(task.path)
            self._database.add_unreadable(task.path, messages[0])
        else:
            self._subjects[task.path] = subject
            self._formula_ids[subject.hash] = self._database.add_formula(subject)
        for message in messages:
            self._warn(message)

    def _store_run(self, task: Solve, run: Run | None) -> None:
        place = f"{printable(task.path)}: {task.entrant.name} (seed {task.seed})"
        if run is None:
            self._lost += 1
            self._warn(f"{place} did not run: the file has changed since the bench began")
            return
        formula, entrant = self._ids(task)
        self._database.add_run("bench", formula, entrant, run)
        self._ran += 1
        self._failed += run.ending in FAILURES
        if run.error and run.ending not in (Ending.GAVE_UP, Ending.BAD_MODEL):
            self._warn(f"{place}: {run.error}")
        self._look_for_wrong_answers(formula)

    def _look_for_wrong_answers(self, formula: int) -> None:
        for key, sentence in self._database.wrong_answers(formula).items():
            if key not in self._wrong:
                self._wrong[key] = sentence
                self._alarm(sentence)


def _is_casualty(outcome: Any) -> bool:
    if isinstance(outcome, Run):
        return outcome.ending == Ending.CRASHED
    return outcome is not None and outcome.subject is None
