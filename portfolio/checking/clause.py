"""Takes in a clause, a literal at a time, and gives its variables small numbers."""

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import i64, u8, u32
from cython.cimports.libc.string import memset
from cython.cimports.portfolio.checking.clause import MOST, digest_of_literal
from cython.cimports.portfolio.checking.memory import (
    Allowance,
    Owner,
    allocate_words,
    append,
    release,
    resize,
    run_out,
)


@cython.cclass
class ClauseReader(Owner):
    def __init__(self, formula: Formula, allowance: Allowance) -> None:
        super().__init__(allowance)
        # A header may declare far more variables than occur.
        self.own_names = self.variables = min(formula.variables, 2 * formula.used_variables)
        make_room(self)
        grow_numbering(self)


@cython.cfunc
@cython.exceptval(-1, check=False)
def variable_named(reader: ClauseReader, name: u32) -> i64:
    slot = slot_for_name(reader, name)
    if slot[0]:
        return slot[0]
    append(reader, reader.other_names, name)
    reader.variables += 1
    slot[0] = reader.variables
    make_room(reader)
    if 2 * reader.other_names.size > reader.numbering_mask:
        grow_numbering(reader)
    return reader.variables


@cython.cfunc
def slot_for_name(reader: ClauseReader, name: u32) -> cython.pointer[u32]:
    index: i64 = digest_of_literal(name) >> 32
    while True:
        slot = reader.numbering + (index & reader.numbering_mask)
        if not slot[0] or reader.other_names.data[slot[0] - reader.own_names - 1] == name:
            return slot
        index += 1


@cython.cfunc
@cython.exceptval(-1, check=False)
def grow_numbering(reader: ClauseReader) -> cython.int:
    slots: i64 = 2 * (reader.numbering_mask + 1)
    grown = allocate_words(reader, slots)
    release(reader, reader.numbering)
    reader.numbering, reader.numbering_mask = grown, slots - 1
    for index in range(reader.other_names.size):
        slot_for_name(reader, reader.other_names.data[index])[0] = reader.own_names + 1 + index
    return 0


@cython.cfunc
@cython.exceptval(-1, check=False)
def make_room(reader: ClauseReader) -> cython.int:
    literals: i64 = 2 * (cython.cast(i64, reader.variables) + 1)
    if literals > MOST:
        run_out()
    if literals > reader.literal_room:
        room: i64 = literals + reader.literal_room // 4
        reader.marks = cython.cast(cython.pointer[u8], resize(reader, reader.marks, room))
        memset(reader.marks + reader.literal_room, 0, room - reader.literal_room)
        reader.literal_room = room
    return 0
