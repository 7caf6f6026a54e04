from engines.core.numbering cimport Numbering
from engines.native cimport Literal, Literals, i64, u32
from engines.structures.memory cimport Stack

# This extends a model of the remaining variables to one of the input. It uses outer numbers.
cdef struct Reconstruction:
    # Each step is a removed clause: its literals, its witness literal, and the count of literals.
    Stack steps[1]
    # These steps come before `steps`, and lie in the shared memory of the lead that made them.
    u32* borrowed
    i64 borrowed_size
    Stack values[1]  # by variable: 1 if true, once fixed or in the model
    # The steps have only half of an eliminated variable's clauses. If it may be revived, the
    # archive has all: its number, the count of words that follow, and each clause ended by NONE.
    bint archives
    Stack archive[1]
    Stack revivals[1]  # by variable, up to the highest revived one: how often it was revived

ctypedef Reconstruction* ReconstructionRef

cdef void save_clause(
    Reconstruction* back, Numbering* numbering, Literal witness, Literals literals, i64 size
) noexcept
cdef void undo_steps(u32* is_true, u32* steps, i64 end) noexcept
