from engines.branching.rule cimport Rule
from engines.native cimport i128, i64, u32
from engines.structures.clause_table cimport ClauseTable
from engines.structures.heap cimport Heap
from engines.structures.memory cimport Stack

cdef enum:
    # Longer clauses weigh as much as one of this size.
    LONGEST_WEIGHED = 96

cdef struct ClauseState:
    u32 true_literals
    u32 size  # its literals that are not false; with `positive_only`, just the positive ones
    bint boosted  # whether the scores count it as one of the shortest

cdef class WeightedRule(Rule):
    # Set by a subclass. Weights are integers, multiples of `unit`, so that sums never drift.
    cdef i128 weights[LONGEST_WEIGHED + 1]
    cdef double unit
    cdef bint dynamic
    cdef bint size_matters
    cdef bint positive_only
    cdef bint two_sided
    # For MOMS and MAMS, each open clause of size `shortest` adds 1 to the score of each of its
    # literals, or of their negations if `mirrored`. Other rules leave `open_of_size` NULL.
    cdef u32* open_of_size
    cdef i64 open_clauses
    cdef u32 shortest
    cdef bint mirrored
    cdef u32 size_floor  # no open clause is shorter
    cdef Stack unsettled[1]  # clauses whose `boosted` may be out of date

    cdef ClauseTable table[1]
    cdef ClauseState* states
    cdef i128* scores
    cdef Heap heap[1]
    cdef i64 counted  # the scores reflect this much of the trail
