"""An iCNF file: clauses, and between them questions, each with its assumptions."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple


class Script(NamedTuple):
    literals: bytearray
    """32-bit words. A question's assumptions are ended by 0, as a clause is."""
    questions: list[int]
    """Where those start, in words."""
    header_line: int

    def steps(self) -> Iterator[tuple[bytes, list[int]]]:
        """For each question, the clauses since the last, and its assumptions.

        With no question, there is one about all clauses.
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

    def final_questions(self) -> int:
        """How many questions the last one ends a run of, with no clause between them."""
        words, count = memoryview(self.literals).cast("i"), 1
        for later, earlier in pairwise(reversed(self.questions)):
            if 0 in words[earlier : later - 1]:
                break
            count += 1
        return count
