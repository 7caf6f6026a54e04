"""Runs every entrant on every formula, and stores each result as it arrives."""

from __future__ import annotations

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import product
from typing import Any, NamedTuple

from portfolio.deadline import POLL_SECONDS, Deadline
from portfolio.dimacs.tolerance import Strictness
from portfolio.errors import printable
from portfolio.studies.results import BenchProgress, BenchSummary
from portfolio.studies.running.identity import Identity
from portfolio.studies.running.slots import Executor, Finished
from portfolio.studies.running.tasks import Describe, Description, NotRun, Solve, Task
from portfolio.studies.running.waiting import Waiting, can_refute
from portfolio.studies.storage.database import Database
from portfolio.studies.storage.locks import Locked
from portfolio.studies.storage.records import FAILURES, Ending, Entrant, Limits, Run, Subject

# The default limit follows free memory, and a slightly higher one is no reason to repeat a run.
USUAL_MEMORY_SLACK = 0.8
MOST_STORED_AT_ONCE = 1000

Seeds = dict[tuple[str, int], set[int]]
"""By a formula's hash and an entrant's `id`."""


class Design(NamedTuple):
    paths: Sequence[str]
    entrants: Sequence[Entrant]
    seeds: int
    limit: float
    conflicts: int | None
    memory_a_core: int
    """The bytes for each core. With 0, a cluster's nodes choose."""
    memory_is_usual: bool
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
        # These are keyed by `id(entrant)`, since an entrant holds dicts and cannot be hashed.
        self._entrant_ids: dict[int, int] = {}
        self._identities: dict[int, Identity] = {}
        self._unreadable: list[str] = []
        self._wrong: dict[tuple[int, int], str] = {}
        self._claims: set[tuple[int, int, str, str]] = set()
        self._endings: Counter[str] = Counter()
        self._lost: Counter[str] = Counter()

    def run(self) -> BenchSummary:
        design, database = self._design, self._database
        readings = [
            Describe(path, design.memory_a_core, design.strictness) for path in design.paths
        ]
        self._perform("reading", readings, len(readings), self._store_description)
        outputs = database.outputs()
        self._identities = {id(one): Identity(one, outputs) for one in design.entrants}
        with database.transaction():
            for key, identity in self._identities.items():
                self._entrant_ids[key] = database.add_entrant(identity.entrant())
        subjects: dict[str, Subject] = {}
        for subject in filter(None, map(self._subjects.get, design.paths)):
            subjects.setdefault(subject.hash, subject)
        with database.transaction(writing=False):
            finished = self._finished_seeds(subjects.values())
        every = len(subjects) * len(design.entrants) * design.seeds
        count = every - sum(map(len, finished.values()))
        wanted = self._wanted_runs(list(subjects.values()), finished)
        left = self._perform("solving", wanted, count, self._store_run) + self._lost.total()
        return BenchSummary(
            formulas=len(self._formula_ids),
            ran=self._endings.total(),
            skipped=every - self._endings.total() - left,
            left=left,
            failed=sum(self._endings[ending] for ending in FAILURES),
            unreadable=sorted(self._unreadable),
            wrong=list(self._wrong.values()),
            hopeless=self._endings[Ending.SKIPPED],
        )

    def _finished_seeds(self, subjects: Iterable[Subject]) -> Seeds:
        """Looks only at the runs that are stored, which may be far fewer than those asked for."""
        finished: Seeds = defaultdict(set)
        entrants = defaultdict(list)
        for entrant in self._design.entrants:
            entrants[self._entrant_ids[id(entrant)]].append(entrant)
        for subject in subjects:
            formula = self._formula_ids[subject.hash]
            self._look_for_wrong_answers(formula)
            for stored, seed in self._database.benched(formula, self._design.seeds):
                for entrant in entrants[stored]:
                    if self._is_finished(self._run_of(subject, entrant, seed)):
                        finished[subject.hash, id(entrant)].add(seed)
            if self._cancel.passed():
                break
        return finished

    def _wanted_runs(self, subjects: Sequence[Subject], finished: Seeds) -> Iterator[Solve]:
        """Yields runs formula by formula, so that a bench cut short still compares fairly."""
        entrants = sorted(self._design.entrants, key=can_refute, reverse=True)
        for seed in range(self._design.seeds):
            for subject, entrant in product(subjects, entrants):
                if seed not in finished.get((subject.hash, id(entrant)), ()):
                    yield self._run_of(subject, entrant, seed)

    def _run_of(self, subject: Subject, entrant: Entrant, seed: int) -> Solve:
        design = self._design
        memory = design.memory_a_core * entrant.jobs
        limits = Limits(design.limit, design.conflicts, memory or None)
        return Solve(subject.path, subject.hash, entrant, seed, limits, memory)

    def _ids(self, task: Solve) -> tuple[int, int]:
        return self._formula_ids[task.hash], self._entrant_ids[id(task.entrant)]

    def _is_finished(self, task: Solve) -> bool:
        limits = task.limits
        if limits.memory and self._design.memory_is_usual:
            limits = limits._replace(memory=int(USUAL_MEMORY_SLACK * limits.memory))
        return self._database.is_finished(*self._ids(task), task.seed, limits, self._design.retry)

    def _perform(
        self, stage: str, tasks: Iterable[Task], total: int, store: Callable[[Any, Any], None]
    ) -> int:
        """Performs the `total` tasks and stores their results. Returns how many are left undone."""
        waiting, started, done = Waiting(tasks), time.monotonic(), 0
        finished: Finished = []
        while done < total and not self._cancel.passed():
            finished = self._without_casualties(finished)
            # The cores get new work first, since a commit waits for the disk.
            done += self._start_tasks(waiting, finished)
            done += self._store(finished, store)
            for task, _ in finished:
                waiting.note_end(task)
            if self._progress:
                pace = (time.monotonic() - started) / done if done else None
                left = None if pace is None else pace * (total - done)
                self._progress(BenchProgress(stage, done, total, left))
            is_full = not ((first := waiting.first()) and self._executor.has_room(first))
            finished = self._executor.collect(POLL_SECONDS * is_full) if done < total else []
        return total - done - self._store(self._without_casualties(finished), store)

    def _start_tasks(self, waiting: Waiting, finished: Finished) -> int:
        """Starts waiting tasks, and returns how many of them another bench has already done."""
        # A task whose outcome is known without running it goes straight to `finished`.
        done = 0
        while (task := waiting.first()) and self._executor.has_room(task):
            if self._cancel.passed() or done + len(finished) >= MOST_STORED_AT_ONCE:
                break
            waiting.take_first()
            try:
                if isinstance(task, Solve) and self._is_finished(task):
                    waiting.note_end(task)
                    done += 1
                elif isinstance(task, Solve) and (outcome := self._foregone(task)):
                    finished.append((task, outcome))
                else:
                    self._executor.start(task)
            except Locked:
                if not self._cancel.passed():
                    raise
        return done

    def _foregone(self, task: Solve) -> Run | NotRun | None:
        if not can_refute(task.entrant) and self._database.is_refuted(self._ids(task)[0]):
            return task.skipped()
        return self._replacement(task)

    def _replacement(self, task: Solve) -> NotRun | None:
        if path := self._identities[id(task.entrant)].replaced_code():
            return NotRun(f"{printable(str(path))} has changed since the bench began")
        return None

    def _without_casualties(self, finished: Finished) -> Finished:
        """Drops crashes after a cancel, since its signal may have killed a worker first."""
        sound = [pair for pair in finished if not _is_casualty(pair[1])]
        if len(sound) < len(finished):
            time.sleep(POLL_SECONDS / 5)
        return sound if self._cancel.passed() else finished

    def _store(self, finished: Finished, store: Callable[[Any, Any], None]) -> int:
        if not finished:
            return 0
        counts = self._endings.copy(), self._lost.copy()
        try:
            with self._database.transaction():
                for task, outcome in finished:
                    store(task, outcome)
        except Locked as error:
            if not self._cancel.passed():
                raise
            self._endings, self._lost = counts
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
        self._database.set_current(task.path, subject and self._formula_ids[subject.hash])
        for message in messages:
            self._warn(message)

    def _store_run(self, task: Solve, run: Run | NotRun) -> None:
        place = f"{printable(task.path)}: {task.entrant.name} (seed {task.seed})"
        replacement = self._replacement(task)
        run = replacement or run
        if isinstance(run, NotRun):
            self._lost[run.cause] += 1
            # Warn only once of a replaced solver, since it loses all its other runs too.
            if not replacement or self._lost[run.cause] == 1:
                self._warn(f"{place} is left for the next bench: {run.cause}")
            return
        formula, entrant = self._ids(task)
        self._note_outputs(self._identities[id(task.entrant)], entrant)
        self._database.add_run("bench", formula, entrant, run)
        self._endings[run.ending] += 1
        if run.error and run.ending not in (Ending.GAVE_UP, Ending.BAD_MODEL):
            self._warn(f"{place}: {run.error}")
        # Looking reads all of the formula's runs, and another seed's same claim shows nothing new.
        if (claim := (formula, entrant, run.status, run.ending)) not in self._claims:
            self._claims.add(claim)
            self._look_for_wrong_answers(formula)

    def _note_outputs(self, identity: Identity, entrant: int) -> None:
        """Records the files that a solver writes, or else it would look new to each bench."""
        for path, had_counted in identity.drop_outputs().items():
            self._database.add_output(str(path))
            if had_counted:
                self._database.redefine_entrant(entrant, identity.entrant())
                name = printable(str(path))
                self._warn(f"{name} changed during a run, so it is taken for the solver's output")

    def _look_for_wrong_answers(self, formula: int) -> None:
        for key, (sentence, _) in self._database.wrong_answers(formula).items():
            if key not in self._wrong:
                self._wrong[key] = sentence
                self._alarm(sentence)


def _is_casualty(outcome: Any) -> bool:
    if isinstance(outcome, Run):
        return outcome.ending == Ending.CRASHED
    return isinstance(outcome, Description) and outcome.subject is None
