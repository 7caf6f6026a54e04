"""Checks the journals that the members of a race have written, without a file in between."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Protocol

from engines.formula import Formula
from portfolio.checking.drat import DratReader
from portfolio.checking.effort import Effort, Phase
from portfolio.checking.journal_steps import read_steps
from portfolio.checking.passes import store_of
from portfolio.checking.proofs import LratOutput, judge_store
from portfolio.checking.steps import Malformed
from portfolio.result import Verdict

MOST_LITERALS_SHOWN = 20


class Chunk(Protocol):
    @property
    def is_opening(self) -> bool:
        """Whether its steps are plain SR."""

    @property
    def holders(self) -> int:
        """If this is above 1, then from here on that many members each hold every live clause."""

    @property
    def descriptor(self) -> int: ...

    @property
    def hints_start(self) -> int: ...

    def steps(self) -> bytes: ...


def check_journals(
    formula: Formula, chunks: Iterable[Chunk], binary: bool, effort: Effort, lrat: LratOutput | None
) -> Verdict:
    """Checks the chunks, given in proof order. `binary` applies only to the opening ones."""
    store = store_of(formula, effort)
    opening = DratReader(store, binary)
    try:
        for chunk in chunks:
            effort.look(Phase.READING)
            if chunk.holders > 1:
                store.multiply_copies(chunk.holders)
            if chunk.is_opening:
                opening.feed(chunk.steps())
                opening.finish()
            else:
                read_steps(store, chunk.steps(), chunk.descriptor, chunk.hints_start)
    except Malformed as error:
        return Verdict(False, str(error))

    def describe(lemma: int) -> str:
        literals = [*map(str, store.clause(lemma)), "0"]
        if len(literals) > MOST_LITERALS_SHOWN:
            literals[MOST_LITERALS_SHOWN:] = ["..."]
        return f"at the step `{' '.join(literals)}`"

    return judge_store(store, effort, lrat, describe)
