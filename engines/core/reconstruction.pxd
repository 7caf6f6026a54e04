from engines.core.numbering cimport Numbering
from engines.native cimport Literal, Literals, i64, u32
from engines.structures.memory cimport Stack

# The way from a model of the variables that remain to one of the input. It is in outer numbers.
cdef struct Reconstruction:
    # Removed clauses: the literals, a witness among them, and their count.
    Stack steps[1]
    # Steps that come before those, and lie in the memory of the member that made them.
    u32* borrowed
    i64 borrowed_size
    Stack values[1]  # by variable: 1 if true, once fixed or in the model
    # The steps have only half of an eliminated variable's clauses. If it may have to come back, all
    # are here too: its number, the count of words that follow, and each clause ended by NONE.
    bint archives
    Stack archive[1]
    Stack revivals[1]  # by variable, as far as the last that came back

ctypedef Reconstruction* ReconstructionRef

cdef void save_clause(
    Reconstruction* back, Numbering* numbering, Literal witness, Literals literals, i64 size
) noexcept
cdef void undo_steps(u32* is_true, u32* steps, i64 end) noexcept
