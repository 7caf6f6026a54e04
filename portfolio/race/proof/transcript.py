"""Turns journals into DRAT, in which a clause is added once, and deleted once no member holds it.

A member may take in a clause after its sender has dropped it. So a first pass counts, and only the
second can tell which drop is the last.
"""

import cython
from cython.cimports.engines.formula import Formula
from cython.cimports.engines.native import NONE, i32, i64, name_of, prefetch, u8, u32, u64
from cython.cimports.engines.records.proof import (
    ADD,
    DROP,
    Proof,
    StepHeader,
    begin_step,
    end_step,
    literal_digest,
    put_literal,
)
from cython.cimports.libc.stdlib import calloc, free

# This bit of `drops` marks a clause that is in the formula, or has been written.
PRESENT = cython.declare(u32, 1 << 31)
BYTES_AHEAD = cython.declare(i64, 400)

# A digest of 0 marks a free slot.
Copies = cython.struct(digest=u64, copies=u32, drops=u32)


@cython.final
@cython.cclass
class Transcript:
    """Once its memory is full, it tracks no further clauses, which are then never deleted."""

    table: cython.pointer[Copies]
    slots: i64
    taken: i64
    most_slots: i64
    output = cython.declare(Proof[1])

    def __init__(self, formula: Formula, binary: bool, memory: int) -> None:
        self.output.binary = binary
        # Use two thirds of the memory, since growing needs the old table beside the new one.
        self.most_slots = min(2 * memory // 3 // cython.sizeof(Copies), 2**32)
        self.grow(1024)
        if not self.table:
            raise MemoryError
        while self.slots < 2 * formula.clauses and self.grow(2 * self.slots):
            pass
        digest: u64 = 0
        for literal in formula.literals[: formula.size]:
            if literal:
                digest += literal_digest(literal)
                continue
            entry = self.entry_of(digest, True)
            if entry:
                entry.copies, entry.drops = entry.copies + 1, PRESENT
            digest = 0

    def __dealloc__(self) -> None:
        free(self.table)

    def multiply_copies(self, holders: u32) -> None:
        """Notes that from here on, this many members each hold a copy of every live clause."""
        for index in range(self.slots):
            self.table[index].copies = min(
                cython.cast(i64, self.table[index].copies) * holders, NONE
            )

    def count(self, steps: bytes) -> None:
        self.go_through(steps, False)

    def write(self, steps: bytes) -> bytes:
        """Returns the steps as DRAT. Call it only once all steps have been counted."""
        # The buffer has room for all of the steps, so it is never flushed.
        text = bytearray(3 * len(steps) + 16)
        self.output.buffer = cython.cast(cython.pointer[u8], cython.cast(cython.p_char, text))
        self.output.size, self.output.capacity = 0, len(text)
        self.go_through(steps, True)
        return cython.cast(cython.p_char, self.output.buffer)[: self.output.size]

    @cython.cfunc
    @cython.exceptval(-1, check=False)
    def go_through(self, steps: bytes, writing: cython.bint) -> cython.int:
        start = ahead = cython.cast(cython.p_char, steps)
        end = start + len(steps)
        while start < end:
            while ahead + cython.sizeof(StepHeader) <= end and ahead - start < BYTES_AHEAD:
                header = cython.cast(cython.pointer[StepHeader], ahead)
                prefetch(self.table + (header.digest[1] & (self.slots - 1)))
                ahead += length_of(header)
            header = cython.cast(cython.pointer[StepHeader], start)
            if start >= ahead or length_of(header) > end - start:
                raise ValueError("a journal is cut off in mid-step")
            start += length_of(header)
            digest: u64 = cython.cast(u64, header.digest[1]) << 32 | header.digest[0]
            adds: cython.bint = header.size_and_step & 3 == ADD
            entry = self.entry_of(digest, adds and not writing)
            if writing:
                self.write_step(header, entry)
            elif entry and header.size_and_step & 3 == DROP:
                entry.copies -= entry.copies > 0
                entry.drops += 1
            elif entry:
                entry.copies += entry.copies < NONE
        return 0

    @cython.cfunc
    def write_step(
        self, header: cython.pointer[StepHeader], entry: cython.pointer[Copies]
    ) -> cython.void:
        size: u32 = header.size_and_step >> 2
        if header.size_and_step & 3 == ADD:
            if entry and entry.drops & PRESENT:
                return
            if entry:
                entry.drops |= PRESENT
            begin_step(self.output, ADD, size)
        elif header.size_and_step & 3 == DROP and entry and entry.drops > PRESENT:
            entry.drops -= 1
            if entry.drops != PRESENT or entry.copies or size < 2:
                return
            begin_step(self.output, DROP, size)
        else:
            return
        for literal in cython.cast(cython.pointer[i32], header + 1)[:size]:
            put_literal(self.output, name_of(literal), literal < 0)
        end_step(self.output)

    @cython.cfunc
    @cython.inline
    def entry_of(self, digest: u64, creating: cython.bint) -> cython.pointer[Copies]:
        """Returns the clause's entry, or NULL if it has none. The empty clause never has one."""
        if creating and 8 * self.taken > 5 * self.slots:
            creating = self.grow(2 * self.slots)
        entry = slot_for(self.table, self.slots, digest)
        if creating and digest and not entry.digest:
            entry.digest = digest
            self.taken += 1
        return entry if entry.digest else cython.NULL

    @cython.cfunc
    def grow(self, slots: i64) -> cython.bint:
        if self.slots and slots > self.most_slots:
            return False
        grown = cython.cast(cython.pointer[Copies], calloc(slots, cython.sizeof(Copies)))
        if not grown:
            self.most_slots = 0
            return False
        for index in range(self.slots):
            if self.table[index].digest:
                slot_for(grown, slots, self.table[index].digest)[0] = self.table[index]
        free(self.table)
        self.table, self.slots = grown, slots
        return True


@cython.cfunc
@cython.inline
def length_of(header: cython.pointer[StepHeader]) -> i64:
    return cython.sizeof(StepHeader) + 4 * cython.cast(i64, header.size_and_step >> 2)


@cython.cfunc
@cython.inline
def slot_for(table: cython.pointer[Copies], slots: i64, digest: u64) -> cython.pointer[Copies]:
    index: i64 = (digest >> 32) & (slots - 1)
    while table[index].digest and table[index].digest != digest:
        index = (index + 1) & (slots - 1)
    return table + index
