"""Manages one solve's checkpoint: what the solve resumes from, and when it saves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from engines.formula import Formula
from portfolio.checkpoints.file import CheckpointFile
from portfolio.checkpoints.format import Checkpoint, Damaged, StoredAnswer
from portfolio.deadline import Deadline
from portfolio.errors import CheckpointError, printable
from portfolio.model import Model
from portfolio.race.judge import Claim, Rejected, judge
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.problem import Problem
from portfolio.result import Result, Status
from portfolio.sources.fingerprint import fingerprint


class Checkpointer:
    """The `Saver` of a race."""

    wants_last = True

    def __init__(
        self, file: CheckpointFile, every: float, deadline: Deadline, warn: Callable[[str], None]
    ) -> None:
        self._file = file
        self._every, self._deadline, self._warn = every, deadline, warn
        self.earlier = file.read() or Checkpoint("")
        self.stored: Result | None = None
        """The answer that an earlier run found, once `start` has checked it."""
        self.failure: CheckpointError | None = None
        """The error of the last attempt to save, if it failed."""
        self.saved_at: float | None = None
        """When this run last saved, in seconds from its start."""
        self._gains: Gains | None = None
        self._timer = Deadline(every)
        # Count requests, so that one that arrives during a save gets a save of its own.
        self._requests = self._serving = self._served = 0

    def start(self, formula: Formula, is_assuming: bool) -> Gains:
        """Returns the gains to resume from. Raises if the checkpoint does not fit the formula."""
        own, gains = fingerprint(formula), self.earlier.gains
        if self.earlier != Checkpoint("") and self.earlier.formula != own:
            doubt = ", or under other assumptions" if is_assuming else ""
            raise self._file.refusal(f"was made for another formula{doubt}")
        try:
            for simplified in Problem.after(formula, gains).simplifications:
                simplified.require_sound_steps()
            if self.earlier.answer:
                self.stored = _recalled(self.earlier.answer, formula)
        except ValueError as fault:
            raise self._file.refusal(Damaged(fault)) from None
        except Rejected as fault:
            raise self._file.refusal(Damaged(f"its winner {fault}")) from None
        self.earlier = self.earlier._replace(formula=own)
        self._gains, self._timer = gains, Deadline(self._every)
        return gains

    def ask_to_save(self) -> None:
        """Requests a save. This is safe to call from a signal handler."""
        self._requests += 1

    def is_due(self) -> bool:
        self._serving = self._requests
        return self._serving > self._served or self._timer.passed()

    def keep(self, gains: Gains) -> None:
        """Saves the gains. Past the deadline `conclude` does, so that the workers end first."""
        self._gains, self._served = gains, self._serving
        if self._deadline.passed():
            return
        failed_before = self.failure is not None
        self._save(gains)
        if self.failure and not failed_before:
            self._warn(f"{self.failure}; the search goes on")
        self._timer = Deadline(self._every)

    def conclude(self, result: Result) -> Result:
        """Saves the answer, or else the gains. Saves nothing if the formula was never read."""
        self.failure, saved = None, False
        if self.stored is not None:
            result = replace(result, seconds=self._deadline.elapsed())
        elif result.winner:
            self._save_answer(result.status, result.winner, result._model)
        elif self._gains is not None:
            self._save(self._gains)
            saved = self.failure is None
            result = replace(result, seconds=self._deadline.elapsed())
        return replace(result, earlier_seconds=self.earlier.seconds, _saved=saved)

    def _save_answer(self, status: Status, winner: str, model: Model | None) -> None:
        """Replaces the gains by the answer. A failure only warns, so the user still gets it."""
        try:
            self._write(
                Gains(), StoredAnswer(status, winner, model.true_variables() if model else b"")
            )
        except CheckpointError as error:
            self._warn(f"{error}; so it does not hold the answer")

    def _save(self, gains: Gains) -> None:
        self.failure = None
        # Skip gains that the file already holds, since writing a large checkpoint takes seconds.
        if gains.has_handover and gains == self.earlier.gains:
            return
        try:
            self._write(gains, None)
        except CheckpointError as error:
            self.failure = error

    def _write(self, gains: Gains, answer: StoredAnswer | None) -> None:
        formula, seconds, runs, *_ = self.earlier
        seconds += self._deadline.elapsed()
        self._file.write(Checkpoint(formula, seconds, runs + 1, gains, answer))
        self.saved_at = self._deadline.elapsed()


def _recalled(answer: StoredAnswer, formula: Formula) -> Result:
    is_sat = answer.status is Status.SAT
    values = Model.of_true_variables(formula, answer.model).values() if is_sat else b""
    status, model, _ = judge(Problem(formula), Claim(answer.status, values))
    return Result(status, printable(answer.winner), 0.0, [], model, _is_stored=True)
