from engines.contract cimport Counters
from engines.local.walk cimport Walk
from engines.native cimport Literal, i64
from engines.structures.memory cimport Stack
from engines.structures.randomness cimport Random

cdef struct Weighting:
    i64 period  # raises before all weights sink
    i64 raises  # since they last sank
    Stack heavy[1]  # the clauses that weigh more than 1
    Stack best[1]  # the literals that tie for the greatest gain

ctypedef Weighting* WeightingRef

cdef i64 period_of_turn(i64 turn) noexcept
cdef Literal pick_by_weights(
    Walk* walk, Weighting* weighting, Random* random, Counters* count) noexcept
