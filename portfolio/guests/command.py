"""Runs an outside program as an engine. It takes turns by being stopped and continued."""

from __future__ import annotations

import os
import select
import time
import weakref
from collections.abc import Sequence
from contextlib import suppress

from engines.answer import Answer
from engines.contract import Engine
from engines.formula import Formula
from portfolio.dimacs.writer import dimacs_file
from portfolio.errors import GuestFailure, GuestKilled, GuestsBadModel
from portfolio.guests.output import Output
from portfolio.guests.supervisor import END, PAUSE, RESUME, Stopwatch, start_supervisor
from portfolio.model import Model
from portfolio.result import Cost
from portfolio.system.descriptors import path_of
from portfolio.system.interpreter import python_command
from portfolio.system.memory import peak_memory
from portfolio.system.processes import descendants_of, how_it_ended, was_killed

TICKS_A_SECOND = 100_000_000
# clasp adds 1 if it was interrupted, and gives 30 if its model is the last.
SAT_STATUSES, UNSAT_STATUSES = (0, 10, 11, 30), (0, 20)
# With no answer, CryptoMiniSat exits with status 15, and clasp with 1.
NO_ANSWER, NO_ANSWER_STATUSES = ("UNKNOWN", "INDETERMINATE", "TIMEOUT"), (0, 1, 15)
KEPT_OF_ERRORS = 300


class Command(Engine):
    def __init__(self, formula: Formula, command: Sequence[str], seed: int, alone: bool) -> None:
        super().__init__(formula, {}, seed)
        self.cost: Cost | None = None
        """The program's own times once it has ended. It stays None if it took turns."""
        self._formula, self._alone = formula, alone
        self._model: bytes | None = None
        self._first_model_tried = False
        self._stopwatch = Stopwatch()
        self._output = Output(formula)
        self._errors = b""
        dimacs = dimacs_file(formula)
        path = path_of(dimacs)
        words = [word.replace("{seed}", str(seed)).replace("{formula}", path) for word in command]
        listening, self._orders = os.pipe()
        (output, its_output), (errors, its_errors) = os.pipe(), os.pipe()
        for descriptor in (dimacs, self._orders, output, errors):
            weakref.finalize(self, os.close, descriptor)
        self._supervisor = start_supervisor(
            words, (dimacs, its_output, its_errors), listening, self._stopwatch
        )
        for descriptor in (listening, its_output, its_errors):
            os.close(descriptor)
        self._readers = {output: self._take_output, errors: self._take_errors}
        self._peak_memory = 0
        self._poller = select.poll()
        for descriptor in self._readers:
            self._poller.register(descriptor, select.POLLIN)

    def run(self, ticks: int) -> Answer:
        end = time.monotonic() + ticks / TICKS_A_SECOND
        # Resume it even if we never paused it, since someone else may have stopped it.
        self._order(RESUME)
        while self._readers and (left := end - time.monotonic()) > 0:
            for descriptor, _ in self._poller.poll(1000 * left):
                data = os.read(descriptor, 1 << 16)
                self._readers[descriptor](data)
                if not data:
                    self._poller.unregister(descriptor)
                    del self._readers[descriptor]
            if self._has_printed_true_model():
                self._weigh()
                self._order(END)
                self._reap()
                return Answer.SAT
        if self._readers:
            if not self._alone:
                self._order(PAUSE)
            self._weigh()
            return Answer.NOT_YET
        return self._conclude(self._reap())

    def _has_printed_true_model(self) -> bool:
        """A program that has printed a valid model has answered, whatever it goes on to do."""
        if self._output.first_model is not None and not self._first_model_tried:
            self._first_model_tried = True
            if self._is_true(self._output.first_model):
                self._model = self._output.first_model
        return self._model is not None

    def _is_true(self, values: bytes) -> bool:
        return Model(self._formula, values).first_falsified() is None

    def _weigh(self) -> None:
        family = descendants_of(self._supervisor)
        self._peak_memory = max(self._peak_memory, sum(map(peak_memory, family)))

    def _reap(self) -> int:
        status = os.waitstatus_to_exitcode(os.waitpid(self._supervisor, 0)[1])
        # A supervisor that was killed has not stopped the stopwatch, so its reading is useless.
        if self._alone and status >= 0:
            self.cost = self._stopwatch.read()
        return status

    def peak_memory(self) -> int:
        """Returns the program's peak memory, as last seen between two turns."""
        return self._peak_memory

    def model(self) -> bytes | None:  # type: ignore[override]
        """Returns None if the program printed no model."""
        return self._model

    def explain(self) -> str:
        said = self._said()
        return f"it answered {said}" if said else "it ended with status 0 and no `s` line"

    def _order(self, order: bytes) -> None:
        with suppress(BrokenPipeError):
            os.write(self._orders, order)

    def _take_output(self, data: bytes) -> None:
        try:
            self._output.feed(data or b"\n")
        except ValueError as error:
            if not self._has_printed_true_model():
                raise GuestsBadModel(f"printed a bad model: {error}") from None

    def _take_errors(self, data: bytes) -> None:
        self._errors = (self._errors + data)[-KEPT_OF_ERRORS:]

    def _said(self) -> str:
        return " and ".join(sorted(self._output.statuses or self._output.bare_statuses))

    def _conclude(self, exit_status: int) -> Answer:
        output, said = self._output, self._said()
        if said == "SATISFIABLE" and exit_status in SAT_STATUSES:
            if output.has_values or self._is_true(output.model()):
                self._model = output.model()
            return Answer.SAT
        if said == "UNSATISFIABLE" and exit_status in UNSAT_STATUSES:
            return Answer.UNSAT
        # MiniSat's result file may have cut its own last line in two.
        if not said and output.some_line_ends_in_unsat and exit_status == UNSAT_STATUSES[-1]:
            return Answer.UNSAT
        if said in NO_ANSWER and exit_status in NO_ANSWER_STATUSES:
            return Answer.GAVE_UP
        # CaDiCaL, at one of its limits, says so only in a comment.
        if not (said or exit_status or output.has_values or output.is_binary):
            return Answer.GAVE_UP
        # The supervisor reports its guest's death by a signal as a shell does.
        if was_killed(code := 128 - exit_status if exit_status > 128 else exit_status):
            raise GuestKilled(how_it_ended(code))
        last_words = self._errors.decode(errors="replace").strip().rpartition("\n")[2]
        raise GuestFailure(
            f"ended with status {exit_status} after "
            + (f"saying {said!r}" if said else "no `s` line")
            + (f": {last_words}" if last_words else "")
        )


def hosted(engine: str) -> list[str]:
    """Returns a command that runs one of our engines, for those that cannot pause themselves."""
    return python_command(
        "portfolio.__main__", ["solve", "-", "-qj1", "-c", engine, "--seed={seed}"]
    )
