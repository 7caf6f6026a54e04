"""Reads DRAT or SR into the store."""

import cython
from cython.cimports.engines.native import i64
from cython.cimports.portfolio.checking.clause import clear_pending, take_literal
from cython.cimports.portfolio.checking.steps import StepReader
from cython.cimports.portfolio.checking.store import (
    Store,
    add_pending,
    drop,
    slot_of,
    take_step_literal,
)


@cython.final
@cython.cclass
class DratReader(StepReader):
    store: Store

    def __init__(self, store: Store, binary: bool, dsr_marks: bool = False) -> None:
        super().__init__("DRAT", binary)
        self.store, self.may_delete = store, True
        if dsr_marks:
            self.add_mark, self.delete_mark = 1, 2

    def take_step(self, literals: list[int], deleting: bool) -> None:
        """Takes a whole step that another reader has parsed."""
        self.deleting = deleting
        for literal in literals:
            self.take(literal)
        self.take(0)

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def take(self, number: i64) -> cython.int:
        if number:
            self.require_literal(number)
            if self.deleting:
                return take_literal(self.store, number)
            return take_step_literal(self.store, number)
        if self.deleting:
            drop(self.store, slot_of(self.store, self.store.digest))
            clear_pending(self.store)
        elif self.store.source:
            raise self.refusal(f"the witness has nothing to put in place of {self.store.source}")
        else:
            add_pending(self.store, self.step_place, 0)
        self.end_step()
        self.may_delete = True
        return 0
