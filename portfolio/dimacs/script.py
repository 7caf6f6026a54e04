"""An iCNF file: clauses, and between them questions, each with its assumptions."""

from __future__ import annotations

from array import array
from collections.abc import Iterator, Sequence
from typing import NamedTuple


class Script(NamedTuple):
    literals: bytearray
    """32-bit words. A question's assumptions are ended by 0, as a clause is."""
    questions: Sequence[int]
    """Where each question's assumptions start in `literals`, in words."""
    final_questions: int
    """How many questions at the end of the file have no clause between them."""
    header_line: int

    def apart(self) -> tuple[bytearray, bytearray]:
        """Returns the words of all clauses, and those of all questions."""
        words, view = array("i", self.literals), memoryview(self.literals).cast("i")
        clauses, questions, done = bytearray(), bytearray(), 0
        for start in self.questions:
            clauses += view[done:start]
            done = words.index(0, start) + 1
            questions += view[start:done]
        return clauses + view[done:], questions

    def steps(self) -> Iterator[tuple[bytes, list[int]]]:
        """Yields, for each question, the clauses since the previous one, and its assumptions.

        A file with no question counts as asking one about all its clauses.
        """
        words, done = memoryview(self.literals).cast("i"), 0
        if not self.questions:
            yield words.tobytes(), []
        for start in self.questions:
            end = start
            while words[end]:
                end += 1
            yield words[done:start].tobytes(), words[start:end].tolist()
            done = end + 1
