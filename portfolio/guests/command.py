"""A program as an engine. It takes turns by being stopped and continued."""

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
from portfolio.dimacs.writer import dimacs_chunks
from portfolio.errors import GuestFailure, GuestsBadModel
from portfolio.guests.keeper import PAUSE, RESUME, start_keeper
from portfolio.guests.output import Output
from portfolio.system.descriptors import anonymous_file, path_of, write_all
from portfolio.system.interpreter import python_command
from portfolio.system.memory import peak_memory
from portfolio.system.processes import descendants_of

TICKS_A_SECOND = 100_000_000
EXIT_STATUS = {"SATISFIABLE": 10, "UNSATISFIABLE": 20}
# With the exit status that CryptoMiniSat gives then.
NO_ANSWER, NO_ANSWER_STATUS = ("UNKNOWN", "INDETERMINATE", "TIMEOUT"), 15
KEPT_OF_ERRORS = 300


class Command(Engine):
    def __init__(self, formula: Formula, command: Sequence[str], seed: int, alone: bool) -> None:
        super().__init__(formula, {}, seed)
        self._alone = alone
        self._output = Output(formula)
        self._errors = b""
        dimacs = anonymous_file()
        for chunk in dimacs_chunks(formula):
            write_all(dimacs, chunk)
        os.lseek(dimacs, 0, os.SEEK_SET)
        path = path_of(dimacs)
        words = [word.replace("{seed}", str(seed)).replace("{formula}", path) for word in command]
        listening, self._orders = os.pipe()
        (output, its_output), (errors, its_errors) = os.pipe(), os.pipe()
        for descriptor in (dimacs, self._orders, output, errors):
            weakref.finalize(self, os.close, descriptor)
        self._keeper = start_keeper(words, (dimacs, its_output, its_errors), listening)
        for descriptor in (listening, its_output, its_errors):
            os.close(descriptor)
        self._readers = {output: self._take_output, errors: self._take_errors}
        self._peak_memory = 0
        self._poller = select.poll()
        for descriptor in self._readers:
            self._poller.register(descriptor, select.POLLIN)

    def run(self, ticks: int) -> Answer:
        end = time.monotonic() + ticks / TICKS_A_SECOND
        # Also if it was never paused: someone else may have stopped it.
        self._order(RESUME)
        while self._readers and (left := end - time.monotonic()) > 0:
            for descriptor, _ in self._poller.poll(1000 * left):
                data = os.read(descriptor, 1 << 16)
                self._readers[descriptor](data)
                if not data:
                    self._poller.unregister(descriptor)
                    del self._readers[descriptor]
        if self._readers:
            if not self._alone:
                self._order(PAUSE)
            family = descendants_of(self._keeper)
            self._peak_memory = max(self._peak_memory, sum(map(peak_memory, family)))
            return Answer.NOT_YET
        return self._conclude(os.waitstatus_to_exitcode(os.waitpid(self._keeper, 0)[1]))

    def peak_memory(self) -> int:
        """The program's peak, as last seen between two turns."""
        return self._peak_memory

    def model(self) -> bytes:
        return self._output.model()

    def explain(self) -> str:
        said = " and ".join(self._output.statuses)
        return f"it answered {said}" if said else "it ended with status 0 and no `s` line"

    def _order(self, order: bytes) -> None:
        with suppress(BrokenPipeError):
            os.write(self._orders, order)

    def _take_output(self, data: bytes) -> None:
        try:
            self._output.feed(data or b"\n")
        except ValueError as error:
            raise GuestsBadModel(f"printed a bad model: {error}") from None

    def _take_errors(self, data: bytes) -> None:
        self._errors = (self._errors + data)[-KEPT_OF_ERRORS:]

    def _conclude(self, exit_status: int) -> Answer:
        said = " and ".join(sorted(self._output.statuses))
        if said in EXIT_STATUS and exit_status in (0, EXIT_STATUS[said]):
            return Answer[said.removesuffix("ISFIABLE")]
        if said in NO_ANSWER and exit_status in (0, NO_ANSWER_STATUS):
            return Answer.GAVE_UP
        # CaDiCaL, at one of its limits, says so only in a comment.
        if not (said or exit_status or self._output.has_content):
            return Answer.GAVE_UP
        last_words = self._errors.decode(errors="replace").strip().rpartition("\n")[2]
        raise GuestFailure(
            f"ended with status {exit_status} after "
            + (f"saying {said!r}" if said else "no `s` line")
            + (f": {last_words}" if last_words else "")
        )


def hosted(engine: str) -> list[str]:
    """A command that runs one of our engines, for those that cannot take turns by themselves."""
    return python_command(
        "portfolio.__main__", ["solve", "-", "-qj1", "-c", engine, "--seed={seed}"]
    )
