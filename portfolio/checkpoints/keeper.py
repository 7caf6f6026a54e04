"""Keeps one solve's checkpoint: what it goes on from, and when it saves."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

from engines.formula import Formula
from portfolio.checkpoints.file import CheckpointFile
from portfolio.checkpoints.format import Checkpoint, Damaged
from portfolio.deadline import Deadline
from portfolio.errors import CheckpointError
from portfolio.outputs.files import FilePath
from portfolio.race.planning.gains import Gains
from portfolio.race.planning.problem import Problem
from portfolio.result import Result, Status
from portfolio.sources.fingerprint import fingerprint


class Keeper:
    """The `Saver` of a race."""

    wants_last = True

    def __init__(
        self, path: FilePath, every: float, deadline: Deadline, warn: Callable[[str], None]
    ) -> None:
        self._file = CheckpointFile(path)
        self._every, self._deadline, self._warn = every, deadline, warn
        self.earlier = self._file.read() or Checkpoint("")
        self.failure: CheckpointError | None = None
        """Of the last attempt to save."""
        self._gains: Gains | None = None
        self._timer = Deadline(every)

    def start(self, formula: Formula, is_assuming: bool) -> Gains:
        """Refuses a checkpoint that does not fit."""
        own, gains = fingerprint(formula), self.earlier.gains
        if self.earlier != Checkpoint("") and self.earlier.formula != own:
            doubt = ", or under other assumptions" if is_assuming else ""
            raise self._file.refusal(f"was made for another formula{doubt}")
        try:
            for parcel in Problem.after(formula, gains).parcels:
                parcel.require_sound_steps()
        except ValueError as fault:
            raise self._file.refusal(Damaged(fault)) from None
        self.earlier = self.earlier._replace(formula=own)
        self._gains, self._timer = gains, Deadline(self._every)
        return gains

    def is_due(self) -> bool:
        return self._timer.passed()

    def keep(self, gains: Gains) -> None:
        """The last ones wait for `conclude`, so that the workers can end first."""
        self._gains = gains
        if self._deadline.passed():
            return
        failed_before = self.failure is not None
        self._save(gains)
        if self.failure and not failed_before:
            self._warn(f"{self.failure}; the search goes on")
        self._timer = Deadline(self._every)

    def conclude(self, result: Result) -> Result:
        """Saves, unless there is an answer or the formula was never read."""
        self.failure, saved = None, False
        if result.status is Status.UNKNOWN and self._gains is not None:
            self._save(self._gains)
            saved = self.failure is None
            result = replace(result, seconds=self._deadline.elapsed())
        return replace(result, earlier_seconds=self.earlier.seconds, _saved=saved)

    def _save(self, gains: Gains) -> None:
        formula, seconds, runs, _ = self.earlier
        self.failure = None
        # Writing a large one takes seconds.
        if gains.has_snapshot and gains == self.earlier.gains:
            return
        try:
            self._file.write(
                Checkpoint(formula, seconds + self._deadline.elapsed(), runs + 1, gains)
            )
        except CheckpointError as error:
            self.failure = error
