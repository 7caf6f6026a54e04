# The word layouts in an `Experience`. Checkpoints store them, so their meaning must not change.

from engines.branching.rule cimport Standing
from engines.core.arena cimport FULL_LIFETIME, MAX_GLUE, Clause
from engines.native cimport Value, i32, i64, u32

# A view of words that a `bytes` object owns.
cdef struct Part:
    i32* data
    i64 size

cdef struct VariableRecord:
    i32 name
    u32 bits  # two each for its saved, target and best phase; from bit 8, its `VariableFlag`s
    Standing standing

ctypedef VariableRecord* VariableRecordRef

cdef enum:
    KEPT_CLAUSE_FLAGS = 10  # VIVIFIED and UNTRIED_IMPORT
    KEPT_VARIABLE_FLAGS = 126  # all the `_DUE` flags


cdef inline u32 bits_of_phase(Value phase) noexcept:
    return (phase > 0) + 2 * (phase < 0)


cdef inline Value phase_in(u32 bits) noexcept:
    return <int>(bits & 1) - <int>(bits >> 1 & 1)


cdef inline u32 fresh_mark(u32 glue) noexcept:
    return glue | FULL_LIFETIME << 8


cdef inline u32 mark_of(Clause* lemma) noexcept:
    return lemma.glue | lemma.lifetime << 8 | (lemma.flags & KEPT_CLAUSE_FLAGS) << 16


cdef inline void apply_mark(Clause* lemma, u32 mark) noexcept:
    lemma.glue = min(mark & MAX_GLUE, lemma.size - 1)
    lemma.lifetime = min(mark >> 8 & 255, <u32>FULL_LIFETIME)
    lemma.flags = mark >> 16 & KEPT_CLAUSE_FLAGS
