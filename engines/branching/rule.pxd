from engines.contract cimport Counters, Engine
from engines.native cimport Literal, Literals, Value, i64, u32
from engines.structures.memory cimport Stack
from engines.structures.randomness cimport Random

# What the rules have learned about one variable. In each field, 0 means that nothing is known.
cdef struct Standing:
    u32 recency  # its stamp in the VMTF queue, where the highest is in front
    u32 rank  # in the fallback order, from 1
    u32 activity  # the logarithm of its score

cdef class Rule:
    cdef bytes preferred_bytes
    cdef Literals preferred
    cdef u32 preferred_count
    cdef u32 shuffled_run  # in literals
    # If this is False, the rule picks only the variable, and the search picks its sign.
    cdef bint picks_sign
    cdef u32 variables
    cdef Value* values
    cdef Random* random
    cdef Counters* count
    # Each literal's place in the fallback order.
    cdef u32* ranks

    cdef void attach(self, Engine engine, Value* values) noexcept
    cdef void fall_back_on(self, u32* order) noexcept
    cdef void add_clause(self, Stack* clause) noexcept
    cdef void start(self) noexcept
    cdef Literal choose(self, Literals trail, i64 size) noexcept
    cdef void retract(self, Literals trail, i64 start, i64 size) noexcept
    cdef void note_conflict(self, Stack* touched, Stack* learned) noexcept
    cdef double score(self, Literal literal) noexcept
    cdef double best_score(self) noexcept
    cdef void renumber(self, u32* origins, u32 variables, Value* values) noexcept
    cdef void widen(self, u32 variables, u32 capacity, Value* values) noexcept
    cdef void suspend(self) noexcept
    cdef void resume(self) noexcept
    cdef void record(self, Standing* standings) noexcept
    cdef void recall(self, Standing* standings) noexcept
